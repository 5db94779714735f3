/**
 * How a cell's software locates a point, beside where the calibration says that the point is.
 *
 * The fitted lens and depth error stand for the real camera. Software with other values locates p at m. The transform
 * that suits it is X D, where the rigid D minimises Σ |D m − p|² over the points that the views saw, and D m − p is
 * the bias that no transform removes. The calibration's own uncertainty moves each point by J δ, with δ the error of
 * the camera's pose and of whatever else was fitted.
 */
import { predictPixel, project, unproject, type Intrinsics } from '@shared/camera/intrinsics';
import {
  invertPositiveDefinite,
  matrixFromMat3,
  matrixFromRows,
  multiply,
  propagate,
  rowsFromMatrix,
  scaleMatrix,
  setBlock,
  stacked,
  addMatrices,
  cholesky,
  identity,
  trace,
  transpose,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { compose, pointByPose, pose, transformPoint, type Pose } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { fitRigid } from '@shared/geometry/rigid-fit';
import { IDENTITY3, rotate } from '@shared/geometry/rotation';
import { indexOfLeast, quantile, rms } from '@shared/geometry/statistics';
import { add, centroid, norm, scale, subtract, type Vec3 } from '@shared/geometry/vector';
import { range, thinned } from '@shared/lists';
import type { Estimate } from './estimate';
import { predictDepth, type DepthError } from '@shared/factors/depth';
import { lensSize, lensJacobian } from '@shared/factors/projection';
import { refinePose } from '@shared/camera/pnp';

/** A point that a view saw, in the camera frame. */
export interface Probe {
  readonly actual: Vec3;
  readonly located: Vec3;
  /** How the actual point moves with the unknowns after the camera's pose, while the camera's readings stay. */
  readonly jacobian: Matrix;
  /** Only the error is measured on it: the transform is not fitted to it. */
  readonly checkOnly?: boolean;
}

/** What turns a camera's readings into a point. */
export interface Optics {
  readonly intrinsics: Intrinsics;
  readonly depthError: DepthError;
}

/** A cell's markers may be smaller than the target, and a small one feels a wrong distortion more. */
const SMALL_MARKER = 1 / 3;
const DRAWS = 3000;
export const MOST_CHECKED = 9;

/** The optics are the lens, and then the depth's scale and bias. */
function projectionJacobians(intrinsics: Intrinsics, point: Vec3): { byPoint: Matrix; byOptics: Matrix } {
  const byPoint = zeros(2, 3);
  const byLens = zeros(2, lensSize(intrinsics));
  const byOptics = zeros(2, byLens.cols + 2);
  lensJacobian(intrinsics, point, predictPixel(intrinsics, point, byPoint.data), byLens.data);
  setBlock(byOptics, 0, 0, byLens);
  return { byPoint, byOptics };
}

/** −A⁺ B: the change of x that keeps A x + B δ nearest to zero. */
function compensation(a: Matrix, b: Matrix): Matrix | undefined {
  const transposed = transpose(a);
  const inverse = invertPositiveDefinite(multiply(transposed, a));
  return inverse && multiply(scaleMatrix(inverse, -1), multiply(transposed, b));
}

/** From a pixel and its depth reading, as a point cloud is made. */
export function locateByDepth(camera: Optics, software: Optics, points: readonly Vec3[]): Probe[] {
  return points.flatMap((actual) => {
    const { byPoint, byOptics } = projectionJacobians(camera.intrinsics, actual);
    const depthByOptics = zeros(1, byOptics.cols);
    depthByOptics.data.set([actual[2], 1], byOptics.cols - 2);
    const jacobian = compensation(
      stacked([byPoint, matrixFromRows([[0, 0, 1 + camera.depthError.scale]])]),
      stacked([byOptics, depthByOptics]),
    );
    const z = (predictDepth(camera.depthError, actual[2]) - software.depthError.bias) / (1 + software.depthError.scale);
    const located = unproject(software.intrinsics, project(camera.intrinsics, actual), z);
    return jacobian ? [{ actual, located, jacobian }] : [];
  });
}

/** Where PnP with the software's lens puts the points of a marker whose size is known. */
function locatedMarker(camera: Intrinsics, software: Intrinsics, points: readonly Vec3[]): readonly Vec3[] | undefined {
  if (camera === software) return points;
  const pixels = points.map((point) => project(camera, point));
  // The real pose is so near to the answer that no other start is needed.
  const middle = centroid(points);
  const centred = points.map((point) => subtract(point, middle));
  const { cameraFromTarget, rmsPx } = refinePose(software, centred, pixels, pose(IDENTITY3, middle));
  return points.length >= 4 && Number.isFinite(rmsPx)
    ? centred.map((point) => transformPoint(cameraFromTarget, point))
    : undefined;
}

/** How a marker's real pose, about its middle, moves with the optics while its pixels stay. */
export function markerPoseByOptics(intrinsics: Intrinsics, points: readonly Vec3[]): Matrix | undefined {
  const middle = centroid(points);
  const jacobians = points.map((point) => projectionJacobians(intrinsics, point));
  return compensation(
    stacked(jacobians.map(({ byPoint }, i) => multiply(byPoint, pointByPose(subtract(points[i], middle))))),
    stacked(jacobians.map(({ byOptics }) => byOptics)),
  );
}

/** From the pose of a marker like the target, and of a small one at the target's outer edge. */
export function locateByMarker({ intrinsics }: Optics, software: Optics, points: readonly Vec3[]): Probe[] {
  const middle = centroid(points);
  const poseByOptics = markerPoseByOptics(intrinsics, points);
  const located = locatedMarker(intrinsics, software.intrinsics, points);
  if (!poseByOptics || !located) return [];
  const probes = points.map((actual, i) => ({
    actual,
    located: located[i],
    jacobian: multiply(pointByPose(subtract(actual, middle)), poseByOptics),
  }));
  const outermost = points[indexOfLeast(points.map(([x, y, z]) => -Math.hypot(x, y) / z))];
  const small = points.map((point) => add(outermost, scale(subtract(point, outermost), SMALL_MARKER)));
  const checks = locatedMarker(intrinsics, software.intrinsics, small)?.map((at, i) => ({
    ...probes[i],
    actual: small[i],
    located: at,
    checkOnly: true,
  }));
  return [...probes, ...thinned(checks ?? [], points.length / 2)];
}

/** One way of locating points, in each of the views. */
export type Locating = readonly { readonly index: number; readonly probes: readonly Probe[] }[];

/** In the parent frame, by all the unknowns. */
export function pointJacobian({ rotation }: Pose, { actual, jacobian }: Probe): Matrix {
  const whole = zeros(3, 6 + jacobian.cols);
  setBlock(whole, 0, 0, pointByPose(rotate(rotation, actual)));
  setBlock(whole, 0, 6, multiply(matrixFromMat3(rotation), jacobian));
  return whole;
}

/** The transform that suits the software. Undefined if the probes do not determine one. `jointCovariance` is of the camera's pose and then of the unknowns in the probes' Jacobians. */
export function suitedTransform(
  parentFromCamera: Pose<'parent', 'camera'>,
  views: Locating,
  jointCovariance: Matrix,
): Pick<Estimate, 'parentFromCamera' | 'covariance'> | undefined {
  const fitted = views.flatMap(({ probes }) => probes).filter(({ checkOnly }) => !checkOnly);
  if (fitted.length < 3) return undefined;
  const correction = fitRigid<'camera', 'camera'>(
    fitted.map(({ located }) => located),
    fitted.map(({ actual }) => actual),
  );
  const suited = compose(parentFromCamera, correction);
  const byUnknowns = compensation(
    stacked(fitted.map(({ located }) => pointByPose(rotate(suited.rotation, located)))),
    stacked(fitted.map((probe) => pointJacobian(parentFromCamera, probe))),
  );
  return byUnknowns && { parentFromCamera: suited, covariance: rowsFromMatrix(propagate(byUnknowns, jointCovariance)) };
}

export interface GaussianError {
  readonly mean: Vec3;
  /** 3×3 */
  readonly covariance: Matrix;
}

const random = new Random(1);
/** Drawn once, and in opposite pairs, so that a bound repeats and costs little. */
const NORMAL_DRAWS = range(0, DRAWS / 2)
  .map(() => random.normal3())
  .flatMap((draw) => [draw, scale(draw, -1)]);

/** The length that 19 of 20 errors stay below, when each comes from any one of these. */
export function bound95(errors: readonly GaussianError[], draws = DRAWS): number {
  const each = Math.ceil(draws / errors.length);
  const lengths = new Float64Array(errors.length && each * errors.length);
  errors.forEach(({ mean, covariance }, i) => {
    const root = (cholesky(addMatrices(covariance, identity(3), 1e-9 * trace(covariance) + 1e-30)) ?? identity(3)).data;
    for (let k = i * each; k < (i + 1) * each; k++) {
      const { 0: a, 1: b, 2: c } = NORMAL_DRAWS[k % DRAWS];
      const x = mean[0] + root[0] * a;
      const y = mean[1] + root[3] * a + root[4] * b;
      const z = mean[2] + root[6] * a + root[7] * b + root[8] * c;
      lengths[k] = Math.sqrt(x * x + y * y + z * z);
    }
  });
  return quantile(lengths, 0.95);
}

/** In the parent frame. `used` is the transform that the software is given, and `parentFromCamera` the camera's real pose. */
export const biasOf = (parentFromCamera: Pose, used: Pose, { actual, located }: Probe): Vec3 =>
  subtract(transformPoint(used, located), transformPoint(parentFromCamera, actual));

/** Metres: the bound on a located point, and each view's root mean square bias. */
export function locatingError(
  parentFromCamera: Pose,
  used: Pose,
  views: Locating,
  jointCovariance: Matrix,
): { error95: number; biases: number[] } {
  const errors = views.flatMap(({ probes }) =>
    thinned(probes, MOST_CHECKED).map((probe) => ({
      mean: biasOf(parentFromCamera, used, probe),
      covariance: propagate(pointJacobian(parentFromCamera, probe), jointCovariance),
    })),
  );
  const biases = views.map(({ probes }) =>
    rms(probes.flatMap((probe) => (probe.checkOnly ? [] : norm(biasOf(parentFromCamera, used, probe))))),
  );
  return { error95: bound95(errors), biases };
}
