/** What a calibration from points is given. Lengths are in metres. */
import { InputError } from '@shared/errors';
import type { Vec2, Vec3 } from '@shared/geometry/vector';
import type { FlangePose } from '@shared/robot/arm';
import type { Setup } from '@shared/robot/setup';

export const POINT_KINDS = ['touched', 'ball', 'plane', 'tip'] as const;
export type PointKind = (typeof POINT_KINDS)[number];

/** A 3D camera saw the tool's tip (`touched`), or one ball whose place is not known. */
export interface SeenPoints {
  readonly kind: 'touched' | 'ball';
  readonly baseFromFlange: readonly FlangePose[];
  readonly inCamera: readonly Vec3[];
}

/** Pixels, each with the robot's position that touched it. Only its translation counts. */
export interface PlanePoints {
  readonly kind: 'plane';
  readonly baseFromFlange: readonly FlangePose[];
  readonly pixels: readonly Vec2[];
  readonly hasHeight: boolean;
}

/** Poses in which a pointer's tip stood on one fixed point. */
export interface TipPoses {
  readonly kind: 'tip';
  readonly baseFromFlange: readonly FlangePose[];
}

export type PointSet = SeenPoints | PlanePoints | TipPoses;

export const POINT_KIND_NAMES: Record<PointKind, string> = {
  touched: 'Touched points, seen by a 3D camera',
  ball: "A ball's centre, seen from several poses",
  plane: 'Pixels with the positions that touched them',
  tip: 'Poses with a pointer on one spot (TCP)',
};

export function checkSetup(kind: PointKind, setup: Setup): void {
  if (kind !== 'touched' || setup === 'eye-to-hand') return;
  throw new InputError(
    "Touched points give the camera's place in the robot's base frame, so they are for a fixed camera.",
    "Say that the camera is fixed (--setup eye-to-hand). For a camera that the robot carries, give the robot's whole poses, with one ball or mark seen from each.",
  );
}
