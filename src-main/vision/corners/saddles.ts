/** Places that look like a chessboard corner. */
import type { Vec2 } from '@shared/geometry/vector';
import { toFullSize, type Level } from '@main/vision/grid/pixels';
import { kernelsOn } from '@main/vision/kernels/kernels';

export interface Saddle {
  readonly x: number;
  readonly y: number;
  /** Unit vectors along the two edges. Turning clockwise from the first to the second sweeps a white square. */
  readonly edges: readonly [Vec2, Vec2];
  readonly strength: number;
}

const direction = (angle: number): Vec2 => [Math.cos(angle), Math.sin(angle)];

export function findSaddles(level: Level): Saddle[] {
  const own = kernelsOn(level.image);
  const found = own.doubles(own.call.findSaddles(), 5 * own.reply[0]);
  const saddles: Saddle[] = [];
  for (let at = 0; at < found.length; at += 5) {
    saddles.push({
      x: toFullSize(level, found[at]),
      y: toFullSize(level, found[at + 1]),
      strength: found[at + 2],
      edges: [direction(found[at + 3]), direction(found[at + 4])],
    });
  }
  return saddles;
}
