/** The homography from a board into the image, near one place on the board. */
import { REPLY, Span } from './memory';

/** s, t, u and v of each node, for up to nine by nine of them. */
export const NODES = changetype<Span<f64>>(memory.data(81 * 4 * sizeof<f64>(), 16));

const SIZE = 8;
const n = changetype<Span<f64>>(memory.data(SIZE * SIZE * sizeof<f64>(), 16));
const h = changetype<Span<f64>>(memory.data(SIZE * sizeof<f64>(), 16));

/** By Cholesky, in place, from the lower triangle. */
function solve(): bool {
  for (let i = 0; i < SIZE; i++) {
    const row = n.from(i * SIZE);
    for (let j = 0; j <= i; j++) {
      const earlier = n.from(j * SIZE);
      let sum = row[j];
      for (let k = 0; k < j; k++) sum -= row[k] * earlier[k];
      if (j < i) row[j] = sum / earlier[j];
      else if (sum > 0) row[i] = sqrt(sum);
      else return false;
    }
    for (let k = 0; k < i; k++) h[i] -= row[k] * h[k];
    h[i] /= row[i];
  }
  for (let i = SIZE - 1; i >= 0; i--) {
    for (let k = i + 1; k < SIZE; k++) h[i] -= n[k * SIZE + i] * h[k];
    h[i] /= n[i * SIZE + i];
  }
  return true;
}

/**
 * Weighted linear least squares on (u, v) (1 + tilt · (s, t)) = origin + A (s, t), about the first node.
 * REPLY has the origin, the two axes and the tilt.
 */
export function fitFrame(count: i32): bool {
  memory.fill(n.addressOf(0), 0, SIZE * SIZE * sizeof<f64>());
  memory.fill(h.addressOf(0), 0, SIZE * sizeof<f64>());
  const x0 = NODES[2];
  const y0 = NODES[3];
  for (let at = 0; at < 4 * count; at += 4) {
    const s = NODES[at];
    const t = NODES[at + 1];
    const u = NODES[at + 2] - x0;
    const v = NODES[at + 3] - y0;
    const distance = 1 + s * s + t * t;
    const weight = 1 / (distance * distance);
    for (let row = 0; row < 3; row++) {
      const term = weight * (row === 0 ? 1 : row === 1 ? s : t);
      n[8 * row] += term;
      n[8 * row + 1] += term * s;
      n[8 * row + 2] += term * t;
      n[48 + row] -= term * u * s;
      n[51 + row] -= term * v * s;
      n[56 + row] -= term * u * t;
      n[59 + row] -= term * v * t;
      h[row] += term * u;
      h[3 + row] += term * v;
    }
    const square = weight * (u * u + v * v);
    n[54] += square * s * s;
    n[62] += square * s * t;
    n[63] += square * t * t;
    h[6] -= square * s;
    h[7] -= square * t;
  }
  const spread = n[0] * (n[9] * n[18] - n[17] * n[17]) - n[9] * n[16] * n[16] - n[18] * n[8] * n[8];
  if (spread + 2 * n[8] * n[16] * n[17] < 1e-12) return false;
  for (let row = 0; row < 3; row++) for (let col = 0; col < 3; col++) n[27 + 8 * row + col] = n[8 * row + col];
  // Where the nodes leave the tilt open, take none.
  const prior = 1e-5 * (n[54] + n[63]);
  n[54] += prior;
  n[63] += prior;
  if (!solve()) return false;
  REPLY[0] = x0 + h[0];
  REPLY[1] = y0 + h[3];
  REPLY[2] = h[1] - h[0] * h[6];
  REPLY[3] = h[4] - h[3] * h[6];
  REPLY[4] = h[2] - h[0] * h[7];
  REPLY[5] = h[5] - h[3] * h[7];
  REPLY[6] = h[6];
  REPLY[7] = h[7];
  return true;
}
