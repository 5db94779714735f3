import { matrixFromRows, multiply, symmetricEigen, transpose } from './matrix';
import { centroid, subtract, type Vec3 } from './vector';

/** The root mean square extent of the points along each of their principal axes, least first. */
export function spreadsOf(points: readonly Vec3[]): number[] {
  const middle = centroid(points);
  const offsets = matrixFromRows(points.map((point) => subtract(point, middle)));
  const { values } = symmetricEigen(multiply(transpose(offsets), offsets));
  return values.map((value) => Math.sqrt(Math.max(0, value) / points.length));
}
