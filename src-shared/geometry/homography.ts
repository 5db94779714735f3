/** Plane-to-plane projective maps, fitted by the normalised direct linear transform. */
import { matrixFromRows, multiply, symmetricEigen, transpose } from './matrix';
import { invert3, multiply3, type Mat3 } from './rotation';
import { vec3At, type Vec2 } from './vector';

export function applyHomography(h: Mat3, [x, y]: Vec2): Vec2 {
  const w = h[6] * x + h[7] * y + h[8];
  return [(h[0] * x + h[1] * y + h[2]) / w, (h[3] * x + h[4] * y + h[5]) / w];
}

function normaliser(points: readonly Vec2[]): Mat3 {
  const meanOf = (value: (point: Vec2) => number): number =>
    points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const cx = meanOf((point) => point[0]);
  const cy = meanOf((point) => point[1]);
  const k = 1 / Math.sqrt(meanOf(([x, y]) => (x - cx) ** 2 + (y - cy) ** 2));
  return [k, 0, -k * cx, 0, k, -k * cy, 0, 0, 1];
}

/** Maps `from` onto `to`. Undefined if the points do not determine it: fewer than four, or in a line. */
export function fitHomography(from: readonly Vec2[], to: readonly Vec2[]): Mat3 | undefined {
  if (from.length < 4) return undefined;
  const source = normaliser(from);
  const target = normaliser(to);
  const equations = matrixFromRows(
    from.flatMap((point, i) => {
      const [x, y] = applyHomography(source, point);
      const [u, v] = applyHomography(target, to[i]);
      return [
        [x, y, 1, 0, 0, 0, -u * x, -u * y, -u],
        [0, 0, 0, x, y, 1, -v * x, -v * y, -v],
      ];
    }),
  );
  const { values, vectors } = symmetricEigen(multiply(transpose(equations), equations));
  if (!(values[1] > 1e-10 * values[8])) return undefined;
  const fitted: Mat3 = [...vec3At(vectors[0]), ...vec3At(vectors[0], 3), ...vec3At(vectors[0], 6)];
  return multiply3(invert3(target), multiply3(fitted, source));
}
