/**
 * Priors whose width the data choose. A stated value (a focal length, a board's size) may be exact, a little off or
 * far off, so each group of unknowns has a few candidate widths. For every combination, with precisions Λ and present
 * offsets x, the evidence in the linearised problem is
 *   2 log p = log|Λ| − log|H + Λ| + bᵀ(H + Λ)⁻¹ b + const,      b = H x − g
 * and the answer is the mean and covariance of the likeliest combinations, weighted by evidence.
 */
import {
  addMatrices,
  diagonal,
  gather,
  multiply,
  multiplyVector,
  propagate,
  setBlock,
  submatrix,
  transpose,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { sum } from '@shared/geometry/statistics';
import {
  schurComplement,
  invertInformation,
  SingularError,
  type SchurComplement,
  type NormalEquations,
  type LinearSolution,
} from './normal-equations';

/** Unknowns that are near zero together: each one's deviation is its own times the group's width. */
export interface PriorGroup {
  readonly columns: readonly number[];
  readonly deviations: readonly number[];
  readonly widths: readonly (readonly [width: number, probability: number])[];
}

interface Combination {
  readonly widths: number[];
  readonly weight: number;
}

export interface PriorChoice {
  /** For each group, the geometric mean of its widths by evidence. */
  readonly widths: number[];
  average(): LinearSolution;
}

/** Combinations less probable than this add nothing worth their cost. */
const NEGLIGIBLE = 1e-3;
const CREDIBLE = 0.9;

export function addPriors(
  { hessian, gradient }: NormalEquations,
  groups: readonly PriorGroup[],
  widths: readonly number[],
  offsets: Float64Array,
): void {
  groups.forEach(({ columns, deviations }, group) =>
    columns.forEach((column, i) => {
      const precision = (deviations[i] * widths[group]) ** -2;
      hessian.data[column * (hessian.cols + 1)] += precision;
      gradient[column] += precision * offsets[column];
    }),
  );
}

export function priorCost(groups: readonly PriorGroup[], widths: readonly number[], offsets: Float64Array): number {
  return sum(
    groups.flatMap(({ columns, deviations }, group) =>
      columns.map((column, i) => (offsets[column] / (deviations[i] * widths[group])) ** 2),
    ),
  );
}

/** Eliminates one unknown from the lower triangle of a symmetric matrix, in place, and returns its pivot. */
function sweep({ cols: size, data }: Matrix, at: number): number {
  const pivot = data[at * (size + 1)];
  for (let i = at + 1; i < size; i++) {
    const factor = data[i * size + at] / pivot;
    for (let j = at + 1; j <= i; j++) data[i * size + j] -= factor * data[j * size + at];
  }
  return pivot;
}

/**
 * Sweeping [H + Λ, b; bᵀ, 0] leaves −bᵀ(H + Λ)⁻¹b in its corner. The groups are swept one after another, so
 * combinations that begin alike share that work.
 */
function weighCombinations(hessian: Matrix, pull: Float64Array, groups: readonly PriorGroup[]): Combination[] {
  const stages = [...groups, undefined].map(() => zeros(pull.length + 1));
  setBlock(stages[0], 0, 0, hessian);
  stages[0].data.set(pull, pull.length * (pull.length + 1));
  const scored: { widths: number[]; logEvidence: number }[] = [];
  const branch = (widths: number[], first: number, logEvidence: number): void => {
    const group = groups[widths.length];
    const from = stages[widths.length];
    const to = stages[widths.length + 1];
    if (!group) {
      if (Number.isFinite(logEvidence))
        scored.push({ widths, logEvidence: logEvidence - from.data[from.data.length - 1] / 2 });
      return;
    }
    for (const [width, probability] of group.widths) {
      to.data.set(from.data.subarray(first * from.cols), first * from.cols);
      let odds = probability;
      group.deviations.forEach((deviation, i) => {
        to.data[(first + i) * (to.cols + 1)] += (deviation * width) ** -2;
        odds /= deviation * width * Math.sqrt(sweep(to, first + i));
      });
      branch([...widths, width], first + group.deviations.length, logEvidence + Math.log(odds));
    }
  };
  branch([], 0, 0);
  const best = Math.max(...scored.map(({ logEvidence }) => logEvidence));
  if (!Number.isFinite(best)) throw new SingularError('No prior explains the data.');
  const likely = scored.filter(({ logEvidence }) => logEvidence - best > Math.log(NEGLIGIBLE));
  const total = sum(likely.map(({ logEvidence }) => Math.exp(logEvidence - best)));
  return likely.map(({ widths, logEvidence }) => ({ widths, weight: Math.exp(logEvidence - best) / total }));
}

/** A remote possibility would swell the variance, though a 95% region has no need to hold it. */
function likeliest(combinations: readonly Combination[]): Combination[] {
  const kept: Combination[] = [];
  let total = 0;
  for (const combination of [...combinations].sort((a, b) => b.weight - a.weight)) {
    if (total >= CREDIBLE) break;
    kept.push(combination);
    total += combination.weight;
  }
  return kept.map(({ widths, weight }) => ({ widths, weight: weight / total }));
}

/** The mean and covariance of the offsets. */
function moments(
  hessian: Matrix,
  pull: Float64Array,
  groups: readonly PriorGroup[],
  combinations: readonly Combination[],
): { mean: Float64Array; covariance: Matrix } {
  const parts = combinations.map(({ widths, weight }) => {
    const precisions = groups.flatMap(({ deviations }, group) =>
      deviations.map((deviation) => (deviation * widths[group]) ** -2),
    );
    const within = invertInformation(addMatrices(hessian, diagonal(precisions)));
    return { weight, within: within.data, offsets: multiplyVector(within, pull) };
  });
  const mean = pull.map((_, i) => sum(parts.map(({ offsets, weight }) => weight * offsets[i])));
  const covariance = zeros(pull.length);
  for (const { within, offsets, weight } of parts) {
    for (let i = 0, at = 0; i < pull.length; i++) {
      for (let j = 0; j < pull.length; j++, at++) {
        covariance.data[at] += weight * (within[at] + (offsets[i] - mean[i]) * (offsets[j] - mean[j]));
      }
    }
  }
  return { mean, covariance };
}

/** The belief about all unknowns, eliminated ones first, from that about the rest. */
function substitute(others: SchurComplement, rest: LinearSolution): LinearSolution {
  const count = others.step.length;
  const covariance = zeros(count + rest.step.length);
  const between = multiply(others.sensitivity, rest.covariance);
  setBlock(covariance, 0, 0, addMatrices(others.covariance, propagate(others.sensitivity, rest.covariance)));
  setBlock(covariance, 0, count, between);
  setBlock(covariance, count, 0, transpose(between));
  setBlock(covariance, count, count, rest.covariance);
  const step = multiplyVector(others.sensitivity, rest.step).map((value, i) => value + others.step[i]);
  return { step: Float64Array.of(...step, ...rest.step), covariance };
}

/** `data` holds everything but the groups' priors. */
export function choosePriors(data: NormalEquations, groups: readonly PriorGroup[], offsets: Float64Array): PriorChoice {
  const grouped = groups.flatMap(({ columns }) => columns);
  const order = [...[...offsets.keys()].filter((column) => !grouped.includes(column)), ...grouped];
  const reordered = { hessian: submatrix(data.hessian, order), gradient: gather(data.gradient, order) };
  const others = schurComplement(reordered, order.length - grouped.length);
  const now = gather(offsets, grouped);
  const { hessian, gradient } = others.rest;
  const pull = multiplyVector(hessian, now).map((value, i) => value - gradient[i]);
  const combinations = weighCombinations(hessian, pull, groups);
  return {
    widths: groups.map((_, group) =>
      Math.exp(sum(combinations.map(({ widths, weight }) => weight * Math.log(widths[group])))),
    ),
    average() {
      const belief = moments(hessian, pull, groups, likeliest(combinations));
      const { step, covariance } = substitute(others, {
        step: belief.mean.map((value, i) => value - now[i]),
        covariance: belief.covariance,
      });
      const places = order.map((_, column) => order.indexOf(column));
      return { step: gather(step, places), covariance: submatrix(covariance, places) };
    },
  };
}
