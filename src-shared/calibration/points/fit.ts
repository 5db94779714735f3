/**
 * What every calibration from points shares: a start that most points agree with, and the graph of one factor for each.
 * Points are few, so the noise is itself uncertain, and every limit is read from Fisher's F and not from χ².
 */
import { bound95 } from '@shared/calibration/locating';
import { MEASURED_OFFSET } from '@shared/calibration/observability';
import { fisherQuantile } from '@shared/geometry/fisher';
import {
  addMatrices,
  innerProduct,
  matrixFromRows,
  propagate,
  scaleMatrix,
  setBlock,
  squaredMahalanobis,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { chiSquareQuantile, rms, sum } from '@shared/geometry/statistics';
import { dot, scale, type Vec3 } from '@shared/geometry/vector';
import { range } from '@shared/lists';
import { whitenedFactor, type Graph, type HessianFactor, type VariancePrior } from '@shared/optimize/graph';
import { covarianceAmong, optimise, type Optimum } from '@shared/optimize/optimise';
import { ransac } from '@shared/optimize/ransac';
import type { Values, Variable } from '@shared/optimize/variable';
import { covarianceOf, leaveOneOut } from '@shared/optimize/variance-components';

/** A closed form for a model that `sampleSize` items determine. */
export interface ClosedForm<Item, Model> {
  readonly sampleSize: number;
  fit(items: readonly Item[]): Model;
  /** Metres. */
  missOf(model: Model, item: Item): number;
}

export interface Consensus<Model> {
  readonly model: Model;
  /** The largest miss among the majority of the items. */
  readonly miss: number;
  /** For each item: whether it is beyond doubt. */
  readonly trusted: readonly boolean[];
}

const TRUSTED = 2.5;

/** Least quantile of squares. The quantile lies above the median, since a sample fits itself. */
export function consensusOf<Item, Model>(
  items: readonly Item[],
  { sampleSize, fit, missOf }: ClosedForm<Item, Model>,
  trials = 60,
): Consensus<Model> {
  const majority = Math.min(items.length, Math.ceil((items.length + sampleSize) / 2));
  const missesOf = (model: Model): number[] =>
    items.map((item) => missOf(model, item)).map((miss) => (miss >= 0 ? miss : Infinity));
  const cost = (model: Model): number => missesOf(model).sort((a, b) => a - b)[majority - 1];
  const model = ransac(items, {
    sampleSize,
    fit,
    cost,
    initial: fit(items),
    trials: majority < items.length ? trials : 0,
  });
  const miss = cost(model);
  return { model, miss, trusted: missesOf(model).map((each) => each <= TRUSTED * miss) };
}

/** All factors have the same variables. `sources` are those of their noise. */
export interface PointGraph extends Omit<Graph, 'variancePriors' | 'outlierLimit'> {
  readonly sources: Readonly<Record<string, VariancePrior>>;
}

export interface PointFit extends Optimum {
  /** For each factor of the whole graph. */
  readonly used: readonly boolean[];
  /** Metres: how far the fit to the other points misses each. NaN where they do not predict it. */
  readonly heldOut: readonly number[];
  /** The degrees of freedom behind the level of noise. */
  readonly degrees: number;
}

/** Metres. */
const NEGLIGIBLE = 2e-5;
/** The chance that a sound set of points loses one. */
const FALSE_ALARM = 0.005;

const lengthOf = (residual: ArrayLike<number>): number => Math.sqrt(innerProduct(residual, residual));

/** Throws a SingularError if the points that are `used` determine no fit. */
export function fitChosen({ sources, ...graph }: PointGraph, values: Values, used: readonly boolean[]): PointFit {
  const factors = graph.factors.filter((_, k) => used[k]);
  const scatter =
    Math.max(NEGLIGIBLE, rms(factors.map((factor) => lengthOf(factor.linearise(values)!.residual)))) ** 2 / 3;
  const variances = Object.fromEntries(
    Object.entries(sources).map(([name, { typical }]) => [name, (typical * scatter) / sources.scatter.typical]),
  );
  const optimum = optimise(
    { ...graph, factors, variancePriors: () => sources },
    { values, variances },
    { tolerance: 0.03 },
  );
  let place = 0;
  const heldOut = graph.factors.map((factor, k) => {
    const left = used[k] ? leaveOneOut(optimum.fits[place++]!) : factor.linearise(optimum.values);
    return left ? lengthOf(left.residual) : NaN;
  });
  const degrees = sum(optimum.fits.map((fit) => innerProduct(fit!.redundancy.data, fit!.covariance.data)));
  return { ...optimum, used, heldOut, degrees };
}

/** From the trusted points, takes in each other that their fit predicts well enough, until none is left to take. */
export function fitPoints(graph: PointGraph, values: Values, trusted: readonly boolean[]): PointFit {
  const fit = fitChosen(graph, values, trusted);
  const covariance = covarianceAmong(fit, graph.factors[0].variables);
  const size = fit.fits[0]!.residual.length;
  const limit = fisherQuantile(1 - FALSE_ALARM / trusted.length, size, fit.degrees);
  const used = graph.factors.map((factor, k) => {
    if (trusted[k] || fit.heldOut[k] < NEGLIGIBLE) return true;
    const linear = factor.linearise(fit.values)!;
    const spread = addMatrices(covarianceOf(linear, fit.variances), propagate(linear.jacobian, covariance));
    return squaredMahalanobis(linear.residual, spread) < limit;
  });
  return used.some((each, k) => each !== trusted[k]) ? fitPoints(graph, fit.values, used) : fit;
}

/** Times a covariance of this size, so that its usual 95% region holds. */
const widening = ({ degrees }: PointFit, size: number): number =>
  fisherQuantile(0.95, size, degrees) / chiSquareQuantile(0.95, size);

export const statedCovariance = (fit: PointFit, variable: Variable): Matrix =>
  scaleMatrix(covarianceAmong(fit, [variable]), widening(fit, variable.size));

/** Metres: the 95% bound on errors with any one of these covariances, of two or three dimensions. */
export function boundOf(fit: PointFit, covariances: readonly Matrix[]): number {
  const errors = covariances.map((each) => {
    const covariance = zeros(3);
    setBlock(covariance, 0, 0, each);
    return { mean: [0, 0, 0] as const, covariance };
  });
  return Math.sqrt(widening(fit, covariances[0].rows)) * bound95(errors);
}

/** Where the points were taken: the error of the fit alone, and with the noise of one new point. */
export function boundsOf(fit: PointFit): { error95: number; pickError95: number } {
  const covariance = covarianceAmong(fit, fit.graph.factors[0].variables);
  const ofFit = fit.fits.map((each) => propagate(each!.jacobian, covariance));
  const withNoise = ofFit.map((each, k) => addMatrices(each, fit.fits[k]!.covariance));
  return { error95: boundOf(fit, ofFit), pickError95: boundOf(fit, withNoise) };
}

/** An offset that was measured by hand. It is the first three numbers of the variable. */
export function measuredOffset<Value>(
  variable: Variable<Value>,
  offsetOf: (value: Value) => Vec3,
  direction: Vec3,
  offset: number,
): HessianFactor {
  const along = scale(direction, 1 / MEASURED_OFFSET);
  return whitenedFactor([variable], (values) => ({
    residual: [dot(along, offsetOf(values.get(variable))) - offset / MEASURED_OFFSET],
    jacobian: matrixFromRows([range(0, variable.size).map((k) => along[k] ?? 0)]),
  }));
}

/** A touch by hand, or a 3D camera's reading. */
export const SCATTER: VariancePrior = { typical: 4e-4 ** 2, logDeviation: 4 };
