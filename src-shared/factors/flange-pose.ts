/**
 * The robot's reported flange pose as a noisy measurement. Its error is poseDifference(true, reported): a shift of
 * the flange and a turn about it, along the base's axes.
 * Its noise has three sources. The flange is shifted, the flange is turned, and the target is turned about its own
 * middle: it wobbles, or the image misleads about its tilt.
 */
import {
  diagonal,
  multiply,
  propagate,
  setBlock,
  sideBySide,
  scaleMatrix,
  matrixFromMat3,
  type Matrix,
} from '@shared/geometry/matrix';
import { carryTwist, compose, invert, poseDifference, renameFrames, type Pose, type Vec6 } from '@shared/geometry/pose';
import { IDENTITY3, invert3, leftJacobian, rotate } from '@shared/geometry/rotation';
import { toRadians } from '@shared/geometry/units';
import { scale, subtract, vec3At, type Vec3 } from '@shared/geometry/vector';
import type { Factor, VariancePrior, Variances } from '@shared/optimize/graph';
import { logTailLoss, type Loss } from '@shared/optimize/losses';
import { LEVER, type Setup } from '@shared/robot/setup';
import type { Values } from '@shared/optimize/variable';
import type { PoseExpression, PoseWithJacobian } from './pose-expression';

/** One standard deviation per axis, in metres and radians. */
export interface RobotNoise {
  readonly translation: number;
  readonly rotation: number;
}

/** What to expect of an industrial arm before the data say otherwise. */
export const TYPICAL_ROBOT_NOISE: RobotNoise = { translation: 2e-4, rotation: toRadians(0.025) };

/** The three poses that, with the robot's, close the loop of robot/setup.ts. */
export interface Loop {
  readonly parentFromCamera: Pose<'parent', 'camera'>;
  readonly cameraFromTarget: Pose<'camera', 'target'>;
  readonly anchorFromTarget: Pose<'anchor', 'target'>;
}

export interface RobotError {
  readonly error: Vec6;
  /** 6×6 Jacobians by a `perturb` of each pose of the loop. */
  readonly byCamera: Matrix;
  readonly byView: Matrix;
  readonly byTarget: Matrix;
}

/** The error that the robot must have made if the loop's poses are true. */
export function robotError(setup: Setup, reported: Pose, loop: Loop): RobotError {
  const parentFromTarget = compose(loop.parentFromCamera, loop.cameraFromTarget);
  const anchorFromParent = compose(loop.anchorFromTarget, invert(parentFromTarget));
  const inHand = setup === 'eye-in-hand';
  const flange: Pose = inHand ? anchorFromParent : invert(anchorFromParent);
  const still = { rotation: IDENTITY3, translation: [0, 0, 0] } as const;
  const baseFromParent = renameFrames<'base', 'parent'>(inHand ? flange : still);
  const baseFromCamera = compose(baseFromParent, loop.parentFromCamera);
  const error = poseDifference(flange, reported);
  const turn = invert3(leftJacobian(vec3At(error, 3)));
  const fromCamera = subtract(flange.translation, baseFromCamera.translation);
  const fromTarget = subtract(flange.translation, compose(baseFromParent, parentFromTarget).translation);
  const sign = inHand ? 1 : -1;
  return {
    error,
    byCamera: carryTwist(baseFromParent.rotation, fromCamera, -sign, turn),
    byView: carryTwist(baseFromCamera.rotation, fromTarget, -sign, turn),
    byTarget: carryTwist(inHand ? IDENTITY3 : flange.rotation, fromTarget, sign, turn),
  };
}

/** One view's loop, as expressions of the graph's variables. A suspected fault wraps one of them. */
export interface ViewLoop {
  readonly setup: Setup;
  readonly baseFromFlange: PoseExpression;
  readonly parentFromCamera: PoseExpression;
  readonly cameraFromTarget: PoseExpression;
  readonly anchorFromTarget: PoseExpression;
  /** The middle of what was seen, in the target's frame. */
  readonly middle: Vec3;
  /** Further sources of noise, as covariances of a change of cameraFromTarget. */
  cameraNoise?(cameraFromTarget: Pose): Readonly<Record<string, Matrix>>;
  readonly loss?: Loss;
}

export const SHIFT = diagonal([1, 1, 1, 0, 0, 0]);
export const TURN = diagonal([0, 0, 0, 1, 1, 1]);

/** A real arm's errors have heavy tails. A view keeps its full weight up to the 95% point of χ² with six degrees. */
export const VIEW_LOSS = logTailLoss(12.6);
/** The target's turn is expected to have this fraction of the robot's own variance. */
const TARGET_TURN = 0.25;

export function robotVariancePriors({ shift, turn }: Variances): Record<string, VariancePrior> {
  return {
    shift: { typical: TYPICAL_ROBOT_NOISE.translation ** 2, logDeviation: 3 },
    turn: { typical: TYPICAL_ROBOT_NOISE.rotation ** 2, logDeviation: 3 },
    targetTurn: { typical: (TARGET_TURN * Math.sqrt(shift * turn)) / LEVER, logDeviation: 2 },
  };
}

/** 6×6: how the error moves with the reported pose. */
export function errorByReport(error: Vec6): Matrix {
  const jacobian = scaleMatrix(SHIFT, -1);
  setBlock(jacobian, 3, 3, scaleMatrix(matrixFromMat3(invert3(leftJacobian(scale(vec3At(error, 3), -1)))), -1));
  return jacobian;
}

export function robotErrorAt(view: ViewLoop, values: Values): RobotError & { readonly poses: PoseWithJacobian[] } {
  const poses = partsOf(view).map((part) => part.evaluate(values));
  const at = (part: number): Pose<never, never> => poses[part].pose as Pose<never, never>;
  const loop = { cameraFromTarget: at(0), parentFromCamera: at(1), anchorFromTarget: at(2) };
  const { error, byCamera, byView, byTarget } = robotError(view.setup, at(3), loop);
  return { error, byCamera, byView, byTarget, poses };
}

const partsOf = (view: ViewLoop): PoseExpression[] => [
  view.cameraFromTarget,
  view.parentFromCamera,
  view.anchorFromTarget,
  view.baseFromFlange,
];

export function flangePoseFactor(view: ViewLoop): Factor {
  return {
    variables: partsOf(view).flatMap(({ variables }) => variables),
    loss: view.loss ?? VIEW_LOSS,
    linearise(values) {
      const { error, byView, byCamera, byTarget, poses } = robotErrorAt(view, values);
      const outer = [byView, byCamera, byTarget, errorByReport(error)];
      const aboutMiddle = carryTwist(IDENTITY3, rotate(poses[0].pose.rotation, scale(view.middle, -1)));
      const noise: Record<string, Matrix> = {
        shift: SHIFT,
        turn: TURN,
        targetTurn: propagate(multiply(byView, aboutMiddle), TURN),
      };
      for (const [source, shape] of Object.entries(view.cameraNoise?.(poses[0].pose) ?? {}))
        noise[source] = propagate(byView, shape);
      return {
        residual: error,
        jacobian: sideBySide(...poses.map(({ jacobian }, k) => multiply(outer[k], jacobian))),
        noise,
      };
    },
  };
}
