/** Calibration from points. As with views, poor data give a verdict of `fail` and never an exception. */
import { checkSetup, type PointKind, type PointSet } from './calibration/points/point-set';
import type { SolveOptions } from './calibration/problem';
import type { Accuracy, Answer, Calibration, Finding } from './calibration/result';
import { viewsWith } from './calibration/solution';
import {
  countFindings,
  outlierFindings,
  pointResiduals,
  refused,
  withoutCamera,
  type Examined,
  type PointRequest,
} from './diagnosis/points/common';
import { examinePlane } from './diagnosis/points/plane';
import { examineSeen } from './diagnosis/points/seen';
import { examineTip } from './diagnosis/points/tip';
import { accuracyFindings, bySeverity, headlineMm, judge, limitingFinding, mm } from './diagnosis/verdict';
import { InputError } from './errors';
import { unlessSingular } from './optimize/normal-equations';
import type { Setup } from './robot/setup';

const ADVICE: Record<PointKind, string> = {
  touched: 'Touch more points, with more care, or bring the camera closer.',
  ball: 'Record more poses, with the tool turned further, or bring the camera closer.',
  plane:
    "Touch more points, with more care. If the corners are missed most, remove the lens's distortion from the pixels.",
  tip: 'Set the tip on the spot with more care, from directions that differ more.',
};

const UNDETERMINED = {
  code: 'inconsistent',
  message: 'These points determine no result.',
  remedy: 'Spread them over the working area, and check that none is given twice.',
};

function examine(set: PointSet, request: PointRequest): Examined {
  const { indices } = request;
  const poses = indices.map((index) => set.baseFromFlange[index]);
  if (set.kind === 'tip') return examineTip(request, poses);
  if (set.kind === 'plane') {
    const items = indices.map((index, k) => ({ pixel: set.pixels[index], position: poses[k].translation }));
    return examinePlane(request, items, set.hasHeight);
  }
  const sightings = indices.map((index, k) => ({ baseFromFlange: poses[k], seen: set.inCamera[index] }));
  return examineSeen({ ...request, kind: set.kind }, sightings);
}

function inFigures(kind: PointKind, accuracy: Accuracy): string {
  const bound = mm(headlineMm(accuracy)!);
  return kind === 'tip'
    ? `The tip is within ${bound} of the stated place, 19 times in 20.`
    : `Where the points were taken, the tool comes within ${bound} of a point that the camera found, 19 times in 20.`;
}

function judged(kind: PointKind, answer: Examined['answers'][number], more: readonly Finding[], used: number): Answer {
  const { accuracy } = answer;
  // Each kind has its own test for points that contradict each other.
  const ofAccuracy = accuracy ? accuracyFindings({ ...accuracy, heldOutMm: null }, ADVICE[kind]) : [];
  const findings = bySeverity([...answer.findings, ...ofAccuracy, ...more]);
  const { verdict, summary } = judge(findings, null, used);
  const wantsFigures = accuracy && (verdict === 'pass' || limitingFinding(findings, used)?.code === 'imprecise');
  return { ...answer, findings, verdict, summary: wantsFigures ? summary + inFigures(kind, accuracy) : summary };
}

/** `notes` are what reading the files found. */
export function calibratePoints(
  set: PointSet,
  setup: Setup,
  options: SolveOptions = {},
  notes: readonly Finding[] = [],
): Calibration {
  const { kind, baseFromFlange } = set;
  if (options.touch || options.fixes?.length)
    throw new InputError('A touch or a fix does not apply to points.', 'Solve without it.');
  checkSetup(kind, setup);
  const indices = [...baseFromFlange.keys()].filter((index) => !options.excludedViews?.includes(index));
  const request = { kind, setup, options, total: baseFromFlange.length, indices };
  const tooFew = countFindings(kind, indices.length).filter(({ severity }) => severity === 'fail');
  const {
    fit,
    answers: found,
    ...figures
  }: Examined = tooFew.length
    ? { answers: withoutCamera(tooFew) }
    : (unlessSingular(() => examine(set, request)) ?? refused(UNDETERMINED));
  const residuals = pointResiduals(request, fit);
  const used = viewsWith(residuals, 'used').length;
  const ofPoints = fit && found[0].accuracy ? [...outlierFindings(request, fit), ...countFindings(kind, used)] : [];
  const answers = found.map((answer) => judged(kind, answer, [...ofPoints, ...notes], used));
  const { matrix, depthCorrection: _, ...chosen } = answers.find(({ use }) => use === options.use) ?? answers[0];
  const parent = kind === 'tip' || (kind === 'ball' && setup === 'eye-in-hand') ? 'tool0' : 'base';
  return {
    setup,
    estimator: 'graph',
    pointKind: kind,
    ...chosen,
    ...figures,
    answers,
    transform: { parent, child: kind === 'tip' ? 'tip' : 'camera_color_optical_frame', matrix },
    withGivenIntrinsics: null,
    targetScale: 1,
    views: {
      total: request.total,
      used,
      rejected: residuals.filter(({ status }) => status !== 'used').map(({ index }) => index),
    },
    budget: null,
    residuals,
    undetermined: [],
    scene: null,
  };
}
