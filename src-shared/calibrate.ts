/** The two entries: solve, and then diagnose the solution. Poor data give a verdict of `fail`, never an exception. */
import type { PosePairs } from './calibration/pairs/pair';
import { alignStreams, type ClockOffset } from './calibration/pairs/streams';
import type { Problem, SolveOptions } from './calibration/problem';
import type { Calibration, Finding, ScopedFinding } from './calibration/result';
import { solveImages, type ImageSolution } from './calibration/solve-images';
import { solvePairs } from './calibration/solve-pairs';
import { withFindings } from './diagnosis/answers';
import { clockFindings } from './diagnosis/causes/arm-faults';
import { rectifiedFinding, rectifiedLens } from './diagnosis/causes/camera-faults';
import { findCauses, findPairCauses } from './diagnosis/causes/find';
import { applyFixes, fixRecording, withFixedTouch } from './diagnosis/causes/fixes';
import { flipFindings } from './diagnosis/causes/flips';
import { pairSetOf, recordingOfPairs } from './diagnosis/causes/recording';
import { conclude } from './diagnosis/conclude';
import { InputError } from './errors';
import type { Setup } from './robot/setup';

export interface PairCalibration extends Calibration {
  /** Only for streams that move enough to show it. */
  clockOffset?: ClockOffset;
}

/** A solution before it is judged, with the problem as the accepted fixes leave it. */
export interface Diagnosed {
  readonly problem: Problem;
  readonly solution: ImageSolution;
  readonly causes: readonly ScopedFinding[];
}

function diagnoseAsRead(given: Problem, notes: readonly Finding[]): Diagnosed {
  const { rectified: _, ...intrinsics } = given.intrinsics;
  const problem = { ...given, intrinsics };
  const solution = solveImages(problem);
  const rectified = solution.fit && !given.intrinsicsGuessed && rectifiedLens(given, solution.fit);
  return rectified
    ? diagnoseAsRead({ ...given, intrinsics: rectified }, [...notes, rectifiedFinding(intrinsics, rectified)])
    : { problem, solution, causes: [...findCauses(problem, solution), ...notes] };
}

export function diagnose(given: Problem): Diagnosed {
  if (given.options.touch && (given.options.estimator ?? 'graph') !== 'graph') {
    throw new InputError('The filters cannot use a touch.', 'Solve with the graph.');
  }
  const { problem, findings } = applyFixes({ ...given, options: withFixedTouch(given.options) });
  return diagnoseAsRead(problem, findings);
}

export function calibrate(given: Problem): Calibration {
  const { solution, causes } = diagnose(given);
  return conclude(solution, causes);
}

function calibrateMatched(matched: PosePairs, setup: Setup, options: SolveOptions, isStream: boolean): Calibration {
  const read = (excluded?: readonly number[]): ReturnType<typeof fixRecording> =>
    fixRecording(recordingOfPairs(setup, matched, excluded), options.fixes);
  const flips = flipFindings(pairSetOf(read(options.excludedViews).recording));
  const leftOut = [...(options.excludedViews ?? []), ...flips.flatMap(({ views }) => views)];
  const { recording, findings } = read(leftOut);
  const excludedViews = [...leftOut, ...recording.robot.flatMap((report, index) => (report ? [] : index))];
  const solution = solvePairs(
    pairSetOf(recording),
    recording.robot.length,
    { ...withFixedTouch(options), excludedViews },
    isStream,
  );
  return conclude(solution, [...findPairCauses(recording, solution, isStream), ...flips, ...findings]);
}

/** From pose pairs, or from two time-stamped streams. */
export function calibratePairs(pairs: PosePairs, setup: Setup, options: SolveOptions = {}): PairCalibration {
  if (!pairs.times) return calibrateMatched(pairs, setup, options, false);
  const { matched, clockOffset } = alignStreams(pairs, pairs.times);
  const calibration = calibrateMatched(matched, setup, options, true);
  const findings = clockFindings(clockOffset, calibration.views.total);
  return findings.length > 0 ? withFindings({ ...calibration, clockOffset }, findings) : calibration;
}
