/** What a robot's poses show of its kind. Only a robot that cannot turn its tool reports no turn at all, to the last digit. */
import type { Mat3 } from '@shared/geometry/rotation';

/** 3 for a gantry, 4 for a SCARA or a delta, and 6 for any robot that may be able to tilt its tool. */
export type Axes = 3 | 4 | 6;

const EXACT = 1e-9;

export function axesOf(poses: readonly { readonly rotation: Mat3 }[]): Axes {
  const keeps = (axis: number): boolean =>
    poses.every(({ rotation }) =>
      [0, 1, 2].every((k) => Math.abs(rotation[3 * axis + k] - Number(k === axis)) < EXACT),
    );
  return poses.length === 0 || !keeps(2) ? 6 : keeps(0) ? 3 : 4;
}
