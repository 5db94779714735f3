/** Reads the white squares of a lattice of corners, where a ChArUco board has its markers. */
import type { Image } from '@shared/camera/image';
import { thinned } from '@shared/lists';
import { sumOfSquares } from '@shared/optimize/least-squares';
import { mean, median } from '@shared/geometry/statistics';
import { IndexGrid } from '@main/vision/grid/index-grid';
import { STEPS, type Frame, type Lattice } from '@main/vision/grid/lattice';
import { greyInFrame } from '@main/vision/grid/pixels';

/** (i, j) is its centre, halfway between indices. */
export interface Square {
  readonly i: number;
  readonly j: number;
  readonly frame: Frame;
}

/** Those that touch the `corners`. */
export function whiteSquares(lattice: Lattice, corners: readonly { i: number; j: number }[] = lattice.nodes): Square[] {
  const squares: Square[] = [];
  const tried = new IndexGrid<boolean>();
  for (const node of corners) {
    const odd = (node.i + node.j) & 1;
    for (let after = 0; after < 2; after++) {
      const left = node.i - 1 + after;
      const top = node.j - 1 + (after ^ odd);
      if (tried.get(left, top)) continue;
      tried.set(left, top, true);
      const frame = lattice.frameAt(left + 0.5, top + 0.5);
      if (frame) squares.push({ i: left + 0.5, j: top + 0.5, frame });
    }
  }
  return squares;
}

/** Less their mean and scaled to length 1, so that a dot product is a correlation. */
export function standardised(values: readonly number[]): number[] {
  const centre = mean(values);
  const centred = values.map((value) => value - centre);
  const length = Math.sqrt(sumOfSquares(centred));
  return centred.map((value) => value / length);
}

/** The inner cells, row by row, of a marker `side` cells across that fills `share` of the square's width. */
export function readCells(grey: Image, { frame }: Square, share: number, side: number): number[] {
  const cell = share / (side + 2);
  const middle = (side - 1) / 2;
  const levels: number[] = [];
  for (let k = 0; k < side * side; k++) {
    levels[k] = greyInFrame(grey, frame, ((k % side) - middle) * cell, (Math.floor(k / side) - middle) * cell);
  }
  return standardised(levels);
}

const PROFILE_STEP = 0.01;
const SQUARES_IN_PROFILE = 60;

/** The markers' width over the squares', from where grey first falls on the way in. Undefined for empty squares. */
export function measureMarkerShare(grey: Image, squares: readonly Square[], contrast: number): number | undefined {
  const sample = thinned(squares, SQUARES_IN_PROFILE);
  const levelAt = (out: number): number => {
    let total = 0;
    let count = 0;
    for (const { frame } of sample) {
      for (const step of STEPS) {
        const level = greyInFrame(grey, frame, step[0] * out, step[1] * out);
        if (Number.isNaN(level)) continue;
        total += level;
        count++;
      }
    }
    return total / count;
  };
  const profile = Array.from({ length: 40 }, (_, k) => levelAt(0.5 - k * PROFILE_STEP));
  const peak = profile.findIndex(
    (level, k) => level - Math.min(...profile.slice(k, k + 8)) > 0.2 * contrast && level >= profile[k + 1],
  );
  if (peak < 0) return undefined;
  const half = median([profile[peak], Math.min(...profile.slice(peak))]);
  const k = profile.findIndex((level, index) => index > peak && level < half);
  return 1 - 2 * PROFILE_STEP * (k - (half - profile[k]) / (profile[k - 1] - profile[k]));
}
