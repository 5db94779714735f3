export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;
export const rms = (values: readonly number[]): number => Math.sqrt(mean(values.map((value) => value * value)));

/** Making a typed array takes longer than sorting a short one, so one of each length is kept. */
const shortLists: Float64Array[] = [];
const SHORT_LIST = 64;

/** Linear between neighbours. NaN for no values. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  const { length } = values;
  const sorted = length < SHORT_LIST ? (shortLists[length] ??= new Float64Array(length)) : new Float64Array(length);
  sorted.set(values);
  sorted.sort();
  const position = fraction * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  const above = sorted[Math.ceil(position)];
  return below === above && below !== undefined ? below : below + (above - below) * (position % 1);
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

/** The standard deviation of Gaussian values, read from their median absolute deviation. */
export function robustDeviation(values: readonly number[]): number {
  const middle = median(values);
  return 1.4826 * median(values.map((value) => Math.abs(value - middle)));
}

/** P(χ² ≤ x) for whole degrees of freedom, by the series of the lower incomplete gamma function. */
export function chiSquareProbability(x: number, degrees: number): number {
  if (x <= 0) return 0;
  if (x > degrees + 15 * Math.sqrt(degrees) + 80) return 1;
  const shape = degrees / 2;
  let logGamma = degrees % 2 ? Math.log(Math.PI) / 2 : 0;
  for (let k = shape; k > 0; k--) logGamma += Math.log(k);
  let series = 0;
  for (let term = 1, k = shape + 1; term > 1e-16 * series; term *= x / 2 / k++) series += term;
  return Math.min(1, series * Math.exp(shape * Math.log(x / 2) - x / 2 - logGamma));
}

/** By bisection: keep the answer rather than asking in an inner loop. */
export function chiSquareQuantile(probability: number, degrees: number): number {
  let low = 0;
  let high = degrees + 15 * Math.sqrt(degrees) + 80;
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (chiSquareProbability(middle, degrees) < probability) low = middle;
    else high = middle;
  }
  return high;
}

/** The first of equals. −1 for no values. */
export function indexOfLeast(values: readonly number[]): number {
  return values.reduce(
    (best, value, i) => (best < 0 || value < values[best] || Number.isNaN(values[best]) ? i : best),
    -1,
  );
}
