/** A 3D camera's pose from touched points or a ball, and the mistakes that spoil all the points at once. */
import { CAMERA } from '@shared/calibration/graph/hand-eye';
import { motionOf } from '@shared/calibration/observability';
import { boundsOf, statedCovariance, type PointFit } from '@shared/calibration/points/fit';
import type { SeenPoints } from '@shared/calibration/points/point-set';
import { fitSeen, seenConsensus, STRETCH, type Sighting } from '@shared/calibration/points/seen';
import type { Finding } from '@shared/calibration/result';
import { accuracyOf } from '@shared/diagnosis/accuracy';
import { SETUP_WORDS } from '@shared/diagnosis/causes/corrections';
import { mm } from '@shared/diagnosis/verdict';
import { addMatrices, matrixFromRows, rowsFromMatrix, symmetricProduct } from '@shared/geometry/matrix';
import { poseDifference, rowsFromPose } from '@shared/geometry/pose';
import { spreadsOf } from '@shared/geometry/spread';
import { median } from '@shared/geometry/statistics';
import { toRadians } from '@shared/geometry/units';
import { norm, scale, type Vec3 } from '@shared/geometry/vector';
import { deviationsOf } from '@shared/optimize/optimise';
import { anchorFromParent, OTHER_SETUP, type Setup } from '@shared/robot/setup';
import {
  areInLine,
  figuresOf,
  inLine,
  lonePointFindings,
  offsetFindings,
  refused,
  unturned,
  usualMiss,
  type Examined,
  type PointRequest,
} from './common';

type Request = PointRequest & Pick<SeenPoints, 'kind'>;

/** Misses, as parts of the points' spread: one that no mistake explains better, one that fits, and one that does not. */
export const MISFIT = { exact: 0.002, sound: 0.1, contradiction: 0.25 };
const CLEAR_LEAD = 3;
const QUICK_TRIALS = 8;
const UNIT_FACTORS = [1000, 100, 25.4, 10].flatMap((factor) => [factor, 1 / factor]);
/** No 3D camera sees further from its axis. */
const WIDEST_VIEW = Math.cos(toRadians(65));
const NOTABLE_STRETCH = 0.005;
const TURN_ABOUT_LINE = "the camera's turn about that line is undetermined";

const seenOf = (sightings: readonly Sighting[]): Vec3[] => sightings.map(({ seen }) => seen);
const spreadOf = (sightings: readonly Sighting[]): number => Math.hypot(...spreadsOf(seenOf(sightings)));

export const withSeen = (sightings: readonly Sighting[], change: (seen: Vec3) => Vec3): Sighting[] =>
  sightings.map((each) => ({ ...each, seen: change(each.seen) }));

export const mirrored = (sightings: readonly Sighting[]): Sighting[] => withSeen(sightings, ([x, y, z]) => [-x, y, z]);

export function misfitOf(kind: SeenPoints['kind'], setup: Setup, sightings: readonly Sighting[]): number {
  const { miss } = seenConsensus(kind, setup, sightings, kind === 'ball' ? QUICK_TRIALS : undefined);
  return miss / spreadOf(sightings) + MISFIT.exact || Infinity;
}

const MIRRORED = {
  code: 'mirrored',
  message:
    "One side is mirrored: an axis of the camera's points or of the robot's counts the other way, or two are exchanged.",
  remedy: "Give both in right-handed frames, the camera's with x to the right, y down and z forward.",
};

/** Another setup, or another unit. */
function misreading({ kind, setup }: Request, sightings: readonly Sighting[], given: number): Examined | undefined {
  const fits = (misfit: number): boolean => misfit < Math.min(MISFIT.sound, given / CLEAR_LEAD);
  if (kind === 'ball' && fits(misfitOf(kind, OTHER_SETUP[setup], sightings))) {
    const message = `These points fit ${SETUP_WORDS[OTHER_SETUP[setup]]}, and not ${SETUP_WORDS[setup]}. Or else the robot's poses are inverted.`;
    return refused({ code: 'wrong-setup', message, remedy: 'Check where the camera is, and import the files again.' });
  }
  const factor = UNIT_FACTORS.find((each) =>
    fits(
      misfitOf(
        kind,
        setup,
        withSeen(sightings, (seen) => scale(seen, each)),
      ),
    ),
  );
  if (!factor) return undefined;
  return refused({
    code: 'pose-units',
    message: `The camera's lengths are ${factor > 1 ? `${factor} times smaller` : `${Number((1 / factor).toPrecision(4))} times larger`} than the robot's: one of them was read in the wrong unit.`,
    remedy: 'Correct the unit in the pose format or in the header of the file, and import the files again.',
  });
}

/** Flat points fit their mirror image too, with the camera on the other side of them. */
function flatFindings(fit: PointFit, sightings: readonly Sighting[], distance: number): Finding[] {
  const above =
    fit.values.get(CAMERA).translation[2] -
    median(sightings.map(({ baseFromFlange }) => baseFromFlange.translation[2]));
  return [
    {
      code: 'mirrored',
      severity: above > distance / 2 ? 'info' : 'warn',
      message: `The points lie nearly in one plane, where a mirrored axis would not show. This result puts the camera ${mm(1000 * Math.abs(above))} ${above > 0 ? 'above' : 'below'} them.`,
      remedy: 'Check that it is on that side, or add points at other heights.',
    },
  ];
}

function axisFindings(sightings: readonly Sighting[]): Finding[] {
  if (median(sightings.map(({ seen }) => seen[2] / norm(seen))) > WIDEST_VIEW) return [];
  const message =
    "The camera's points do not lie ahead along its z axis. They are not in its optical frame, so this result is not that frame's pose.";
  const remedy = "Give the robot's file first, and the camera's points with x to the right, y down and z forward.";
  return [{ code: 'pose-format', severity: 'fail', message, remedy }];
}

function stretchFindings(scaled: PointFit): Finding[] {
  const [[stretch], [deviation]] = [scaled.values.get(STRETCH), deviationsOf(scaled, STRETCH)];
  if (Math.abs(stretch) < Math.max(NOTABLE_STRETCH, 4 * deviation)) return [];
  const message = `The camera reads lengths ${(100 * Math.abs(stretch)).toFixed(1)}% too ${stretch > 0 ? 'long' : 'short'}, and no transform can correct that.`;
  const remedy =
    "Calibrate the camera's depth. Or correct its readings in your software, and use the answer for true distances.";
  return [{ code: 'depth-bias', severity: 'warn', message, remedy }];
}

export function examineSeen(request: Request, sightings: readonly Sighting[]): Examined {
  const { kind, setup, options } = request;
  if (areInLine(seenOf(sightings))) return inLine(TURN_ABOUT_LINE);
  const motion = motionOf(sightings.map(({ baseFromFlange }) => anchorFromParent(setup, baseFromFlange)));
  const ifTouched = "If the tool's tip touched these points, give them as touched points (--points touched).";
  const unsolvable = kind === 'ball' && unturned(motion, "the camera's", options.axisOffset, ifTouched);
  if (unsolvable) return unsolvable;
  const start = seenConsensus(kind, setup, sightings);
  const given = start.miss / spreadOf(sightings) + MISFIT.exact;
  const inMirror = misfitOf(kind, setup, mirrored(sightings));
  if (inMirror < Math.min(MISFIT.sound, given / CLEAR_LEAD)) return refused(MIRRORED);
  const misread = given > MISFIT.sound && misreading(request, sightings, given);
  if (misread) return misread;

  const open = kind === 'ball' ? motion.open : [];
  const { scaled, asRead } = fitSeen(request, sightings, start, open, options.axisOffset);
  const used = sightings.filter((_, k) => scaled.used[k]);
  if (!(usualMiss(asRead) < MISFIT.contradiction * spreadOf(used))) {
    const message = `No pose of the camera fits these points: a typical one is missed by ${mm(1000 * usualMiss(asRead))}.`;
    const remedy = `Check that both lists are in the same order, that the camera is fixed firmly, and that ${kind === 'ball' ? 'the ball did not slip' : "the robot's positions are those of the tip that touched"}.`;
    return { ...refused({ code: 'inconsistent', message, remedy }), fit: asRead };
  }
  // Noise alone takes points this far off their line.
  if (spreadsOf(seenOf(used))[1] < 2 * usualMiss(scaled)) return { ...inLine(TURN_ABOUT_LINE), fit: asRead };

  const distance = median(seenOf(used).map(norm));
  const findings = [
    ...axisFindings(used),
    ...offsetFindings(open, "the camera's", options.axisOffset),
    ...lonePointFindings(request, seenOf(sightings)),
    ...(kind === 'touched' && inMirror < CLEAR_LEAD * given ? flatFindings(scaled, used, distance) : []),
  ];
  const answerOf = (fit: PointFit): Examined['answers'][number] => {
    // The fit with the scale stands for the truth, so the other's distance from it counts as error.
    const parentFromCamera = fit.values.get(CAMERA);
    const bias = matrixFromRows(poseDifference(scaled.values.get(CAMERA), parentFromCamera).map((value) => [value]));
    const covariance = rowsFromMatrix(addMatrices(statedCovariance(scaled, CAMERA), symmetricProduct(bias, bias)));
    const { sigmaMm, sigmaDeg, workingDistanceMm } = accuracyOf({ parentFromCamera, covariance }, distance, [], []);
    return {
      use: fit === asRead ? 'own-depth' : 'refined',
      matrix: rowsFromPose(parentFromCamera),
      covariance,
      intrinsics: null,
      depthCorrection: fit === asRead ? null : { scale: fit.values.get(STRETCH)[0], bias: 0 },
      accuracy: { ...figuresOf(fit, options, boundsOf(fit)), sigmaMm, sigmaDeg, workingDistanceMm },
      findings: [...findings, ...(fit === asRead ? stretchFindings(scaled) : [])],
    };
  };
  return { fit: asRead, answers: [asRead, scaled].map(answerOf) };
}
