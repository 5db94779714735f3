/**
 * The depth camera against the board. Each view gives one pair, the mean of its readings and of the distances that the
 * colour image implies, because the readings of one view share their error:   reading − z = scale · z + bias + noise.
 * Flatness is what remains of a view's errors once a plane in the pixel is taken off.
 */
import { DEPTH_DEVIATIONS } from '@shared/factors/depth';
import { fitLeastSquares } from '@shared/optimize/least-squares';
import { invertPositiveDefinite } from '@shared/geometry/matrix';
import { mean, rms } from '@shared/geometry/statistics';

export interface DepthSample {
  u: number;
  v: number;
  /** Metres, by the board's pose. */
  z: number;
  reading: number;
}

export interface DepthCheck {
  /** A reading is (1 + scale) · distance + bias. */
  scale: number;
  biasMm: number;
  sigmaScale: number;
  sigmaBiasMm: number;
  /** Root mean square distance of the readings from a plane. */
  flatnessMm: number;
  /** Of each view, nearest first. */
  views: { distanceMm: number; errorMm: number }[];
}

const FEWEST_SAMPLES = 6;
/** No view's mean is taken to be better than this, in metres. */
const LEAST_NOISE = 2e-4;
/** Views all at one distance cannot tell scale from bias. Ten times a factory's error keeps both finite. */
const WIDEST = DEPTH_DEVIATIONS.map((deviation) => 10 * deviation);

function roughness(samples: readonly DepthSample[]): number {
  const offPlane = ([a, b, c]: Float64Array): number[] =>
    samples.map(({ u, v, z, reading }) => reading - z - a - b * u - c * v);
  return Math.sqrt(fitLeastSquares(offPlane, [0, 0, 0]).cost / (samples.length - 3));
}

/** `focalDeviation` is relative: the board's distance is known no better than the focal length. */
export function checkDepth(all: readonly (readonly DepthSample[])[], focalDeviation: number): DepthCheck | null {
  const views = all.filter(({ length }) => length >= FEWEST_SAMPLES);
  if (views.length < 3) return null;
  const means = views
    .map((samples) => ({
      z: mean(samples.map(({ z }) => z)),
      error: mean(samples.map(({ z, reading }) => reading - z)),
    }))
    .sort((a, b) => a.z - b.z);
  const misses = ([scale, bias]: Float64Array): number[] => means.map(({ z, error }) => scale * z + bias - error);
  const noise = Math.max(LEAST_NOISE, Math.sqrt(fitLeastSquares(misses, [0, 0]).cost / (means.length - 2)));
  const { parameters, information } = fitLeastSquares(
    (line) => [...misses(line).map((miss) => miss / noise), ...line.map((value, k) => value / WIDEST[k])],
    [0, 0],
  );
  const { data: covariance } = invertPositiveDefinite(information)!;
  return {
    scale: parameters[0],
    biasMm: 1000 * parameters[1],
    sigmaScale: Math.sqrt(covariance[0] + focalDeviation ** 2),
    sigmaBiasMm: 1000 * Math.sqrt(covariance[3]),
    flatnessMm: 1000 * rms(views.map(roughness)),
    views: means.map(({ z, error }) => ({ distanceMm: 1000 * z, errorMm: 1000 * error })),
  };
}
