/**
 * Noise that is a sum of known shapes with unknown variances:   r + J δ ~ N(0, Σ / weight),   Σ = Σₖ vₖ Qₖ.
 * With W = weight Σ⁻¹, the residual e after the fit, a = W e and P = W − W J Cov Jᵀ W, restricted maximum likelihood
 * (REML) has
 *   ∂ log p / ∂ log vₖ = ½ vₖ (aᵀQₖ a − tr P Qₖ) / weight,      information ≈ ½ vₖ vₗ tr(P Qₖ W̃ Qₗ) / weight²
 * where W̃ is P with the shared variables known. P⁻¹ a, with covariance P⁻¹, is the leave-one-out residual.
 */
import {
  addMatrices,
  copyMatrix,
  innerProduct,
  invertPositiveDefinite,
  multiply,
  multiplyVector,
  propagate,
  scaleMatrix,
  squaredMahalanobis,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { clamp } from '@shared/geometry/units';
import type { NoisyLinearisation, VariancePrior, Variances } from './graph';
import { emptyEquations, invertInformation, solveEquations } from './normal-equations';

export interface WeightedFactor extends NoisyLinearisation {
  /** Zero for a factor that is rejected. */
  readonly weight: number;
  /** Σ */
  readonly covariance: Matrix;
  /** W */
  readonly information: Matrix;
}

export interface FactorFit extends WeightedFactor {
  /** e */
  readonly remaining: Float64Array;
  /** a */
  readonly pull: Float64Array;
  /** J Cov Jᵀ */
  readonly explained: Matrix;
  /** P */
  readonly redundancy: Matrix;
  /** W̃ */
  readonly conditional: Matrix;
}

export interface LeaveOneOut {
  readonly residual: Float64Array;
  /** As if the factor had its full weight. */
  readonly covariance: Matrix;
  /** The squared Mahalanobis length. */
  readonly distance: number;
}

/** A factor with less weight than this is not noise but a mistake, and says nothing of the variances. */
export const MISTAKEN = 0.2;
/** Further than this, in the logarithm of a variance, the likelihood is no longer near its quadratic. */
const LONGEST_STEP = 1.5;
/** Exact data would drive a variance below rounding. */
const LEAST_VARIANCE = 1e-22;

export function covarianceOf({ residual, noise }: NoisyLinearisation, variances: Variances): Matrix {
  const total = zeros(residual.length);
  for (const source in noise) {
    const { data } = noise[source];
    const variance = variances[source];
    for (let i = 0; i < data.length; i++) total.data[i] += variance * data[i];
  }
  return total;
}

export function weighted(linear: NoisyLinearisation, variances: Variances, weight: number): WeightedFactor {
  const covariance = covarianceOf(linear, variances);
  const { residual, jacobian, noise } = linear;
  return {
    residual,
    jacobian,
    noise,
    weight,
    covariance,
    information: scaleMatrix(invertInformation(covariance), weight),
  };
}

/** `step` is of the factor's variables. `total` is J Cov Jᵀ, and `byOwn` the same with the shared variables known. */
export function fitOf(
  { jacobian, residual, noise, weight, covariance, information }: WeightedFactor,
  step: Float64Array,
  { total, byOwn }: { total: Matrix; byOwn?: Matrix },
): FactorFit {
  const remaining = multiplyVector(jacobian, step);
  for (let i = 0; i < remaining.length; i++) remaining[i] += residual[i];
  const less = (part: Matrix): Matrix => addMatrices(information, propagate(information, part), -1);
  return {
    residual,
    jacobian,
    noise,
    weight,
    covariance,
    information,
    remaining,
    explained: total,
    pull: multiplyVector(information, remaining),
    redundancy: less(total),
    conditional: byOwn ? less(byOwn) : information,
  };
}

/** Undefined for a factor that alone determines something, which the others cannot predict. */
export function leaveOneOut({
  weight,
  covariance,
  explained,
  remaining,
  redundancy,
  pull,
}: FactorFit): LeaveOneOut | undefined {
  const spread = weight > 0 ? invertPositiveDefinite(redundancy) : explained;
  if (!spread) return undefined;
  const residual = weight > 0 ? multiplyVector(spread, pull) : remaining;
  const expected = addMatrices(spread, covariance, weight > 0 ? 1 - 1 / weight : 1);
  return { residual, covariance: expected, distance: squaredMahalanobis(residual, expected) };
}

/** One step of Fisher scoring. `change` is its largest part, in that variance's own standard deviations. */
export function improveVariances(
  fits: readonly FactorFit[],
  variances: Variances,
  priors: Readonly<Record<string, VariancePrior>>,
): { variances: Variances; change: number } {
  const sources = Object.keys(priors);
  const count = sources.length;
  const { hessian, gradient } = emptyEquations(count);
  for (const { noise, weight, pull, redundancy, conditional } of fits) {
    if (weight <= MISTAKEN) continue;
    const parts = sources.flatMap((source, k) => {
      const shape = noise[source];
      if (!shape) return [];
      const scale = variances[source] / weight;
      gradient[k] -=
        (scale * (innerProduct(pull, multiplyVector(shape, pull)) - innerProduct(redundancy.data, shape.data))) / 2;
      return { k, scale, left: multiply(redundancy, shape).data, right: multiply(shape, conditional).data };
    });
    for (const a of parts) {
      for (const b of parts) {
        const overlap = innerProduct(a.left, b.right) + innerProduct(b.left, a.right);
        hessian.data[a.k * count + b.k] += (a.scale * b.scale * overlap) / 4;
      }
    }
  }
  sources.forEach((source, k) => {
    const { typical, logDeviation } = priors[source];
    // Where the data ask for less of a variance, the likelihood falls linearly in it, which curves its logarithm.
    hessian.data[k * (count + 1)] += logDeviation ** -2 + Math.max(0, gradient[k]);
    gradient[k] += Math.log(variances[source] / typical) / logDeviation ** 2;
  });
  // Where the likelihood is flat, its gradient stands in for the curvature that scoring leaves out.
  const damped = copyMatrix(hessian);
  gradient.forEach((value, k) => (damped.data[k * (count + 1)] += Math.abs(value) / LONGEST_STEP));
  const { step } = solveEquations({ hessian: damped, gradient });
  const logCovariance = invertInformation(hessian);
  const improved = { ...variances };
  const changes = sources.map((source, k) => {
    improved[source] = Math.max(
      LEAST_VARIANCE,
      variances[source] * Math.exp(clamp(step[k], -LONGEST_STEP, LONGEST_STEP)),
    );
    return Math.abs(Math.log(improved[source] / variances[source])) / Math.sqrt(logCovariance.data[k * (count + 1)]);
  });
  return { variances: improved, change: Math.max(0, ...changes) };
}
