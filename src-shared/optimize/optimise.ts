/**
 * The optimum of a factor graph, with its noise and its priors' widths estimated on the way. Each iteration of
 * Levenberg-Marquardt linearises the factors once, and settles the variances and the robust weights within that linear
 * problem, where a pass is cheap.
 */
import { innerProduct, multiplyVector, squaredMahalanobis, submatrix, type Matrix } from '@shared/geometry/matrix';
import { sum } from '@shared/geometry/statistics';
import type { Marginals } from './elimination';
import type { Graph, HessianFactor, Variances } from './graph';
import { levenbergMarquardt, type LocalModel } from './levenberg-marquardt';
import { LinearSystem, priorOffsets, structureOf, type LinearGraph } from './linear-system';
import { SingularError, unlessSingular, type LinearSolution } from './normal-equations';
import { choosePriors, priorCost, type PriorChoice } from './prior-mixture';
import { cachedByValues, type Values, type Variable } from './variable';
import { covarianceOf, improveVariances, leaveOneOut, type FactorFit } from './variance-components';

export interface StartingPoint {
  readonly values: Values;
  readonly variances: Variances;
  /** For each factor. Used only with an `outlierLimit`, until the first solve gives better ones. */
  readonly weights?: readonly number[];
}

export interface OptimiseOptions {
  readonly maxIterations?: number;
  /** Solves of each linear problem, to settle its variances and weights. */
  readonly maxPasses?: number;
  /** A step under this many standard deviations no longer matters. */
  readonly tolerance?: number;
  /** In metres or radians, for a variable that the data leave open. */
  readonly longestStep?: number;
  /** No factor is rejected in this many iterations, so that a new variable can first draw in those that it explains. */
  readonly lenientIterations?: number;
}

export interface Convergence {
  readonly converged: boolean;
  readonly iterations: number;
  /** The step still to take, in standard deviations. */
  readonly remainingStep: number;
}

export interface Optimum extends Required<StartingPoint> {
  readonly graph: Graph;
  readonly convergence: Convergence;
  /** For each factor. */
  readonly fits: readonly (FactorFit | undefined)[];
  /** The last linear problem, the width of each of its priors, and its covariances under those widths. */
  readonly system: LinearSystem;
  readonly widths: readonly number[];
  readonly marginals: Marginals;
  /** Of the shared variables, averaged over the priors' widths. */
  readonly covariance: Matrix;
}

/** The cost may rise by this much, since the weights of a factor's noise move with its variables. */
const COST_SLACK = 0.1;
/** Times the tolerance: a variance, a weight or a width may still change by this much. */
const SLACK = { variances: 2, weights: 2, widths: 4, lastStep: 5 };
/** From this iteration on, only reweighting still creeps, and a step that counts as converged ends the fit. */
const PATIENCE = 10;

function alike(before: readonly number[], after: readonly number[], within: number): boolean {
  return before.every((value, i) => value === after[i] || Math.abs(Math.log(value / after[i])) < within);
}

function stepSize({ step, covariance }: LinearSolution): number {
  return step.reduce(
    (most, value, i) => Math.max(most, Math.abs(value) / Math.sqrt(covariance.data[i * (step.length + 1)])),
    0,
  );
}

/** Steps this nearly parallel, as a cosine, are taken for one slow approach. */
const SAME_WAY = 0.9;
const LONGEST_STRIDE = 5;

/**
 * Reweighting draws stray points back in a few at a time, so its steps shrink by a steady ratio ρ along one line. Their
 * sum is 1 / (1 − ρ) times the present step (Aitken's extrapolation).
 */
function strideAfter(before: Float64Array, { step, covariance }: LinearSolution): number {
  const product = (a: Float64Array, b: Float64Array): number =>
    a.reduce((total, value, i) => total + (value * b[i]) / covariance.data[i * (step.length + 1)], 0);
  const old = product(before, before);
  const mixed = product(before, step);
  const now = product(step, step);
  return mixed > SAME_WAY * Math.sqrt(old * now) ? 1 / Math.max(1 - mixed / old, 1 / LONGEST_STRIDE) : 1;
}

/** The linear problem solved under one noise, and the better noise that this suggests. */
interface Pass extends Pick<Optimum, 'system' | 'marginals' | 'fits' | 'variances' | 'weights'> {
  readonly solution: LinearSolution;
  readonly isSettled: boolean;
}

type Iteration = LocalModel<Values> & { readonly pass: Pass; readonly choice: PriorChoice };

export function optimise(graph: Graph, start: StartingPoint, options: OptimiseOptions = {}): Optimum {
  const { maxIterations = 30, maxPasses = 4, tolerance = 0.1, longestStep = 1, lenientIterations = 0 } = options;
  const { factors, hessianFactors = [], noiseEstimators = [], outlierLimit } = graph;
  const structure = structureOf(graph, longestStep);
  const factorsAt = cachedByValues((values) => factors.map((factor) => factor.linearise(values)));
  let { variances, weights = factors.map(() => 1) } = start;
  let widths = structure.priors.map((prior) => Math.max(...prior.widths.map(([width]) => width)));
  let last: Pass | undefined;
  /** The last step, if it was taken in full and no further. */
  let plainStep: Float64Array | undefined;

  function leverageOf(factor: HessianFactor): number {
    const term = last!.system.linear.hessianTerms[hessianFactors.indexOf(factor)];
    return innerProduct(last!.marginals.between(term).data, term.equations.hessian.data);
  }

  function solvePass(linear: LinearGraph, iteration: number): Pass {
    const system = new LinearSystem(linear, variances, weights);
    const solution = system.solve(widths);
    const { marginals, fits } = system.assess(solution);
    const improved = improveVariances(
      fits.filter((fit) => fit !== undefined),
      variances,
      graph.variancePriors?.(variances) ?? {},
    );
    let next = weights;
    if (outlierLimit) {
      const distances = fits.map((fit) => (fit && leaveOneOut(fit)?.distance) || 0);
      const limit = iteration > lenientIterations ? outlierLimit(distances) : Infinity;
      next = distances.map((distance, i) => (distance > limit ? 0 : factors[i].loss.weight(distance)));
    }
    const isSettled = improved.change < SLACK.variances * tolerance && alike(weights, next, SLACK.weights * tolerance);
    return { system, solution, marginals, fits, variances: improved.variances, weights: next, isSettled };
  }

  function costAt(values: Values, { factors: weighted }: LinearSystem): number {
    const costs = factorsAt(values).map((now, i) =>
      now && weighted[i] ? innerProduct(now.residual, multiplyVector(weighted[i].information, now.residual)) : 0,
    );
    const priors = priorCost(structure.priors, widths, priorOffsets(graph, structure, values));
    return sum(costs) + sum(hessianFactors.map((factor) => factor.cost(values))) + priors;
  }

  function linearise(values: Values, iteration: number): Iteration {
    const isNoiseSettled = noiseEstimators.map((each) => each.update(values, last && leverageOf)).every(Boolean);
    const linear: LinearGraph = {
      structure,
      values,
      factors: factorsAt(values),
      hessianTerms: hessianFactors.map((factor, i) => ({
        ...structure.hessianFactors[i],
        equations: factor.linearise(values),
      })),
      offsets: priorOffsets(graph, structure, values),
    };
    if (!outlierLimit) {
      weights = linear.factors.map((each, i) =>
        each ? factors[i].loss.weight(squaredMahalanobis(each.residual, covarianceOf(each, variances))) : 0,
      );
    }
    let pass = solvePass(linear, iteration);
    const wasSettled = pass.isSettled;
    for (let passes = 1; ; passes++) {
      ({ variances, weights } = last = pass);
      if (pass.isSettled || passes >= maxPasses) break;
      pass = solvePass(linear, iteration);
    }
    const { system, solution } = pass;
    const choice = choosePriors(system.data, structure.priors, linear.offsets);
    const isSettled = isNoiseSettled && wasSettled && alike(widths, choice.widths, SLACK.widths * tolerance);
    widths = choice.widths;
    const smallStep = tolerance * (iteration < PATIENCE ? 1 : SLACK.lastStep);
    let cost: number | undefined;
    return {
      pass,
      choice,
      isConverged: iteration > Math.max(1, lenientIterations) && isSettled && stepSize(solution) < smallStep,
      step: (damping) =>
        unlessSingular(() => {
          const damped = system.damped(damping);
          const { step } = damped.solve(widths);
          const stride = plainStep && !damping && noiseEstimators.length > 0 ? strideAfter(plainStep, solution) : 1;
          plainStep = damping || stride > 1 ? undefined : step;
          return damped.valuesAfter(step.map((value) => stride * value));
        }),
      accepts: (next) => costAt(next, system) <= (cost ??= costAt(values, system)) + COST_SLACK,
    };
  }

  const { state, model, iterations } = levenbergMarquardt(start.values, linearise, maxIterations);
  const { system, marginals, fits, solution } = model.pass;
  const { step, covariance } = model.choice.average();
  if (!step.every(Number.isFinite)) throw new SingularError('The fit diverged.');
  const remainingStep = stepSize(solution);
  // The noise of a few views can swing between two values for ever, long after the variables have stopped moving.
  const converged = remainingStep < SLACK.lastStep * tolerance;
  return {
    graph,
    values: converged ? system.valuesAfter(step) : state,
    variances: system.variances,
    weights: system.weights,
    convergence: { converged, iterations, remainingStep },
    fits,
    system,
    widths,
    marginals,
    covariance,
  };
}

/** Of shared variables. A fixed one's rows and columns are zero. */
export function covarianceAmong({ system, covariance }: Optimum, variables: readonly Variable[]): Matrix {
  return submatrix(covariance, system.elimination.ordering.sharedColumns(variables));
}

export function deviationsOf(optimum: Optimum, variable: Variable): number[] {
  const { data, cols } = covarianceAmong(optimum, [variable]);
  return Array.from({ length: cols }, (_, k) => Math.sqrt(data[k * (cols + 1)]));
}
