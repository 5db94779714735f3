/**
 * How noisy the images really are, as factors on the variances that the detector stated.
 *
 * Each view has its own level, drawn towards the common one. A point keeps its full weight out to three deviations
 * and loses it quickly beyond, so that Gaussian noise costs no efficiency and a stray point has no say.
 * Neighbouring points err together (an unmodelled lens, uneven light, a wavy print). Such errors do not average out,
 * so the level is raised by how much more the sums over patches of the image scatter than independent errors would.
 */
import { dcsLoss } from '@shared/optimize/losses';
import { median, sum } from '@shared/geometry/statistics';
import type { ImagePoint } from '@shared/targets/detection';
import { DEPTH_READINGS } from './depth';

/** Predicted less measured, in the deviations that the detector stated. */
export interface ImageResiduals {
  /** Two for each point. */
  readonly pixels: Float64Array;
  /** NaN for a point without depth. */
  readonly depths: Float64Array;
  /** In pixels. */
  readonly distances: Float64Array;
}

export interface ImageNoise {
  /** For each view. */
  readonly pixels: readonly number[];
  readonly common: number;
  /** At least 1. */
  readonly correlation: number;
  readonly depth: number;
  /** The degrees of freedom behind `common`. */
  readonly freedom: number;
  /** For each view, whether no pose fits its points, as when they are numbered wrongly. */
  readonly unfit: readonly boolean[];
}

const FULL_WEIGHT = 9;
/** The common level counts in a view's own as this many measurements. */
const POOLING = 30;
/** The detector's word counts in the common level as this many. */
const DETECTOR_SAY = 2;
const LOWEST_LEVEL = 1e-3;
const PATCHES_ACROSS = 3;
/** An image is unfit beyond both this many times the common level and this median residual. */
const UNFIT = { level: 50, pixels: 1.5 };

const { weight: weightAt, cost: lossAt } = dcsLoss(FULL_WEIGHT);

function pixelSquares({ pixels }: ImageResiduals): Float64Array {
  const squares = new Float64Array(pixels.length / 2);
  for (let i = 0; i < squares.length; i++) squares[i] = pixels[2 * i] ** 2 + pixels[2 * i + 1] ** 2;
  return squares;
}

function depthSquares({ depths }: ImageResiduals): Float64Array {
  const squares: number[] = [];
  for (let i = 0; i < depths.length; i++) if (Number.isFinite(depths[i])) squares.push(depths[i] ** 2);
  return Float64Array.from(squares);
}

const depthSharing = (residuals: ImageResiduals): number =>
  Math.max(1, depthSquares(residuals).length / DEPTH_READINGS);

function totalLoss(squares: Float64Array, level: number): number {
  let total = 0;
  for (let i = 0; i < squares.length; i++) total += lossAt(squares[i] / level);
  return total;
}

export function pixelWeights(
  residuals: ImageResiduals,
  { pixels, correlation }: ImageNoise,
  view: number,
): Float64Array {
  const weights = pixelSquares(residuals);
  for (let i = 0; i < weights.length; i++)
    weights[i] = weightAt(weights[i] / pixels[view]) / (pixels[view] * correlation);
  return weights;
}

export function depthWeights(residuals: ImageResiduals, { depth }: ImageNoise): Float64Array {
  const sharing = depthSharing(residuals);
  return residuals.depths.map((residual) => weightAt((residual * residual) / depth) / (depth * sharing));
}

export const pixelCost = (residuals: ImageResiduals, noise: ImageNoise, view: number): number =>
  totalLoss(pixelSquares(residuals), noise.pixels[view]) / noise.correlation;

export const depthCost = (residuals: ImageResiduals, noise: ImageNoise): number =>
  totalLoss(depthSquares(residuals), noise.depth) / depthSharing(residuals);

/** Root mean square distance in pixels, without the stray points. */
export function rmsPixels(residuals: ImageResiduals, noise: ImageNoise, view: number): number {
  const weights = pixelSquares(residuals).map((squared) => weightAt(squared / noise.pixels[view]));
  const energy = weights.reduce((total, weight, i) => total + weight * residuals.distances[i] ** 2, 0);
  return Math.sqrt(energy / weights.reduce((total, weight) => total + weight, 0));
}

function weighedSums(squares: Float64Array, level: number): { energy: number; count: number } {
  let energy = 0;
  let count = 0;
  for (let i = 0; i < squares.length; i++) {
    const weight = weightAt(squares[i] / level);
    energy += weight * squares[i];
    count += weight;
  }
  return { energy, count };
}

/** Lists of the points' indices, in a grid of equal counts. None if the points are too few to tell. */
export function imagePatches(points: readonly ImagePoint[]): number[][] {
  if (points.length < 2 * PATCHES_ACROSS ** 2) return [];
  const split = (indices: number[], axis: 'u' | 'v'): number[][] => {
    const sorted = [...indices].sort((a, b) => points[a][axis] - points[b][axis]);
    const edge = (part: number): number => Math.round((part * sorted.length) / PATCHES_ACROSS);
    return Array.from({ length: PATCHES_ACROSS }, (_, part) => sorted.slice(edge(part), edge(part + 1)));
  };
  return split([...points.keys()], 'u').flatMap((strip) => split(strip, 'v'));
}

export interface SeenImage {
  readonly residuals: ImageResiduals;
  readonly patches: readonly number[][];
  /** How many of the view's measurements the fit has used up. */
  readonly leverage: number;
}

function correlationOf(images: readonly SeenImage[], levels: readonly number[]): number {
  let energy = 0;
  let freedom = 0;
  images.forEach(({ residuals: { pixels }, patches, leverage }, view) => {
    for (const patch of patches) {
      let u = 0;
      let v = 0;
      for (const i of patch) {
        const weight = weightAt((pixels[2 * i] ** 2 + pixels[2 * i + 1] ** 2) / levels[view]);
        u += weight * pixels[2 * i];
        v += weight * pixels[2 * i + 1];
      }
      energy += (u * u + v * v) / (patch.length * levels[view]);
    }
    if (patches.length > 0) freedom += 2 * patches.length - Math.min(6, leverage);
  });
  // Less two deviations of the estimate, so that chance alone does not raise it.
  return freedom > 0 ? Math.max(1, (energy / freedom) * (1 - 2 * Math.sqrt(2 / freedom))) : 1;
}

function depthLevel(images: readonly SeenImage[]): number {
  const squares = Float64Array.from(images.flatMap(({ residuals }) => [...depthSquares(residuals)]));
  if (squares.length === 0) return 1;
  const { energy, count } = weighedSums(squares, Math.max(median(squares) / 0.455, LOWEST_LEVEL));
  return (energy + DETECTOR_SAY) / (Math.max(count - 2, 0) + DETECTOR_SAY);
}

export function estimateImageNoise(images: readonly SeenImage[]): ImageNoise {
  const squares = images.map(({ residuals }) => pixelSquares(residuals));
  const rough = squares.map((each, view) => {
    const kept = Math.max(0.2, 1 - images[view].leverage / (2 * each.length));
    return median(each) / (1.386 * kept);
  });
  const typical = Math.max(median(rough), LOWEST_LEVEL);
  const sums = squares.map((each, view) => {
    const { energy, count } = weighedSums(each, Math.max(typical, rough[view]));
    return { energy, freedom: Math.max(2 * count - images[view].leverage, 0.01) };
  });
  const ordinary = sums.filter((_, view) => rough[view] <= 25 * typical);
  const freedom = sum(ordinary.map((each) => each.freedom));
  const measured = Math.max(sum(ordinary.map((each) => each.energy)) / freedom, LOWEST_LEVEL);
  const common = measured ** (freedom / (freedom + DETECTOR_SAY));
  const pixels = sums.map((each) => (POOLING * common + each.energy) / (POOLING + each.freedom));
  const unfit = images.map(
    ({ residuals }, view) => rough[view] > UNFIT.level * common && median(residuals.distances) > UNFIT.pixels,
  );
  return { pixels, common, freedom, unfit, correlation: correlationOf(images, pixels), depth: depthLevel(images) };
}
