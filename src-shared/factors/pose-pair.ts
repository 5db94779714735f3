/** The noise of a camera pose that someone else's detector gave. It knows distance and tilt less well than bearing and roll. */
import { matrixFromMat3, propagate, identity, setBlock, zeros, type Matrix } from '@shared/geometry/matrix';
import type { Pose } from '@shared/geometry/pose';
import { skew } from '@shared/geometry/rotation';
import { toRadians } from '@shared/geometry/units';
import { norm, scale } from '@shared/geometry/vector';
import type { VariancePrior } from '@shared/optimize/graph';

/** A marker detector at half a metre. */
export const DETECTOR_VARIANCE_PRIORS: Record<string, VariancePrior> = {
  distance: { typical: 5e-4 ** 2, logDeviation: 4 },
  targetTurn: { typical: toRadians(0.05) ** 2, logDeviation: 4 },
  tilt: { typical: toRadians(0.1) ** 2, logDeviation: 4 },
};

export function detectorNoise({ translation }: Pose): Record<string, Matrix> {
  const along = scale(translation, 1 / (norm(translation) || 1));
  const distance = zeros(6, 3);
  const tilt = zeros(6, 3);
  along.forEach((value, axis) => (distance.data[3 * axis] = value));
  setBlock(tilt, 3, 0, matrixFromMat3(skew(along)));
  return { distance: propagate(distance, identity(3)), tilt: propagate(tilt, identity(3)) };
}
