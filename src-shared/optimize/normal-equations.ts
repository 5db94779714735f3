/**
 * A least-squares cost near one point:   cost(δ) = cost + 2 gᵀδ + δᵀ H δ,   with H = JᵀJ and g = Jᵀr.
 * Eliminating the leading unknowns a (the Schur complement) leaves the same form in the rest, b:
 *   δa = −Haa⁻¹ (ga + Hab δb)        H' = Hbb − Hba Haa⁻¹ Hab        g' = gb − Hba Haa⁻¹ ga
 */
import {
  addMatrices,
  block,
  columnsOf,
  copyMatrix,
  invertPositiveDefinite,
  multiply,
  multiplyVector,
  scaleMatrix,
  symmetricProduct,
  transpose,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { addInnerProducts } from '@shared/geometry/matrix-product';

export interface NormalEquations {
  readonly hessian: Matrix;
  readonly gradient: Float64Array;
}

/** A Gaussian belief about the change that minimises the cost. */
export interface LinearSolution {
  readonly step: Float64Array;
  readonly covariance: Matrix;
}

/** The best change of the eliminated unknowns is `step + sensitivity · δb`, give or take `covariance`. */
export interface SchurComplement extends LinearSolution {
  readonly sensitivity: Matrix;
  readonly rest: NormalEquations;
}

/** The numbers no longer describe a minimum: the data are degenerate or not finite. */
export class SingularError extends Error {}

export function unlessSingular<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SingularError) return undefined;
    throw error;
  }
}

export function emptyEquations(size: number): NormalEquations {
  return { hessian: zeros(size), gradient: new Float64Array(size) };
}

export function copyEquations({ hessian, gradient }: NormalEquations): NormalEquations {
  return { hessian: copyMatrix(hessian), gradient: gradient.slice() };
}

/**
 * Adds Jᵀ W J to the lower triangle (see `mirror`), and Jᵀ W r to the gradient. `weighted` is W J, and column i of both
 * belongs to the unknown `places[i]`. The places ascend.
 */
export function addRows(
  { hessian, gradient }: NormalEquations,
  places: Int32Array,
  jacobian: Matrix,
  weighted: Matrix,
  residual: ArrayLike<number>,
): void {
  const { rows, cols, data } = weighted;
  addInnerProducts(hessian.data, hessian.cols, places, columnsOf(weighted), columnsOf(jacobian), rows, true);
  for (let i = 0; i < cols; i++) {
    let sum = 0;
    for (let k = 0; k < rows; k++) sum += data[k * cols + i] * residual[k];
    gradient[places[i]] += sum;
  }
}

/** Rounding can leave a nearly singular matrix indefinite, so the diagonal is raised until it inverts. */
export function invertInformation(information: Matrix): Matrix {
  let inverse = invertPositiveDefinite(information);
  for (let ridge = 1e-13; !inverse && ridge < 1e-4; ridge *= 100) {
    const raised = copyMatrix(information);
    for (let i = 0; i < raised.data.length; i += raised.cols + 1) raised.data[i] *= 1 + ridge;
    inverse = invertPositiveDefinite(raised);
  }
  if (!inverse) throw new SingularError('The normal equations are singular.');
  return inverse;
}

export function solveEquations({ hessian, gradient }: NormalEquations): LinearSolution {
  const covariance = invertInformation(hessian);
  return { covariance, step: multiplyVector(covariance, gradient).map((value) => -value) };
}

export function schurComplement({ hessian, gradient }: NormalEquations, count: number): SchurComplement {
  const others = gradient.length - count;
  const own = solveEquations({ hessian: block(hessian, 0, 0, count), gradient: gradient.subarray(0, count) });
  const coupling = block(hessian, count, 0, others, count);
  const sensitivity = multiply(scaleMatrix(own.covariance, -1), transpose(coupling));
  const rest = {
    hessian: addMatrices(block(hessian, count, count, others), symmetricProduct(coupling, transpose(sensitivity))),
    gradient: multiplyVector(coupling, own.step).map((value, i) => value + gradient[count + i]),
  };
  return { ...own, sensitivity, rest };
}
