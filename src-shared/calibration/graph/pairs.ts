/** The graph of pose pairs: the flange-pose factor, with the camera's pose given in place of an image. */
import { findConsensus } from '@shared/calibration/initialise/consensus';
import type { HandEye } from '@shared/calibration/initialise/closed-form';
import { offsetPriors } from '@shared/calibration/observability';
import { workingDistance, type PairSet } from '@shared/calibration/pairs/pair';
import type { Touch } from '@shared/calibration/problem';
import { TARGET_ORIGIN, touchFactors } from '@shared/calibration/touch';
import { robotVariancePriors } from '@shared/factors/flange-pose';
import { constantPose, scaledPose, variablePose } from '@shared/factors/pose-expression';
import { DETECTOR_VARIANCE_PRIORS, detectorNoise } from '@shared/factors/pose-pair';
import { matrixFromRows } from '@shared/geometry/matrix';
import { ZERO } from '@shared/geometry/vector';
import { Assignment, vectorVariable } from '@shared/optimize/variable';
import { axesOf } from '@shared/robot/axes';
import {
  CAMERA,
  fitHandEye,
  startingVariances,
  TARGET,
  withEffect,
  type Effect,
  type HandEyeFit,
  type HandEyeGraph,
} from './hand-eye';

const SIZE = vectorVariable(1);

/** The logarithm of the target's true size over the size that the camera's poses assume. */
export const TARGET_SIZE: Effect = {
  variable: SIZE,
  deviations: [0.3],
  apply: (view) => ({
    ...view,
    cameraFromTarget: scaledPose(view.cameraFromTarget, SIZE, matrixFromRows([[1], [1], [1]])),
  }),
};

/** Of the usual variances. Exact pairs must give an exact answer. */
const LEAST_START = 1e-12;

/** Throws a SingularError if the pairs describe no minimum. */
export function fitPairs(
  set: PairSet,
  effects: readonly Effect[],
  start: HandEye = findConsensus(set),
  touch?: Touch,
): HandEyeFit {
  const { setup, pairs } = set;
  const hasFewAxes = axesOf(pairs.map(({ baseFromFlange }) => baseFromFlange)) < 6;
  const plain: HandEyeGraph = {
    setup,
    views: pairs.map(({ index, baseFromFlange, cameraFromTarget }) => ({
      setup,
      index,
      reported: baseFromFlange,
      baseFromFlange: constantPose(baseFromFlange),
      parentFromCamera: variablePose(CAMERA),
      cameraFromTarget: constantPose(cameraFromTarget),
      anchorFromTarget: variablePose(TARGET),
      points: [ZERO],
      middle: ZERO,
      cameraNoise: detectorNoise,
    })),
    hessianFactors: touch
      ? touchFactors(setup, pairs, touch, TARGET_ORIGIN)
      : hasFewAxes
        ? offsetPriors(CAMERA, setup, pairs)
        : [],
    variancePriors: (variances) => ({ ...robotVariancePriors(variances), ...DETECTOR_VARIANCE_PRIORS }),
  };
  const values = new Assignment([
    [CAMERA, start.parentFromCamera],
    [TARGET, start.anchorFromTarget],
  ]);
  const { shift, turn } = startingVariances(plain, values, LEAST_START);
  const variances = {
    shift: shift / 2,
    turn: Math.min(turn, shift / workingDistance(pairs) ** 2) / 2,
    targetTurn: turn / 2,
    distance: shift / 2,
    tilt: turn / 2,
  };
  return fitHandEye(
    effects.reduce(withEffect, plain),
    { values, variances },
    { longestStep: 10 * Math.max(1, workingDistance(pairs)), lenientIterations: 1 },
  );
}
