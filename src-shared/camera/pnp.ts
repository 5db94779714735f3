/**
 * The pose of known points from one image (PnP).
 *
 * A virtual camera looks straight at the points' centre, where perspective is nearly affine: x ≈ A p / distance, with A
 * the top two rows of the rotation. For a flat target only two columns of A are seen. Orthonormality gives the third
 * up to its sign, which is the two-fold ambiguity. Each start is refined on the reprojection error.
 */
import { NEAREST_VISIBLE, predictPixel, project, unproject, type Intrinsics } from './intrinsics';
import { fitLeastSquares } from '@shared/optimize/least-squares';
import { matrixFromRows, multiply, symmetricEigen, transpose, zeros, type Matrix } from '@shared/geometry/matrix';
import { compose, perturb, pose, poseGap, transformPoint, type Pose } from '@shared/geometry/pose';
import {
  fromColumns,
  IDENTITY3,
  leftJacobian,
  multiply3,
  nearestRotation,
  rotate,
  transpose3,
  type Mat3,
} from '@shared/geometry/rotation';
import { sum } from '@shared/geometry/statistics';
import {
  add,
  centroid,
  cross,
  norm,
  normalize,
  scale,
  subtract,
  vec3At,
  type Vec2,
  type Vec3,
} from '@shared/geometry/vector';

export interface TargetPose {
  readonly cameraFromTarget: Pose<'camera', 'target'>;
  /** Root mean square distance between the pixels and their predictions. */
  readonly rmsPx: number;
}

/** Solutions nearer than this, in radians, are one. */
const SAME_POSE = 0.01;

/** Best first: one or two for a flat target, and none for fewer than four points or points in a line. */
export function targetPoses(
  intrinsics: Intrinsics,
  objectPoints: readonly Vec3[],
  pixels: readonly Vec2[],
): TargetPose[] {
  if (objectPoints.length < 4) return [];
  const centre = centroid(objectPoints);
  const centred = objectPoints.map((point) => subtract(point, centre));
  const rays = pixels.map((pixel) => normalize(unproject(intrinsics, pixel)));
  const fits = affineStarts(centred, rays)
    .map((start) => refinePose(intrinsics, centred, pixels, start))
    .filter(({ rmsPx }) => Number.isFinite(rmsPx))
    .sort((a, b) => a.rmsPx - b.rmsPx);
  const centredFromTarget = pose<'target', 'target'>(IDENTITY3, scale(centre, -1));
  const isNew = (fit: TargetPose, index: number): boolean =>
    fits.slice(0, index).every((better) => poseGap(better.cameraFromTarget, fit.cameraFromTarget).radians > SAME_POSE);
  return fits
    .filter(isNew)
    .map(({ cameraFromTarget, rmsPx }) => ({ cameraFromTarget: compose(cameraFromTarget, centredFromTarget), rmsPx }));
}

function affineStarts(centred: readonly Vec3[], rays: readonly Vec3[]): Pose<'camera', 'target'>[] {
  const points = matrixFromRows(centred);
  const { values, vectors } = symmetricEigen(multiply(transpose(points), points));
  if (!(values[1] > 1e-8 * values[2])) return [];
  const long = vec3At(vectors[2]);
  const short = vec3At(vectors[1]);
  const principalFromTarget = transpose3(fromColumns(long, short, cross(long, short)));
  const principal = centred.map((point) => rotate(principalFromTarget, point));

  const forward = normalize(centroid(rays));
  const right = normalize(cross([0, 1, 0], forward));
  const cameraFromVirtual = fromColumns(right, cross(forward, right), forward);
  const seen = rays.map((ray) => rotate(transpose3(cameraFromVirtual), ray));
  // Along principal axes the least-squares columns of A are independent of each other.
  const entry = (row: number, axis: number): number =>
    sum(seen.map((ray, i) => (ray[row] / ray[2]) * principal[i][axis])) / values[2 - axis];
  const a = entry(0, 0);
  const b = entry(0, 1);
  const c = entry(1, 0);
  const d = entry(1, 1);

  const top = a * a + b * b;
  const mixed = a * c + b * d;
  const bottom = c * c + d * d;
  const largest = (top + bottom) / 2 + Math.hypot((top - bottom) / 2, mixed);
  const third = [
    Math.sqrt(Math.max(0, largest - top)),
    Math.sqrt(Math.max(0, largest - bottom)) * (mixed > 0 ? -1 : 1),
  ];
  const thirds = [third, third.map((value) => -value)];
  if (values[0] > 1e-3 * values[2]) thirds.push([entry(0, 2), entry(1, 2)]);
  return thirds.map(([e, f]) => {
    const [first, second]: Vec3[] = [normalize([a, b, e]), normalize([c, d, f])];
    const virtualFromPrincipal = nearestRotation([...first, ...second, ...cross(first, second)]);
    const rotation = multiply3(cameraFromVirtual, multiply3(virtualFromPrincipal, principalFromTarget));
    return pose(rotation, scale(forward, 1 / norm([a, b, e])));
  });
}

/** The least reprojection error near `start`. */
export function refinePose(
  intrinsics: Intrinsics,
  points: readonly Vec3[],
  pixels: readonly Vec2[],
  start: Pose<'camera', 'target'>,
): TargetPose {
  const byPoint = new Float64Array(6);
  const residuals = (change: Float64Array): Float64Array => {
    const moved = perturb(start, change);
    const misses = new Float64Array(2 * points.length);
    points.forEach((point, i) => {
      const inCamera = transformPoint(moved, point);
      const pixel = project(intrinsics, inCamera);
      misses[2 * i] = inCamera[2] > NEAREST_VISIBLE ? pixel[0] - pixels[i][0] : Infinity;
      misses[2 * i + 1] = pixel[1] - pixels[i][1];
    });
    return misses;
  };
  const jacobian = (change: Float64Array): Matrix => {
    const { rotation, translation } = perturb(start, change);
    const turn: Mat3 = transpose3(leftJacobian(vec3At(change, 3)));
    const jacobian = zeros(2 * points.length, 6);
    points.forEach((point, i) => {
      const lever = rotate(rotation, point);
      predictPixel(intrinsics, add(lever, translation), byPoint);
      for (let row = 0; row < 2; row++) {
        const byShift = vec3At(byPoint, 3 * row);
        const byTurn = rotate(turn, cross(lever, byShift));
        for (let k = 0, at = 12 * i + 6 * row; k < 3; k++, at++) {
          jacobian.data[at] = byShift[k];
          jacobian.data[at + 3] = byTurn[k];
        }
      }
    });
    return jacobian;
  };
  const { parameters, cost } = fitLeastSquares(residuals, new Float64Array(6), { jacobian, maxIterations: 30 });
  return { cameraFromTarget: perturb(start, parameters), rmsPx: Math.sqrt(cost / points.length) };
}
