/**
 * Why a calibration is bad. Faults are tried from the grossest down, and the first that is proven ends the search:
 * it distorts every finer measurement, which would then accuse the innocent.
 */
import { usedViews, type HandEyeFit } from '@shared/calibration/graph/hand-eye';
import { imagePairs, type ImageFit } from '@shared/calibration/graph/images';
import { findConsensus } from '@shared/calibration/initialise/consensus';
import type { Start } from '@shared/calibration/initialise/start';
import { disagreementOf, pairResidual, workingDistance, type Pair } from '@shared/calibration/pairs/pair';
import type { Problem } from '@shared/calibration/problem';
import type { Finding, ScopedFinding } from '@shared/calibration/result';
import { viewsWith } from '@shared/calibration/solution';
import type { ImageSolution } from '@shared/calibration/solve-images';
import type { PairSolution } from '@shared/calibration/solve-pairs';
import { flippedViews } from '@shared/diagnosis/view-findings';
import { poseGap, renameFrames } from '@shared/geometry/pose';
import { fitPosed, type ArmFit } from '@shared/calibration/graph/arm';
import { jointFindings, ARM_MISMATCH } from '@shared/diagnosis/arm-findings';
import { agreementAsItIs, agreementOf } from './agreement';
import { lagSuspect, warmUpSuspect, backlashSuspect, type Suspect } from './arm-faults';
import { depthFindings, imageFindings, lensFindings, misprintFindings } from './camera-faults';
import { crossCheck } from './cross-check';
import { detectorFindings } from './detector-faults';
import { gantryFindings, reversedAxisFindings } from './few-axes';
import { findKnocks, knockFindings } from './knock';
import { misreadingFindings, orderCause, oversizeFindings, provenFinding } from './misreading-findings';
import { findMirror } from './mirrors';
import { findMisreading, SOUND } from './misreadings';
import { pairedViews, pairSetOf, recordingOf, type Recording } from './recording';
import { frozenFindings, roundingFindings } from './reported-poses';
import { slidingFindings } from './sliding-base';
import { findSlip } from './slips';
import { isWorthATrial, proves, scoreOf, tryEffect, LEAST_GAIN } from './trial';
import { targetScaleAt } from '@shared/factors/target-shape';
import { median, sum } from '@shared/geometry/statistics';

const FEWEST_TO_JUDGE = 4;
const FEWEST_TO_TRY = 6;
const SOUND_PIXELS = 1;
/** As a logarithm. */
const SOUND_SCALE = 0.1;

/** `repeated` are the findings on frozen poses. `cameraGiven` says that the camera's poses came from a file, not from images. */
function grossCauses(recording: Recording, repeated: readonly Finding[], cameraGiven: boolean): Finding[] {
  const frozen = repeated.filter(({ severity }) => severity === 'fail');
  if (frozen.length || pairedViews(recording).length < FEWEST_TO_JUDGE) return frozen;
  const given = recording.sizeUnknown ? agreementOf(recording) : agreementAsItIs(recording);
  const slip = findSlip(recording, given);
  const count = recording.robot.length;
  if (slip) return [provenFinding(orderCause(slip, count), count)];
  const reversed = reversedAxisFindings(recording, given);
  if (reversed.length) return reversed;
  const misreading = findMisreading(recording, given);
  const mirror = findMirror(recording, given, cameraGiven);
  if (mirror && mirror.disagreement < (misreading?.agreement.disagreement ?? Infinity) / 2) return [mirror.finding];
  if (misreading) return misreadingFindings(recording, misreading, cameraGiven);
  return given.disagreement < SOUND || recording.sizeUnknown ? [] : slidingFindings(recording.setup, given.pairs);
}

interface Proven {
  readonly gain: number;
  readonly findings: Finding[];
}

/** For views that are read rightly: the one fault that explains best how they disagree. */
function fineCauses(robot: Recording['robot'], pairs: readonly Pair[], fit: HandEyeFit, armFit?: ArmFit): Finding[] {
  const oversize = oversizeFindings(pairs);
  if (oversize.length || pairs.length < FEWEST_TO_TRY) return oversize;
  const arm = armFit?.arm.joints === 'recorded' ? armFit.arm.chain : undefined;
  const toolWatched = robot.every((report) => !report || report.flangeFromTcp);
  const byPose = armFit ?? fit;
  const poses = Math.min(pairs.length, byPose.graph.views.length);
  // The arm's fit leaves out revisits, and those show best what changes with time.
  const overTime =
    (armFit && armFit.graph.views.length < fit.graph.views.length && fitPosed(fit, armFit.arm)) || byPose;
  const knocks = findKnocks(overTime);
  const prove = ({ effect, describe }: Suspect, without: HandEyeFit, views: number): Proven[] => {
    const trial =
      views >= FEWEST_TO_TRY && isWorthATrial(scoreOf(without, effect), without) && tryEffect(without, effect);
    return trial && proves(trial, views) ? [{ gain: trial.gain, findings: [describe(trial.value)] }] : [];
  };
  const proven = [
    ...prove(lagSuspect(robot, arm), byPose, poses),
    ...prove(warmUpSuspect(robot, arm), overTime, pairs.length),
    ...(arm ? prove(backlashSuspect(robot, arm), byPose, poses) : []),
  ];
  if (knocks.length > 0) {
    // Each knock has six numbers and a moment to fit with, so only the first counts against a smooth explanation in full.
    const gain = sum(knocks.map((knock) => knock.gain)) - (knocks.length - 1) * LEAST_GAIN;
    proven.push({ gain, findings: knockFindings(knocks, robot.length, workingDistance(pairs), toolWatched) });
  }
  const [best] = proven.sort((a, b) => b.gain - a.gain);
  return best?.findings ?? [];
}

function toolChanges({ views }: Problem): Finding[] {
  const changed = views.findIndex(({ flangeFromTcp }, index) => {
    const before = views[index - 1]?.flangeFromTcp;
    return flangeFromTcp && before && Object.values(poseGap(flangeFromTcp, before)).some((gap) => gap > 1e-5);
  });
  if (changed < 0) return [];
  return [
    {
      code: 'tcp-changed',
      severity: 'info',
      message: `The robot's tool offset (TCP) changed before view ${changed + 1}. It was taken out of every pose, so this result is not affected.`,
      remedy: 'Check that the offset now active is the one that your program expects.',
      views: [changed],
    },
  ];
}

function measuredCauses(problem: Problem, { pairs }: Start, fit: ImageFit, armFit?: ArmFit): ScopedFinding[] {
  const fine = fineCauses(problem.views, pairs, fit, armFit);
  if (fine.some(({ severity }) => severity === 'fail')) return fine;
  return [
    ...fine,
    ...(armFit ? jointFindings(armFit) : []),
    ...gantryFindings(fit),
    ...misprintFindings(fit),
    ...lensFindings(problem, fit),
    ...depthFindings(fit),
  ];
}

/** Spares most recordings the search among readings. */
function isPlainlySound({ setup }: Problem, start: Start): boolean {
  const range = workingDistance(start.pairs);
  return start.pairs.filter((pair) => disagreementOf(pairResidual(setup, pair, start), range) > 2 * SOUND).length < 2;
}

/** The same, where only the stated lens or a few weak images spoil the pairs: the graph has every view, and little scatter. */
function fitsSoundly(
  { pairs }: Start,
  { weights, variances, images, values }: ImageFit,
  residuals: ImageSolution['residuals'],
): boolean {
  const { shift, turn, targetTurn } = variances;
  return (
    weights.every((weight) => weight > 0) &&
    Math.sqrt(3 * (shift / workingDistance(pairs) ** 2 + turn + targetTurn)) < SOUND &&
    median(residuals.flatMap(({ rmsPx }) => rmsPx ?? [])) < SOUND_PIXELS &&
    Math.abs(Math.log(targetScaleAt(images.camera.shape, values))) < SOUND_SCALE
  );
}

/** Likeliest first. Where the graph found no minimum, only gross causes can be tried. */
export function findCauses(
  problem: Problem,
  { start, fit, armFit, mounting, residuals }: ImageSolution,
): ScopedFinding[] {
  const isSuspect = start && !isPlainlySound(problem, start) && !(fit && fitsSoundly(start, fit, residuals));
  const recording = isSuspect ? recordingOf(problem, start) : undefined;
  const repeated = recording ? frozenFindings(recording) : [];
  const gross = recording ? grossCauses(recording, repeated, false) : [];
  const proven = gross.length || !start ? gross : roundingFindings(problem.setup, start.pairs, start);
  const causes = proven.length || !start || !fit ? proven : measuredCauses(problem, start, fit, armFit);
  const used = viewsWith(residuals, 'used');
  const flipped = used.filter((index) => start?.views.some((view) => view.index === index && view.renumbered));
  const pairs = fit
    ? imagePairs(fit).filter(({ index }) => used.includes(index) && start?.pairs.some((pair) => pair.index === index))
    : [];
  return [
    ...causes,
    ...(problem.arm && armFit?.arm.joints === 'stand-in' && !problem.options.kinematics ? [ARM_MISMATCH] : []),
    ...(gross.length === 0 ? repeated : []),
    ...imageFindings(problem, residuals),
    ...toolChanges(problem),
    ...(mounting ? crossCheck({ setup: problem.setup, pairs }, mounting.parentFromCamera) : []),
    ...flippedViews(flipped),
  ];
}

export function findPairCauses(
  recording: Recording,
  { fit, armFit, mounting }: PairSolution,
  isStream: boolean,
): Finding[] {
  const repeated = frozenFindings(recording);
  const gross = grossCauses(recording, repeated, true);
  if (gross.length || !fit || !mounting) return gross;
  const set = pairSetOf(recording);
  const ofReports = isStream ? [] : [...repeated, ...roundingFindings(set.setup, set.pairs, findConsensus(set))];
  // Neighbours in a stream err alike, which the trials would take for a fault.
  const fine = isStream || ofReports.length ? [] : fineCauses(recording.robot, set.pairs, fit, armFit);
  const pairs = usedViews(fit).map(({ index, reported, cameraFromTarget }): Pair => ({
    index,
    baseFromFlange: reported,
    cameraFromTarget: renameFrames(cameraFromTarget.evaluate(fit.values).pose),
  }));
  return fine.length
    ? fine
    : [
        ...ofReports,
        ...gantryFindings(fit),
        ...detectorFindings(fit),
        ...crossCheck({ setup: recording.setup, pairs }, mounting.parentFromCamera),
      ];
}
