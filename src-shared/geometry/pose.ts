/**
 * Rigid transforms. `Pose<'base', 'flange'>` is baseFromFlange: p_base = R p_flange + t.
 * A small change is six numbers, translation first, both parts in the pose's outer frame:
 *   perturb(T, d) = (exp(d₃₄₅) R, t + d₀₁₂)        poseDifference(A, B) = (t_A − t_B, log(R_A R_Bᵀ))
 */
import { zeros, type Matrix } from './matrix';
import {
  angleBetween,
  IDENTITY3,
  multiply3,
  rotate,
  rotationFromVector,
  skew,
  transpose3,
  vectorFromRotation,
  type Mat3,
} from './rotation';
import { add, distance, scale, subtract, vec3At, ZERO, type Vec3 } from './vector';

declare const frames: unique symbol;

export interface Pose<To extends string = string, From extends string = string> {
  readonly rotation: Mat3;
  readonly translation: Vec3;
  /** Exists only for the type checker. */
  readonly [frames]?: readonly [To, From];
}

export type Vec6 = readonly [number, number, number, number, number, number];

export function pose<To extends string, From extends string>(
  rotation: Mat3 = IDENTITY3,
  translation: Vec3 = ZERO,
): Pose<To, From> {
  return { rotation, translation };
}

/** The same numbers under other frame names, for where one frame plays the part of another. */
export function renameFrames<To extends string, From extends string>(source: Pose): Pose<To, From> {
  return source as Pose<To, From>;
}

export function compose<A extends string, B extends string, C extends string>(
  aFromB: Pose<A, B>,
  bFromC: Pose<NoInfer<B>, C>,
): Pose<A, C> {
  return pose(multiply3(aFromB.rotation, bFromC.rotation), transformPoint(aFromB, bFromC.translation));
}

export function invert<A extends string, B extends string>(aFromB: Pose<A, B>): Pose<B, A> {
  const rotation = transpose3(aFromB.rotation);
  return pose(rotation, scale(rotate(rotation, aFromB.translation), -1));
}

export function transformPoint({ rotation: r, translation: t }: Pose, point: Vec3): Vec3 {
  const { 0: x, 1: y, 2: z } = point;
  return [
    r[0] * x + r[1] * y + r[2] * z + t[0],
    r[3] * x + r[4] * y + r[5] * z + t[1],
    r[6] * x + r[7] * y + r[8] * z + t[2],
  ];
}

export function perturb<A extends string, B extends string>(
  aFromB: Pose<A, B>,
  change: ArrayLike<number>,
  offset = 0,
): Pose<A, B> {
  const turn = rotationFromVector(vec3At(change, offset + 3));
  return pose(multiply3(turn, aFromB.rotation), add(aFromB.translation, vec3At(change, offset)));
}

/** The change that takes `estimate` to `truth`: what a result's covariance describes. */
export function poseDifference(truth: Pose, estimate: Pose): Vec6 {
  const turn = vectorFromRotation(multiply3(truth.rotation, transpose3(estimate.rotation)));
  const shift = subtract(truth.translation, estimate.translation);
  return [shift[0], shift[1], shift[2], turn[0], turn[1], turn[2]];
}

export function poseGap(a: Pose, b: Pose): { metres: number; radians: number } {
  return { metres: distance(a.translation, b.translation), radians: angleBetween(a.rotation, b.rotation) };
}

export function isWithin(a: Pose, b: Pose, { metres, radians }: ReturnType<typeof poseGap>): boolean {
  return distance(a.translation, b.translation) < metres && angleBetween(a.rotation, b.rotation) < radians;
}

export function interpolate<A extends string, B extends string>(
  start: Pose<A, B>,
  end: Pose<A, B>,
  fraction: number,
): Pose<A, B> {
  const change = poseDifference(end, start).map((value) => value * fraction);
  return perturb(start, change);
}

/** From x, y, z and a rotation vector, as Universal Robots write poses. */
export function poseFromVector<To extends string, From extends string>(values: ArrayLike<number>): Pose<To, From> {
  return pose(rotationFromVector(vec3At(values, 3)), vec3At(values));
}

export function vectorFromPose({ rotation, translation }: Pose): Vec6 {
  return [...translation, ...vectorFromRotation(rotation)];
}

export function rowsFromPose({ rotation: r, translation: t }: Pose): number[][] {
  return [
    [r[0], r[1], r[2], t[0]],
    [r[3], r[4], r[5], t[1]],
    [r[6], r[7], r[8], t[2]],
    [0, 0, 0, 1],
  ];
}

/** From a 3×4 or 4×4 matrix, whose rotation is taken as it stands. */
export function poseFromRows<To extends string, From extends string>(
  rows: readonly (readonly number[])[],
): Pose<To, From> {
  const [a, b, c] = rows;
  return pose([...vec3At(a), ...vec3At(b), ...vec3At(c)], [a[3], b[3], c[3]]);
}

/**
 * 6×6. A small change (d, w) of a pose is a twist about its origin. Seen from a point at `lever` from that origin, in
 * axes turned by R, it is the shift R d + (R w) × lever and the turn R w. `turn` is applied to the rotation rows.
 */
export function carryTwist(axes: Mat3, lever: Vec3, sign = 1, turn: Mat3 = IDENTITY3): Matrix {
  const swing = multiply3(skew(lever), axes);
  const turned = multiply3(turn, axes);
  const result = zeros(6);
  const { data } = result;
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) {
      data[6 * i + j] = sign * axes[3 * i + j];
      data[6 * i + j + 3] = -sign * swing[3 * i + j];
      data[6 * i + j + 21] = sign * turned[3 * i + j];
    }
  }
  return result;
}

/** The 3×6 Jacobian of a point carried by a pose, by a `perturb` of that pose. `lever` runs from its origin to the point. */
export function pointByPose({ 0: x, 1: y, 2: z }: Vec3): Matrix {
  const result = zeros(3, 6);
  // prettier-ignore
  result.data.set([
    1, 0, 0, 0, z, -y,
    0, 1, 0, -z, 0, x,
    0, 0, 1, y, -x, 0,
  ]);
  return result;
}
