/** Decides what an export holds: which of a result's answers, between which frames, and the words for that. */
import { VERDICT_NAMES } from '@shared/diagnosis/verdict-names';
import { answerFor } from '@shared/diagnosis/answers';
import type { Calibration } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import {
  asGiven,
  checkFrameName,
  childFrame,
  frameContext,
  modelOf,
  ofNamedCamera,
  OPTICAL_FRAME,
  parentFrame,
  twoParentsWarning,
  type FrameChoice,
  type FrameContext,
} from '@shared/formats/frames';
import type { Manifest, StoredResult } from '@shared/formats/session';
import { compose, invert, poseFromRows, type Pose } from '@shared/geometry/pose';
import { errorInWords, inMm } from './answer-words';
import { chooseAnswer, type AnswerChoice } from './choose-answer';
import type { ExportContent, ExportFormat, ExportSource } from './format';
import { sentences } from './text';

export interface ExportChoice extends AnswerChoice, FrameChoice {
  readonly parent?: string;
  readonly child?: string;
}

type FormatNeeds = Pick<ExportFormat, 'attachBy' | 'carriesIntrinsics' | 'carriesArm'>;

/** The verdict and the error of the chosen answer. */
export function verdictInWords({ verdict, views, accuracy }: Calibration): string {
  const error = errorInWords(accuracy);
  const pick = accuracy?.pickError95Mm
    ? ` The tool misses by less than ${inMm(accuracy.pickError95Mm)}, 19 times in 20.`
    : '';
  const figure = error
    ? `${pick} A located point's 95% error: ${error}, in the region and at the distances that the views covered.`
    : '';
  return `Verdict: ${VERDICT_NAMES[verdict]}, from ${views.used} of ${views.total} views.${figure}`;
}

function provenanceOf(
  { id, cell, operator, robot, camera, source }: Manifest,
  { software, created, calibration: { setup } }: StoredResult,
): string[] {
  const facts = [
    cell && `Cell: ${cell.name}.`,
    operator && `Operator: ${operator}.`,
    robot?.serial && `Robot: ${robot.serial}.`,
    camera && `Camera: ${[camera.name, camera.serial].filter(Boolean).join(' ')}.`,
    source === 'simulated' && 'This cell is simulated.',
  ].filter(Boolean);
  return [
    `Hand-eye calibration (${setup}) by Boresight ${software}, ${created}, session ${id}.`,
    ...(facts.length ? [facts.join(' ')] : []),
  ];
}

function defaultChild({ attachBy }: FormatNeeds, solved: string, context: FrameContext): string {
  const { camera, cameraModel, frames } = context;
  const root = camera?.frames?.at(0);
  if (root && attachBy !== 'optical' && frames !== 'rename') return root.name;
  const isRealSense = camera?.linkFromCamera || cameraModel;
  if (attachBy === 'optical' || !isRealSense || frames === 'rename' || solved !== OPTICAL_FRAME) return asGiven(solved);
  return attachBy === 'screw' && modelOf(context) ? 'camera_bottom_screw_frame' : 'camera_link';
}

/** A file that describes the arm says what became of it. */
const armRemarks = ({ findings }: Calibration): string[] =>
  findings.flatMap(({ code, message }) => (['arm-unchanged', 'joints-recovered'].includes(code) ? message : []));

export function exportContent(
  source: ExportSource,
  format: FormatNeeds,
  choice: ExportChoice,
): ExportContent & { remarks: string[]; warnings: string[] } {
  const { manifest, result } = source;
  const correctedArm = format.carriesArm ? result.calibration.kinematics?.kept : choice.correctedArm;
  const chosen = chooseAnswer(source, !!format.carriesIntrinsics, { ...choice, correctedArm });
  const { calibration, depthCorrection } = chosen;
  const context = frameContext(manifest, calibration, choice);
  const parent = checkFrameName(choice.parent || calibration.transform.parent);
  const usualChild = (): string =>
    ofNamedCamera(defaultChild(format, context.solved!.child, context), manifest.cameraName);
  const child = checkFrameName(choice.child || usualChild());
  if (parent === child) throw new InputError(`The parent and the child are both called ${child}.`, 'Rename one.');
  const [above, below] = [parentFrame(parent, context), childFrame(child, context)];
  const place = (solved: Pose): Pose => compose(compose(above.namedFromSolved, solved), invert(below.namedFromSolved));
  const inTf = format.attachBy === 'optical' ? undefined : twoParentsWarning(child);
  const ofArm = format.carriesArm ? armRemarks(calibration) : [];
  const remarks = sentences([...chosen.remarks, above.remark, below.remark, inTf, ...ofArm]);
  const doubts = [above, below].map(({ isKnown, isNominal, remark }) => (!isKnown || !!isNominal) && remark);
  const own = calibration.use === 'refined' && calibration.withGivenIntrinsics && answerFor(calibration, 'own-markers');
  return {
    ...source,
    parent,
    child,
    parentFromChild: place(chosen.parentFromCamera),
    parentFromSolved: above.namedFromSolved,
    childFromSolved: below.namedFromSolved,
    cameraModel: modelOf(context, child),
    calibration,
    isForCorrectedArm: !!correctedArm,
    intrinsics: calibration.intrinsics,
    depthCorrection,
    withGivenIntrinsics:
      own && own.matrix && own.verdict !== 'fail'
        ? { parentFromChild: place(poseFromRows(own.matrix)), answer: own }
        : undefined,
    provenance: [
      ...provenanceOf(manifest, result),
      verdictInWords(calibration),
      `The pose of ${child} in ${parent}.`,
      ...remarks,
    ],
    remarks,
    warnings: sentences([...chosen.warnings, ...doubts, inTf, ...ofArm]),
  };
}
