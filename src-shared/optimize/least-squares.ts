/** Small dense problems with a few plain parameters, such as PnP, where a graph would cost more than the fit. */
import {
  copyMatrix,
  innerProduct,
  multiply,
  multiplyVector,
  solvePositiveDefinite,
  symmetricProduct,
  transpose,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { levenbergMarquardt } from './levenberg-marquardt';

export type Residuals = (parameters: Float64Array) => ArrayLike<number>;

export interface LeastSquaresFit {
  parameters: Float64Array;
  /** Sum of squared residuals. */
  cost: number;
  /** JᵀJ: the inverse covariance of the parameters if the residuals have unit variance. */
  information: Matrix;
}

export function sumOfSquares(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

/** Central differences. */
export function numericJacobian(residuals: Residuals, at: ArrayLike<number>, step = 1e-6): Matrix {
  const shifted = (index: number, by: number): Float64Array => {
    const parameters = Float64Array.from(at);
    parameters[index] += by;
    return Float64Array.from(residuals(parameters));
  };
  let jacobian: Matrix | undefined;
  for (let j = 0; j < at.length; j++) {
    const [above, below] = [shifted(j, step), shifted(j, -step)];
    jacobian ??= zeros(above.length, at.length);
    for (let i = 0; i < above.length; i++) jacobian.data[i * at.length + j] = (above[i] - below[i]) / (2 * step);
  }
  return jacobian ?? zeros(0);
}

/** The x that minimises |A x − b|, or undefined if A's columns are dependent. */
export function solveLinearLeastSquares(a: Matrix, b: ArrayLike<number>): Float64Array | undefined {
  const transposed = transpose(a);
  return solvePositiveDefinite(multiply(transposed, a), multiplyVector(transposed, b));
}

interface Evaluated extends Omit<LeastSquaresFit, 'information'> {
  residual: ArrayLike<number>;
}

export function fitLeastSquares(
  residuals: Residuals,
  start: ArrayLike<number>,
  options: { jacobian?: (parameters: Float64Array) => Matrix; maxIterations?: number } = {},
): LeastSquaresFit {
  const { jacobian = (at: Float64Array): Matrix => numericJacobian(residuals, at), maxIterations = 50 } = options;
  const evaluate = (parameters: Float64Array): Evaluated => {
    const residual = residuals(parameters);
    return { parameters, residual, cost: sumOfSquares(residual) };
  };
  const { state, model } = levenbergMarquardt(
    evaluate(Float64Array.from(start)),
    ({ parameters, residual, cost }) => {
      const transposed = transpose(jacobian(parameters));
      const information = symmetricProduct(transposed, transposed);
      const gradient = multiplyVector(transposed, residual);
      const solve = (damping: number): Float64Array | undefined => {
        const damped = copyMatrix(information);
        for (let i = 0; i < damped.data.length; i += damped.cols + 1)
          damped.data[i] += (damping + 1e-12) * damped.data[i] + 1e-30;
        return solvePositiveDefinite(damped, gradient);
      };
      const full = solve(0);
      return {
        information,
        isConverged: !!full && !(innerProduct(full, gradient) > 1e-10 * cost + 1e-28),
        step(damping: number) {
          const step = damping ? solve(damping) : full;
          return step && evaluate(parameters.map((value, i) => value - step[i]));
        },
        accepts: (next: Evaluated) => next.cost < cost,
      };
    },
    maxIterations + 1,
  );
  return { parameters: state.parameters, cost: state.cost, information: model.information };
}
