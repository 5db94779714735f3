import fc from 'fast-check';
import { eigs, inv, multiply, transpose } from 'mathjs';
import { expect, test } from 'vitest';
import { applyHomography, fitHomography } from '@shared/geometry/homography';
import { fitLeastSquares } from '@shared/optimize/least-squares';
import * as matrices from '@shared/geometry/matrix';
import { chiSquareQuantile, median, quantile } from '@shared/geometry/statistics';
import { anyRandom, expectClose } from '@test/support/geometry';
import { range } from '@shared/lists';

const anyCovariance = fc.tuple(anyRandom, fc.integer({ min: 2, max: 8 })).map(([random, size]) => {
  const factor = matrices.zeros(size, 2 * size);
  factor.data.forEach((_, i) => (factor.data[i] = random.normal()));
  return matrices.propagate(factor, matrices.identity(2 * size));
});

test('inverse and eigenvalues agree with mathjs', () => {
  fc.assert(
    fc.property(anyCovariance, (matrix) => {
      const rows = matrices.rowsFromMatrix(matrix);
      expectClose(matrices.invertPositiveDefinite(matrix)!.data, inv(rows).flat(), 1e-9);
      const { values, vectors } = matrices.symmetricEigen(matrix);
      expectClose(values, eigs(rows).values as number[], 1e-8);
      const stretched = vectors[0].map((x) => x * values[0]);
      expectClose(matrices.multiplyVector(matrix, vectors[0]), stretched, 1e-10);
    }),
  );
});

test('an indefinite matrix has no Cholesky factor', () => {
  expect(matrices.cholesky(matrices.diagonal([1, -1]))).toBeUndefined();
});

test('least squares finds the bottom of a curved valley', () => {
  expectClose(fitLeastSquares(([x, y]) => [10 * (y - x * x), 1 - x], [-1.2, 1]).parameters, [1, 1], 1e-8);
});

test('a homography is recovered from its points, and refused for points in a line', () => {
  const truth = [500, 20, 300, -10, 480, 200, 0.1, -0.2, 1] as const;
  fc.assert(
    fc.property(anyRandom, (random) => {
      const from = Array.from({ length: 8 }, () => [random.uniform(), random.uniform()] as const);
      const to = from.map((point) => applyHomography(truth, point));
      expectClose(applyHomography(fitHomography(from, to)!, [2, 1]), applyHomography(truth, [2, 1]), 1e-6);
    }),
  );
  const line = [0, 1, 2, 3, 4].map((x) => [x, 2 * x] as const);
  expect(fitHomography(line, line)).toBeUndefined();
});

test('quantiles match the tables', () => {
  const quantiles = [1, 2, 3, 6, 100].map((degrees) => chiSquareQuantile(0.95, degrees));
  expectClose(quantiles, [3.8415, 5.9915, 7.8147, 12.5916, 124.3421], 1e-4);
  expect([median([3, 1, 10, 2]), quantile([1, 2, 3], 1), median([])]).toEqual([2.5, 3, NaN]);
});

test('products agree with mathjs at every size, dense and sparse', () => {
  const size = fc.integer({ min: 1, max: 11 });
  fc.assert(
    fc.property(anyRandom, size, size, size, fc.constantFrom(0.1, 1), (random, rows, inner, cols, filled) => {
      const draw = (height: number, width: number) =>
        range(0, height).map(() => range(0, width).map(() => (random.uniform(0, 1) < filled ? random.normal() : 0)));
      const [a, b] = [draw(rows, inner), draw(inner, cols)];
      const [left, right] = [a, b].map(matrices.matrixFromRows);
      expectClose(matrices.multiply(left, right).data, multiply(a, b).flat(), 1e-12);
      expectClose(matrices.symmetricProduct(left, left).data, multiply(a, transpose(a)).flat(), 1e-12);
    }),
  );
});
