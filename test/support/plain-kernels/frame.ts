import { solvePositiveDefinite, zeros } from '@shared/geometry/matrix';
import type { Frame, LatticeNode } from '@main/vision/grid/lattice';

const normal = zeros(8);
const right = new Float64Array(8);

/** Weighted linear least squares on (u, v) (1 + tilt · (s, t)) = origin + A (s, t), about the first node. */
export function fitFrame(nodes: readonly LatticeNode[], i: number, j: number): Frame | undefined {
  const n = normal.data.fill(0);
  right.fill(0);
  const { x: x0, y: y0 } = nodes[0];
  for (const node of nodes) {
    const s = node.i - i;
    const t = node.j - j;
    const u = node.x - x0;
    const v = node.y - y0;
    const weight = 1 / (1 + s * s + t * t) ** 2;
    for (let row = 0; row < 3; row++) {
      const term = weight * (row === 0 ? 1 : row === 1 ? s : t);
      n[8 * row] += term;
      n[8 * row + 1] += term * s;
      n[8 * row + 2] += term * t;
      n[48 + row] -= term * u * s;
      n[51 + row] -= term * v * s;
      n[56 + row] -= term * u * t;
      n[59 + row] -= term * v * t;
      right[row] += term * u;
      right[3 + row] += term * v;
    }
    const square = weight * (u * u + v * v);
    n[54] += square * s * s;
    n[62] += square * s * t;
    n[63] += square * t * t;
    right[6] -= square * s;
    right[7] -= square * t;
  }
  if (n[0] * (n[9] * n[18] - n[17] ** 2) - n[9] * n[16] ** 2 - n[18] * n[8] ** 2 + 2 * n[8] * n[16] * n[17] < 1e-12) {
    return undefined;
  }
  for (let row = 0; row < 3; row++) for (let col = 0; col < 3; col++) n[27 + 8 * row + col] = n[8 * row + col];
  // Where the nodes leave the tilt open, take none.
  const prior = 1e-5 * (n[54] + n[63]);
  n[54] += prior;
  n[63] += prior;
  const h = solvePositiveDefinite(normal, right);
  if (!h) return undefined;
  return {
    x: x0 + h[0],
    y: y0 + h[3],
    a: [h[1] - h[0] * h[6], h[4] - h[3] * h[6]],
    b: [h[2] - h[0] * h[7], h[5] - h[3] * h[7]],
    tilt: [h[6], h[7]],
  };
}
