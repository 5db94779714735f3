/**
 * Undistortion with no iteration, by the inverse model of Heikkilä and Silvén (1997). With (x, y) the distorted point
 * over the focal length and r² = x² + y²:
 *   x₀ = (x + x (a₁ r² + a₂ r⁴) + 2 a₃ x y + a₄ (r² + 2 x²)) / G
 *   y₀ = (y + y (a₁ r² + a₂ r⁴) + a₃ (r² + 2 y²) + 2 a₄ x y) / G          G = (a₅ r² + a₆ x + a₇ y + a₈) r² + 1
 * Multiplied by G it is linear in a, and is fitted so on a grid over the image.
 */
import { solveLinearLeastSquares } from '@shared/optimize/least-squares';
import { identity, matrixFromRows, rowsFromMatrix, scaleMatrix } from '@shared/geometry/matrix';
import type { Vec2 } from '@shared/geometry/vector';
import { project, unproject, type Intrinsics } from './intrinsics';

export interface InverseLens {
  /** a₁ to a₈. */
  coefficients: number[];
  /** The most that it differs from exact undistortion, wherever the lens model has an inverse. */
  worstPx: number;
}

const GRID = 24;
/** Without distortion, a₁ cancels a₈ and a₂ cancels a₅. This keeps them at zero then. */
const RIDGE = 1e-7;

const distorted = ({ fx, fy, cx, cy }: Intrinsics, [u, v]: Vec2): Vec2 => [(u - cx) / fx, (v - cy) / fy];

/** The ray (x₀, y₀, 1) of a pixel. */
export function undistort(camera: Intrinsics, a: readonly number[], pixel: Vec2): Vec2 {
  const [x, y] = distorted(camera, pixel);
  const r2 = x * x + y * y;
  const radial = 1 + r2 * (a[0] + a[1] * r2);
  const divisor = (a[4] * r2 + a[5] * x + a[6] * y + a[7]) * r2 + 1;
  return [
    (x * radial + 2 * a[2] * x * y + a[3] * (r2 + 2 * x * x)) / divisor,
    (y * radial + a[2] * (r2 + 2 * y * y) + 2 * a[3] * x * y) / divisor,
  ];
}

export function fitInverseLens(camera: Intrinsics): InverseLens {
  const samples = Array.from({ length: (GRID + 1) ** 2 }, (_, i) => {
    const column = i % (GRID + 1);
    const row = Math.floor(i / (GRID + 1));
    const pixel: Vec2 = [(column * (camera.width - 1)) / GRID, (row * (camera.height - 1)) / GRID];
    return { pixel, ray: unproject(camera, pixel) };
  }).filter(({ pixel, ray }) => project(camera, ray).every((value, axis) => Math.abs(value - pixel[axis]) < 1e-3));
  const rows = samples.flatMap(({ pixel, ray }) => {
    const [x, y] = distorted(camera, pixel);
    const r2 = x * x + y * y;
    const divisor = (ideal: number): number[] => [r2, x, y, 1].map((term) => -ideal * term * r2);
    return [
      { terms: [x * r2, x * r2 * r2, 2 * x * y, r2 + 2 * x * x, ...divisor(ray[0])], change: ray[0] - x },
      { terms: [y * r2, y * r2 * r2, r2 + 2 * y * y, 2 * x * y, ...divisor(ray[1])], change: ray[1] - y },
    ];
  });
  rows.push(...rowsFromMatrix(scaleMatrix(identity(8), RIDGE * GRID)).map((terms) => ({ terms, change: 0 })));
  const fitted = solveLinearLeastSquares(
    matrixFromRows(rows.map(({ terms }) => terms)),
    rows.map(({ change }) => change),
  );
  const coefficients = [...(fitted ?? new Float64Array(8))];
  const misses = samples.map(({ pixel, ray }) => {
    const [x, y] = undistort(camera, coefficients, pixel);
    return Math.hypot(camera.fx * (x - ray[0]), camera.fy * (y - ray[1]));
  });
  return { coefficients, worstPx: Math.max(...misses) };
}
