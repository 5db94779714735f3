/**
 * A corner looks the same after a half turn, so whatever the lens and the sensor do to one edge they do to its opposite.
 * What is left between the two is noise, and it is the same noise that moves the corner. The corner's distance from
 * each of its lines has the variance of the mean of two edges; the covariance follows from the angle between the lines.
 */
import type { ImagePoint } from '@shared/targets/detection';
import { cross2 } from '@main/vision/grid/lattice';
import { pooledVariances } from '@main/vision/grid/noise';
import type { Corner } from './corner';

/** What sampling by pixels leaves in a perfect image. */
const FLOOR_PX = 0.003;
/** The same for a sharp edge along a row of pixels, where every scan errs alike. */
const ALIGNED_PX = 0.015;
/** The spread of such an edge, in px². */
const SHARP_SPREAD = 0.6;
/** A corner whose edges differ in contrast seems moved by about this share of their blur, times the relative difference. */
const UNEVEN_LIGHT = 0.2;

function noiseOf({ edges }: Corner): number {
  let total = 0;
  for (let first = 0; first < 4; first += 2) {
    for (let k = 0; k < 3; k++) total += (edges[first].winding[k] + edges[first + 1].winding[k]) ** 2;
  }
  return total / 12;
}

function varianceAcross({ edges, axes, lengths }: Corner, axis: 0 | 1, noise: number): number {
  const one = edges[2 * axis];
  const opposite = edges[2 * axis + 1];
  const spread = Math.max(SHARP_SPREAD, (one.spread + opposite.spread) / 2);
  const rowsCrossed = 2 * lengths[axis] * Math.min(Math.abs(axes[axis][0]), Math.abs(axes[axis][1]));
  const aligned = (ALIGNED_PX * (SHARP_SPREAD / spread) ** 2) / (1 + rowsCrossed ** 2);
  const imbalance = (first: number): number =>
    (edges[first].contrast - edges[first + 1].contrast) / (edges[first].contrast + edges[first + 1].contrast);
  const lighting = UNEVEN_LIGHT ** 2 * spread * (imbalance(0) ** 2 + imbalance(2) ** 2);
  return (noise * (one.leverage + opposite.leverage)) / 4 + lighting + aligned ** 2 + FLOOR_PX ** 2;
}

export function covariancesOf(corners: readonly Corner[]): ImagePoint['covariance'][] {
  const noises = pooledVariances(corners.map(noiseOf));
  return corners.map((corner, index) => {
    const [a, b] = corner.axes;
    const acrossA = varianceAcross(corner, 0, noises[index]) / cross2(a, b) ** 2;
    const acrossB = varianceAcross(corner, 1, noises[index]) / cross2(a, b) ** 2;
    const entry = (row: 0 | 1, col: 0 | 1): number => acrossA * b[row] * b[col] + acrossB * a[row] * a[col];
    return [
      [entry(0, 0), entry(0, 1)],
      [entry(0, 1), entry(1, 1)],
    ];
  });
}
