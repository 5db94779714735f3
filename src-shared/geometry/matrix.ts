/** Dense row-major matrices: products, Cholesky (A = L Lᵀ) and the cyclic Jacobi eigen decomposition. */
import { addInnerProducts, inOrder, type Vectors } from './matrix-product';

export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

const SLAB_LENGTH = 4096;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_LENGTH;

/** Zeroed. A buffer of its own costs more than a 6×6 product, so small arrays are cut from a shared one. */
function allocate(length: number): Float64Array {
  if (length <= 8 || length > SLAB_LENGTH / 8) return new Float64Array(length);
  if (slabUsed + length > SLAB_LENGTH) [slab, slabUsed] = [new ArrayBuffer(8 * SLAB_LENGTH), 0];
  slabUsed += length;
  return new Float64Array(slab, 8 * (slabUsed - length), length);
}

export function zeros(rows: number, cols = rows): Matrix {
  return { rows, cols, data: allocate(rows * cols) };
}

export function diagonal(values: ArrayLike<number>): Matrix {
  const result = zeros(values.length);
  for (let i = 0; i < values.length; i++) result.data[i * (values.length + 1)] = values[i];
  return result;
}

export const identity = (size: number): Matrix => diagonal(new Float64Array(size).fill(1));

export function copyMatrix({ rows, cols, data }: Matrix): Matrix {
  const result = zeros(rows, cols);
  result.data.set(data);
  return result;
}

export function scaleMatrix({ rows, cols, data }: Matrix, factor: number): Matrix {
  const result = zeros(rows, cols);
  for (let i = 0; i < data.length; i++) result.data[i] = factor * data[i];
  return result;
}

/** a + factor · b */
export function addMatrices(a: Matrix, b: Matrix, factor = 1): Matrix {
  const result = zeros(a.rows, a.cols);
  for (let i = 0; i < a.data.length; i++) result.data[i] = a.data[i] + factor * b.data[i];
  return result;
}

export function matrixFromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const result = zeros(rows.length, rows[0]?.length ?? 0);
  for (let i = 0; i < rows.length; i++) result.data.set(rows[i], i * result.cols);
  return result;
}

export function matrixFromMat3(m: ArrayLike<number>): Matrix {
  const result = zeros(3);
  result.data.set(m);
  return result;
}

export function rowsFromMatrix({ rows, cols, data }: Matrix): number[][] {
  return Array.from({ length: rows }, (_, i) => Array.from(data.subarray(i * cols, (i + 1) * cols)));
}

export function block(a: Matrix, row: number, col: number, rows: number, cols = rows): Matrix {
  const result = zeros(rows, cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) result.data[i * cols + j] = a.data[(row + i) * a.cols + col + j];
  }
  return result;
}

export function setBlock(target: Matrix, row: number, col: number, source: Matrix): void {
  for (let i = 0; i < source.rows; i++) {
    for (let j = 0; j < source.cols; j++) {
      target.data[(row + i) * target.cols + col + j] = source.data[i * source.cols + j];
    }
  }
}

export function transpose({ rows, cols, data }: Matrix): Matrix {
  const result = zeros(cols, rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result.data[j * rows + i] = data[i * cols + j];
  return result;
}

export const rowsOf = ({ rows, cols, data }: Matrix): Vectors => ({ data, count: rows, stride: cols, step: 1 });
export const columnsOf = ({ cols, data }: Matrix): Vectors => ({ data, count: cols, stride: 1, step: cols });

/** Below this share of non-zeros, skipping the zeros is faster than the blocked product. */
const SPARSE = 0.25;

export function multiply(a: Matrix, b: Matrix): Matrix {
  const result = zeros(a.rows, b.cols);
  const { data: left, cols: inner } = a;
  const { data: right, cols } = b;
  const out = result.data;
  let filled = 0;
  for (let i = 0; i < left.length; i++) if (left[i] !== 0) filled++;
  if (filled > SPARSE * left.length && a.rows > 1) {
    addInnerProducts(out, cols, inOrder(Math.max(a.rows, cols)), rowsOf(a), columnsOf(b), inner, false);
    return result;
  }
  for (let i = 0; i < a.rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = left[i * inner + k];
      if (factor !== 0) for (let j = 0; j < cols; j++) out[i * cols + j] += factor * right[k * cols + j];
    }
  }
  return result;
}

export function multiplyVector({ rows, cols, data }: Matrix, vector: ArrayLike<number>): Float64Array {
  const result = allocate(rows);
  for (let i = 0, at = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < cols; j++) sum += data[at++] * vector[j];
    result[i] = sum;
  }
  return result;
}

/** Copies the lower triangle over the upper one. */
export function mirror({ cols: size, data }: Matrix): void {
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) data[j * size + i] = data[i * size + j];
}

/** A Bᵀ, where that is known to be symmetric. */
export function symmetricProduct(a: Matrix, b: Matrix): Matrix {
  const result = zeros(a.rows);
  addInnerProducts(result.data, a.rows, inOrder(a.rows), rowsOf(a), rowsOf(b), a.cols, true);
  mirror(result);
  return result;
}

/** J P Jᵀ: a covariance carried through a linear map. */
export function propagate(jacobian: Matrix, covariance: Matrix): Matrix {
  return symmetricProduct(multiply(jacobian, covariance), jacobian);
}

/** The lower factor, or undefined if the matrix is not positive definite. Reads the lower triangle only. */
export function cholesky({ rows: size, data }: Matrix): Matrix | undefined {
  const factor = zeros(size);
  const lower = factor.data;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = data[i * size + j];
      for (let k = 0; k < j; k++) sum -= lower[i * size + k] * lower[j * size + k];
      if (j < i) lower[i * size + j] = sum / lower[j * size + j];
      else if (sum > 0) lower[i * size + i] = Math.sqrt(sum);
      else return undefined;
    }
  }
  return factor;
}

/** L⁻¹ b, whose squared length is the Mahalanobis distance of b. */
export function solveLower({ rows: size, data: lower }: Matrix, vector: ArrayLike<number>): Float64Array {
  const x = allocate(vector.length);
  x.set(vector);
  for (let i = 0; i < size; i++) {
    let sum = x[i];
    for (let k = 0; k < i; k++) sum -= lower[i * size + k] * x[k];
    x[i] = sum / lower[i * size + i];
  }
  return x;
}

/** (L Lᵀ)⁻¹ b */
export function choleskySolve(factor: Matrix, vector: ArrayLike<number>): Float64Array {
  const { rows: size, data: lower } = factor;
  const x = solveLower(factor, vector);
  for (let i = size - 1; i >= 0; i--) {
    x[i] /= lower[i * size + i];
    for (let k = 0; k < i; k++) x[k] -= lower[i * size + k] * x[i];
  }
  return x;
}

export function solvePositiveDefinite(a: Matrix, vector: ArrayLike<number>): Float64Array | undefined {
  const factor = cholesky(a);
  return factor && choleskySolve(factor, vector);
}

/** The upper triangle U with U Uᵀ = A⁻¹: the transposed inverse of the Cholesky factor. */
export function inverseRoot(a: Matrix): Matrix | undefined {
  const factor = cholesky(a);
  if (!factor) return undefined;
  const { rows: size, data: lower } = factor;
  const result = zeros(size);
  const upper = result.data;
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      let sum = i === j ? 1 : 0;
      for (let k = i; k < j; k++) sum -= lower[j * size + k] * upper[i * size + k];
      upper[i * size + j] = sum / lower[j * size + j];
    }
  }
  return result;
}

export function invertPositiveDefinite(a: Matrix): Matrix | undefined {
  const root = inverseRoot(a);
  return root && symmetricProduct(root, root);
}

/** Eigenvalues in ascending order, each with its unit vector. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Float64Array[] } {
  const size = matrix.rows;
  const a = matrix.data.slice();
  const v = identity(size).data;
  const turn = (data: Float64Array, p: number, q: number, stride: number, cos: number, sin: number): void => {
    for (let k = 0; k < size * stride; k += stride) {
      const first = data[p + k];
      data[p + k] = cos * first - sin * data[q + k];
      data[q + k] = sin * first + cos * data[q + k];
    }
  };
  for (let sweep = 0, changed = true; changed && sweep < 60; sweep++) {
    changed = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const pp = a[p * size + p];
        const qq = a[q * size + q];
        const pq = a[p * size + q];
        if (!(Math.abs(pq) > 1e-16 * Math.sqrt(Math.abs(pp * qq)))) continue;
        const ratio = (qq - pp) / (2 * pq);
        const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        const cos = 1 / Math.sqrt(tan * tan + 1);
        turn(a, p, q, size, cos, tan * cos);
        turn(a, p * size, q * size, 1, cos, tan * cos);
        turn(v, p * size, q * size, 1, cos, tan * cos);
        a[p * size + q] = a[q * size + p] = 0;
        changed = true;
      }
    }
  }
  const order = Array.from({ length: size }, (_, i) => i).sort((i, j) => a[i * size + i] - a[j * size + j]);
  return { values: order.map((i) => a[i * size + i]), vectors: order.map((i) => v.slice(i * size, (i + 1) * size)) };
}

export function trace({ cols, data }: Matrix): number {
  let total = 0;
  for (let i = 0; i < data.length; i += cols + 1) total += data[i];
  return total;
}

export function gather(values: ArrayLike<number>, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

/** A negative index gives zeros. */
export function submatrix({ cols, data }: Matrix, rows: ArrayLike<number>, columns = rows): Matrix {
  const picked = zeros(rows.length, columns.length);
  const wanted = new Int32Array(columns);
  for (let i = 0, to = 0; i < picked.rows; i++) {
    const row = rows[i] * cols;
    for (let j = 0; j < wanted.length; j++, to++)
      if (row >= 0 && wanted[j] >= 0) picked.data[to] = data[row + wanted[j]];
  }
  return picked;
}

export function innerProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** rᵀ C⁻¹ r. Zero if the covariance is not positive definite. */
export function squaredMahalanobis(residual: ArrayLike<number>, covariance: Matrix): number {
  const factor = cholesky(covariance);
  const whitened = factor ? solveLower(factor, residual) : [];
  return innerProduct(whitened, whitened);
}

/** Matrices of equal height, side by side. */
export function sideBySide(...parts: Matrix[]): Matrix {
  const result = zeros(
    parts[0].rows,
    parts.reduce((total, { cols }) => total + cols, 0),
  );
  parts.reduce((column, part) => (setBlock(result, 0, column, part), column + part.cols), 0);
  return result;
}

/** Matrices of equal width, one above the other. */
export function stacked(parts: readonly Matrix[]): Matrix {
  const whole = zeros(
    parts.reduce((total, { rows }) => total + rows, 0),
    parts[0]?.cols ?? 0,
  );
  parts.reduce((at, { data }) => (whole.data.set(data, at), at + data.length), 0);
  return whole;
}
