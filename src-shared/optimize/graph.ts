/** What a factor graph is made of. `optimise.ts` solves one. */
import { innerProduct, multiply, multiplyVector, transpose, zeros, type Matrix } from '@shared/geometry/matrix';
import { sumOfSquares } from './least-squares';
import type { Loss } from './losses';
import type { NormalEquations } from './normal-equations';
import { cachedByValues, type Manifold, type Values, type Variable } from './variable';

/** By the name of a source of noise. */
export type Variances = Readonly<Record<string, number>>;

export interface Linearisation {
  readonly residual: ArrayLike<number>;
  /** Of the residual, across the tangent vectors of the factor's variables in their order. */
  readonly jacobian: Matrix;
}

/** The residual's covariance is the sum, over the sources, of variance · shape. */
export interface NoisyLinearisation extends Linearisation {
  readonly noise: Readonly<Record<string, Matrix>>;
}

/** One measurement of a few numbers, whose noise the optimiser estimates. */
export interface Factor {
  readonly variables: readonly Variable[];
  readonly loss: Loss;
  /** Undefined where the values cannot predict the measurement. */
  linearise(values: Values): NoisyLinearisation | undefined;
}

/** Many measurements that sum their own normal equations, under their own noise and loss, such as one image's. */
export interface HessianFactor {
  readonly variables: readonly Variable[];
  cost(values: Values): number;
  linearise(values: Values): NormalEquations;
}

/**
 * Part of a variable lies near its initial value. The standard deviations are multiplied by one of the widths, and the
 * data choose which (see prior-mixture.ts).
 */
export interface Prior {
  readonly variable: Manifold;
  /** Where in the tangent vector the deviations start. */
  readonly offset?: number;
  readonly deviations: readonly number[];
  /** One width of 1 if absent. */
  readonly widths?: readonly (readonly [width: number, probability: number])[];
}

/** A log-normal belief about one variance. */
export interface VariancePrior {
  readonly typical: number;
  readonly logDeviation: number;
}

/** The noise of Hessian factors, which is estimated again at each linearisation. */
export interface NoiseEstimator {
  /** `leverageOf` says how many of a factor's measurements the last solve used up. True once the noise has settled. */
  update(values: Values, leverageOf?: (factor: HessianFactor) => number): boolean;
}

export interface Graph {
  readonly factors: readonly Factor[];
  readonly hessianFactors?: readonly HessianFactor[];
  readonly priors?: readonly Prior[];
  /**
   * One variable for each view or instant, all of one size. They are eliminated first, so the cost is linear in their
   * number. A factor may join one of them only to the next.
   */
  readonly eliminated?: readonly Variable[];
  readonly fixed?: readonly Variable[];
  /** Of the variances to estimate. The others keep their starting values. */
  variancePriors?(variances: Variances): Readonly<Record<string, VariancePrior>>;
  readonly noiseEstimators?: readonly NoiseEstimator[];
  /**
   * If present, each factor is weighted by its leave-one-out residual, which an outlier cannot hide by pulling on the
   * fit, and is rejected beyond this limit. `distances` are squared Mahalanobis lengths.
   */
  outlierLimit?(distances: readonly number[]): number;
}

/** A Gaussian measurement whose residual is already whitened. */
export function whitenedFactor(variables: readonly Variable[], at: (values: Values) => Linearisation): HessianFactor {
  return {
    variables,
    cost: (values) => sumOfSquares(at(values).residual),
    linearise(values) {
      const { residual, jacobian } = at(values);
      const transposed = transpose(jacobian);
      return { hessian: multiply(transposed, jacobian), gradient: multiplyVector(transposed, residual) };
    },
  };
}

/** A factor frozen at one linearisation, as GTSAM's LinearContainerFactor is. Fits that stay near it are far cheaper. */
export function linearContainer(
  variables: readonly Manifold[],
  { hessian, gradient }: NormalEquations,
  origin: Values,
): HessianFactor {
  const at = cachedByValues((values) => {
    const change = zeros(1, gradient.length).data;
    let offset = 0;
    for (const variable of variables) {
      change.set(variable.local(values.get(variable), origin.get(variable)), offset);
      offset += variable.size;
    }
    const moved = multiplyVector(hessian, change);
    for (let i = 0; i < moved.length; i++) moved[i] += gradient[i];
    return { gradient: moved, cost: innerProduct(change, moved) + innerProduct(change, gradient) };
  });
  return {
    variables,
    cost: (values) => at(values).cost,
    linearise: (values) => ({ hessian, gradient: at(values).gradient }),
  };
}
