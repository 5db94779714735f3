/**
 * Observability: what the robot's motion reveals. An offset d of the camera shows only as far as R d differs between views, R being
 * the parent's orientation. With R̄ the plain mean of those matrices, that variance is dᵀ (I − R̄ᵀR̄) d: each eigenvalue
 * is the squared angle by which its direction swung, and a direction that never swung is undetermined.
 */
import { IDENTITY3 } from '@shared/geometry/rotation';
import { indexOfLeast, mean } from '@shared/geometry/statistics';
import { whitenedFactor, type HessianFactor } from '@shared/optimize/graph';
import type { Manifold } from '@shared/optimize/variable';
import type { FlangePose } from '@shared/robot/arm';
import { axesOf, type Axes } from '@shared/robot/axes';
import { anchorFromParent, type Setup } from '@shared/robot/setup';
import type { Estimate } from './estimate';
import {
  addMatrices,
  block,
  identity,
  matrixFromRows,
  multiply,
  multiplyVector,
  propagate,
  rowsFromMatrix,
  symmetricEigen,
  transpose,
  type Matrix,
} from '@shared/geometry/matrix';
import { perturb, type Pose } from '@shared/geometry/pose';
import { toRadians } from '@shared/geometry/units';
import { add, dot, scale, vec3At, ZERO, type Vec3 } from '@shared/geometry/vector';
import type { Calibration } from './result';

export interface Motion {
  /** In the parent frame, least swung first. */
  readonly swings: readonly { readonly direction: Vec3; readonly angle: number }[];
  /** The directions that hardly swung: none, the one axis of rotation, or all three. */
  readonly open: readonly Vec3[];
  /** R̄: it carries an open direction into the anchor frame. */
  readonly meanTurn: Matrix;
  readonly axes: Axes;
}

/** A root mean square angle. Below it, the flexing of an arm is as large as the signal. */
const STILL = toRadians(0.75);

const AXES = [0, 3, 6].map((row) => vec3At(IDENTITY3, row));

export const mainAxis = (direction: Vec3): number => indexOfLeast(direction.map((value) => -Math.abs(value)));

/** The same line, pointing along the axis it is nearest to. `axisOffset` is measured this way. */
export const forwards = (direction: Vec3): Vec3 => scale(direction, Math.sign(direction[mainAxis(direction)]));

/** `mounts` are each view's anchorFromParent. */
export function motionOf(mounts: readonly Pose[]): Motion {
  const data = Float64Array.from(IDENTITY3, (_, k) => mean(mounts.map(({ rotation }) => rotation[k])));
  const meanTurn = { rows: 3, cols: 3, data };
  const { values, vectors } = symmetricEigen(addMatrices(identity(3), multiply(transpose(meanTurn), meanTurn), -1));
  const swings = values.map((value, i) => ({
    direction: forwards(vec3At(vectors[i])),
    angle: Math.sqrt(Math.max(0, value)),
  }));
  const open = swings[1].angle < STILL ? AXES : swings[0].angle < STILL ? [swings[0].direction] : [];
  return { swings, meanTurn, open, axes: axesOf(mounts) };
}

/** Metres. It keeps an undetermined offset from wandering with the noise, and yields to any real evidence. */
const OPEN_DEVIATION = 0.05;

/** Holds the camera's offset along each direction that the motion leaves open. */
export function offsetPriors(
  camera: Manifold<Pose>,
  setup: Setup,
  views: readonly { baseFromFlange: FlangePose }[],
  axisOffset?: number,
): HessianFactor[] {
  const { open } = motionOf(views.map(({ baseFromFlange }) => anchorFromParent(setup, baseFromFlange)));
  const offset = (open.length === 1 && axisOffset) || 0;
  return open.map((direction) =>
    whitenedFactor([camera], (values) => ({
      residual: [(dot(direction, values.get(camera).translation) - offset) / OPEN_DEVIATION],
      jacobian: matrixFromRows([[...scale(direction, 1 / OPEN_DEVIATION), ...ZERO]]),
    })),
  );
}

/** Metres: one deviation of an offset that nothing shows, and of one measured by hand. */
const UNKNOWN_OFFSET = 1;
export const MEASURED_OFFSET = 5e-4;
/** Beyond one deviation this large, a number would only mislead. */
const MEANINGLESS = { translation: 0.1, rotation: toRadians(10) };

/** An undetermined offset is written as zero, with a deviation of a metre. */
export function settleOffsets(estimate: Estimate, motion: Motion, axisOffset?: number): Estimate {
  const offset = (motion.open.length === 1 && axisOffset) || 0;
  const { parentFromCamera, anchorFromTarget, landmarks } = estimate;
  const shift = motion.open.reduce(
    (total, direction) => add(total, scale(direction, offset - dot(direction, parentFromCamera.translation))),
    ZERO,
  );
  // The target moves with the camera, so every view fits as it did.
  const inAnchor = vec3At(multiplyVector(motion.meanTurn, shift));
  const { covariance } = settledErrors(
    { mean: [...ZERO, ...ZERO], covariance: matrixFromRows(estimate.covariance) },
    motion,
    axisOffset,
  );
  return {
    parentFromCamera: perturb(parentFromCamera, [...shift, ...ZERO]),
    covariance: rowsFromMatrix(covariance),
    anchorFromTarget: anchorFromTarget && perturb(anchorFromTarget, [...inAnchor, ...ZERO]),
    landmarks: landmarks.map((landmark) => ({ ...landmark, position: add(landmark.position, inAnchor) })),
  };
}

/** Of an estimate whose offsets are settled. */
export function undeterminedDirections({ covariance }: Estimate, { open }: Motion): Calibration['undetermined'] {
  return (['translation', 'rotation'] as const).flatMap((kind, half) => {
    const { values, vectors } = symmetricEigen(block(matrixFromRows(covariance), 3 * half, 3 * half, 3));
    const directions = vectors
      .filter((_, i) => !(values[i] < MEANINGLESS[kind] ** 2))
      .map((vector) => forwards(vec3At(vector)));
    return (kind === 'translation' && directions.length === open.length ? open : directions).map((direction) => ({
      kind,
      direction,
    }));
  });
}

/** The same for errors whose first three unknowns are the camera's offset. */
export function settledErrors(
  errors: { readonly mean: readonly number[]; readonly covariance: Matrix },
  { open }: Motion,
  axisOffset?: number,
): typeof errors {
  const deviation = open.length === 1 && axisOffset !== undefined ? MEASURED_OFFSET : UNKNOWN_OFFSET;
  return open.reduce(({ mean, covariance }, direction) => {
    const row = matrixFromRows([mean.map((_, k) => direction[k] ?? 0)]);
    const along = multiply(transpose(row), row);
    const across = addMatrices(identity(mean.length), along, -1);
    return {
      mean: [...multiplyVector(across, mean)],
      covariance: addMatrices(propagate(across, covariance), along, deviation ** 2),
    };
  }, errors);
}
