/** What a depth camera reads for a point at true depth z:   (1 + scale) z + bias. */
import type { Manifold } from '@shared/optimize/variable';

export interface DepthError {
  readonly scale: number;
  /** Metres. */
  readonly bias: number;
}

/** One standard deviation of a factory-calibrated stereo camera's error. */
export const DEPTH_ERROR_PRIOR: DepthError = { scale: 0.015, bias: 0.003 };
/** The same, in the order of `depthVariable`. */
export const DEPTH_DEVIATIONS: readonly number[] = [DEPTH_ERROR_PRIOR.scale, DEPTH_ERROR_PRIOR.bias];

/** Its derivatives are 1 + scale by z, z by the scale, and 1 by the bias. */
export const predictDepth = ({ scale, bias }: DepthError, z: number): number => (1 + scale) * z + bias;

export const TRUE_DEPTH: DepthError = { scale: 0, bias: 0 };

/** A depth image's errors are smooth, so one view of a target holds no more independent readings than this. */
export const DEPTH_READINGS = 8;

export function depthVariable(): Manifold<DepthError> {
  return {
    size: 2,
    initial: TRUE_DEPTH,
    retract: ({ scale, bias }, change, offset) => ({ scale: scale + change[offset], bias: bias + change[offset + 1] }),
    local: (value, origin) => [value.scale - origin.scale, value.bias - origin.bias],
  };
}
