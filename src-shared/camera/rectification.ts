/**
 * Stereo rectification, by Bouguet's method as in OpenCV's stereoRectify. Each camera takes half of the turn between
 * them, and then both turn until the baseline lies along the images' rows, or their columns. Both get one camera matrix.
 */
import type { Pose } from '@shared/geometry/pose';
import {
  multiply3,
  rotate,
  rotationFromVector,
  transpose3,
  vectorFromRotation,
  type Mat3,
} from '@shared/geometry/rotation';
import { mean } from '@shared/geometry/statistics';
import { toRadians } from '@shared/geometry/units';
import { cross, norm, scale, type Vec3 } from '@shared/geometry/vector';
import { unproject, type Intrinsics } from './intrinsics';

export interface Rectification {
  /** From each camera's frame to its rectified one. */
  readonly rotations: readonly [Mat3, Mat3];
  /** 3×4, from the first camera's rectified frame to each rectified image. */
  readonly projections: readonly [number[][], number[][]];
  /** 4×4, from (u, v, disparity, 1) to a point in that frame. */
  readonly disparityToDepth: number[][];
  readonly isSideBySide: boolean;
}

/** A camera that had to turn further would keep too little of its image. */
const LARGEST_TURN = toRadians(40);

/** Undefined for images of two sizes, and for cameras that look too far apart or stand behind each other. */
export function rectify(lenses: readonly [Intrinsics, Intrinsics], secondFromFirst: Pose): Rectification | undefined {
  const [{ width, height }, second] = lenses;
  const half = rotationFromVector(scale(vectorFromRotation(secondFromFirst.rotation), -0.5));
  const shift = rotate(half, secondFromFirst.translation);
  const isSideBySide = Math.abs(shift[0]) > Math.abs(shift[1]);
  const axis = isSideBySide ? 0 : 1;
  const baseline = Math.sign(shift[axis]) * norm(shift);
  const normal = cross(shift, isSideBySide ? [Math.sign(baseline), 0, 0] : [0, Math.sign(baseline), 0]);
  const level = rotationFromVector(
    scale(normal, Math.atan2(norm(normal), Math.abs(shift[axis])) / (norm(normal) || 1)),
  );
  const rotations = [multiply3(level, transpose3(half)), multiply3(level, half)] as const;
  const isTurnedFar = rotations.some((rotation) => rotation[8] < Math.cos(LARGEST_TURN));
  if (second.width !== width || second.height !== height || isTurnedFar || !baseline) return undefined;

  const focal = mean(lenses.map(({ fx, fy }) => (isSideBySide ? fy : fx)));
  const middle = [(width - 1) / 2, (height - 1) / 2] as const;
  const sights = lenses.map((lens, k): Vec3 => rotate(rotations[k], unproject(lens, middle)));
  const [cx, cy] = middle.map((at, k) => at - focal * mean(sights.map((sight) => sight[k] / sight[2])));
  const projection = (offset: number): number[][] => [
    [focal, 0, cx, isSideBySide ? offset : 0],
    [0, focal, cy, isSideBySide ? 0 : offset],
    [0, 0, 1, 0],
  ];
  const disparityToDepth = [
    [1, 0, 0, -cx],
    [0, 1, 0, -cy],
    [0, 0, 0, focal],
    [0, 0, -1 / baseline, 0],
  ];
  return { rotations, projections: [projection(0), projection(focal * baseline)], disparityToDepth, isSideBySide };
}
