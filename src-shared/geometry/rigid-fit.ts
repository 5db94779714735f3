/** The rigid transform that minimises Σ |to − (R from + t)|²: R is the rotation nearest to the cross-covariance. */
import { pose, type Pose } from './pose';
import { nearestRotation, rotate, type Mat3 } from './rotation';
import { centroid, subtract, type Vec3 } from './vector';

export function fitRigid<To extends string, From extends string>(
  from: readonly Vec3[],
  to: readonly Vec3[],
): Pose<To, From> {
  const fromCentre = centroid(from);
  const toCentre = centroid(to);
  const covariance: [...Mat3] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  from.forEach((point, i) => {
    const a = subtract(to[i], toCentre);
    const b = subtract(point, fromCentre);
    for (let k = 0; k < 9; k++) covariance[k] += a[Math.floor(k / 3)] * b[k % 3];
  });
  const rotation = nearestRotation(covariance);
  return pose(rotation, subtract(toCentre, rotate(rotation, fromCentre)));
}
