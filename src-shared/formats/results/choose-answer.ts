/** Which of a result's answers an export holds, whether it may leave, and what the operator must know of it. */
import { answerFor, withUse, withCorrectedArm, type Use } from '@shared/diagnosis/answers';
import type { Calibration } from '@shared/calibration/result';
import { gapInWords } from '@shared/diagnosis/comparison';
import { InputError } from '@shared/errors';
import type { DepthError } from '@shared/factors/depth';
import type { StoredResult } from '@shared/formats/session';
import { poseFromRows, poseGap, type Pose } from '@shared/geometry/pose';
import { toDegrees } from '@shared/geometry/units';
import { betterAnswer, faring, inMm, otherAnswers, useWords } from './answer-words';
import { headlineMm } from '@shared/diagnosis/verdict';
import { decimal, sentences } from './text';

export interface AnswerChoice {
  /** Wins over all below, and over the use that the result was solved for. */
  readonly use?: Use;
  /** The older ways to ask for `refined`, and for the camera's own lens values. */
  readonly refined?: boolean;
  readonly fixedIntrinsics?: boolean;
  /** With no use stated, assume the likeliest for the format, and not the one at the result's top level. */
  readonly byFormat?: boolean;
  /** The optical frame was named in the terminal, which asks for the transform that the calibration printed. */
  readonly asPrinted?: boolean;
  /** The answer for software that corrects the arm's poses. */
  readonly correctedArm?: boolean;
  /** Export even a failed answer. */
  readonly force?: boolean;
}

/** An export was refused because of the verdict. */
export class FailedResultError extends InputError {}

export interface ChosenAnswer {
  /** The result, with the chosen answer at its top level. */
  readonly calibration: Calibration;
  readonly parentFromCamera: Pose;
  /** Undefined where depth was recorded, but the result is too old to hold its correction. */
  readonly depthCorrection: DepthError | null | undefined;
  readonly remarks: string[];
  /** Those of the remarks that ask the operator to do something more. */
  readonly warnings: string[];
}

function statedUse({ options, calibration }: StoredResult, choice: AnswerChoice): Use | undefined {
  if (choice.use || choice.refined) return choice.use ?? 'refined';
  if (!choice.fixedIntrinsics || options.use === 'own-depth') return options.use;
  return answerFor(calibration, 'own-markers') ? 'own-markers' : options.use;
}

/** A file without lens values most likely goes to software that keeps the camera's own. */
const usualUse = (calibration: Calibration, carriesIntrinsics: boolean): Use =>
  calibration.pointKind
    ? calibration.use
    : !carriesIntrinsics && calibration.intrinsics && answerFor(calibration, 'own-markers')
      ? 'own-markers'
      : 'refined';

/** For the report, which has no use of its own. */
export const resultAsChosen = (result: StoredResult, choice: AnswerChoice): StoredResult => {
  const use = statedUse(result, choice);
  return use
    ? { ...result, options: { ...result.options, use }, calibration: withUse(result.calibration, use) }
    : result;
};

/** The result with the corrected arm's answers, or the reason that it has none. */
export function correctedResult(calibration: Calibration): Calibration {
  const corrected = withCorrectedArm(calibration);
  if (corrected) return corrected;
  const cause = calibration.findings.find(({ code }) => ['arm-unchanged', 'no-kinematics'].includes(code));
  throw new InputError(
    cause?.message ?? 'This result holds no calibration of the arm.',
    cause?.remedy ?? 'Solve the session again, and calibrate the arm too (--kinematics).',
  );
}

function refusal(calibration: Calibration): FailedResultError {
  const better = betterAnswer(calibration);
  if (!better) {
    return new FailedResultError(
      `This calibration failed, so it is not exported. ${calibration.summary}`,
      'Follow its findings and calibrate again, or force the export (--force) if no robot will rely on it.',
    );
  }
  const step =
    better.use === 'refined' && better.intrinsics
      ? 'To get those together with their transform, export with --use refined --format ros2-package, or --format python.'
      : `If your software measures so, export with --use ${better.use}.`;
  return new FailedResultError(
    `For software that measures with ${useWords(calibration).phrase} (${calibration.use}), this calibration failed, so it is not exported. ${calibration.summary}`,
    `With ${useWords(better).phrase} it is within ${inMm(headlineMm(better.accuracy)!)}. ${step}`,
  );
}

function othersRemark(calibration: Calibration): string | undefined {
  const others = otherAnswers(calibration).map(
    (answer) => `with ${useWords(answer).phrase} (${answer.use}): ${faring(answer)}`,
  );
  return others.length ? `Each other use needs its own export, and fares so: ${others.join('; ')}.` : undefined;
}

function changedByChild(calibration: Calibration, usual: Use): string | undefined {
  const [chosen, other] = [calibration.transform.matrix, answerFor(calibration, usual)?.matrix];
  if (usual === calibration.use || !chosen || !other) return undefined;
  const { metres, radians } = poseGap(poseFromRows(chosen), poseFromRows(other));
  return `Warning: naming the optical frame as the child chose the ${calibration.use} answer in place of ${usual}, which changed the numbers by ${gapInWords(1000 * metres, toDegrees(radians))}. State the use to choose for yourself.`;
}

function depthRemark(correction: ChosenAnswer['depthCorrection']): string | undefined {
  if (correction === undefined)
    return 'This older result does not hold its depth correction. Solve the session again before you use depth.';
  if (!correction) return undefined;
  const { scale, bias } = correction;
  return `Depth correction: take a reading of r metres as (r ${bias < 0 ? '+' : '-'} ${decimal(Math.abs(bias), 7)}) / ${decimal(1 + scale, 7)}.`;
}

export function chooseAnswer(
  { result, hasDepth }: { result: StoredResult; hasDepth: boolean },
  carriesIntrinsics: boolean,
  choice: AnswerChoice,
): ChosenAnswer {
  const [stated, usual] = [statedUse(result, choice), usualUse(result.calibration, carriesIntrinsics)];
  const use = stated ?? (choice.byFormat && !choice.asPrinted ? usual : result.calibration.use);
  const calibration = withUse(choice.correctedArm ? correctedResult(result.calibration) : result.calibration, use);
  const { transform, verdict, summary, intrinsics } = calibration;
  if (!transform.matrix) {
    if (betterAnswer(calibration)) throw refusal(calibration);
    throw new FailedResultError(
      `This result has no transform. ${summary}`,
      'Follow its findings, and calibrate again.',
    );
  }
  if (verdict === 'fail' && !choice.force) throw refusal(calibration);

  const stored = answerFor(calibration, use)!.depthCorrection;
  const depthCorrection = hasDepth ? stored : (stored ?? null);
  const isAssumed = !stated && calibration.answers.length > 1;
  const forced = verdict === 'fail' && 'FAILED CALIBRATION, exported by force. Do not move a robot by it.';
  const lacksLens =
    use === 'refined' &&
    !!intrinsics &&
    !carriesIntrinsics &&
    "This file does not hold Boresight's lens values, and is wrong without them. The ros2-package, python and camera-info exports hold them.";
  const changed = !stated && choice.asPrinted && changedByChild(calibration, usual);
  const corrected =
    choice.correctedArm &&
    'This camera pose goes with the corrected arm only. It is wrong with poses as the controller reports them.';
  const remarks = [
    forced,
    corrected,
    `Use: ${use}${isAssumed ? ', assumed because none was stated' : ''}. This is for software that measures with ${useWords(calibration).phrase}.`,
    verdict !== 'pass' && summary,
    changed,
    lacksLens,
    depthRemark(depthCorrection),
    othersRemark(calibration),
  ];
  return {
    calibration,
    parentFromCamera: poseFromRows(transform.matrix),
    depthCorrection,
    remarks: sentences(remarks),
    warnings: sentences([forced, corrected, changed, lacksLens]),
  };
}
