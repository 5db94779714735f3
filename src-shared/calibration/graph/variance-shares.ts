/**
 * Where the variance of a figure f = J x of the camera's pose comes from. The lens, the target's shape and the depth
 * error each take what knowing them exactly would save, in that order. With those known, let s = Cov Jᵀ. Then the
 * variance is the sum of sᵀ H s over the factors, and each kind of measurement takes its own part.
 */
import { innerProduct, multiply, rowsFromMatrix, submatrix, type Matrix } from '@shared/geometry/matrix';
import { sum } from '@shared/geometry/statistics';
import { range } from '@shared/lists';
import { curvatureAlong, Step } from '@shared/optimize/elimination';
import { invertInformation } from '@shared/optimize/normal-equations';
import { CAMERA } from './hand-eye';
import type { ImageFit } from './images';

export type VarianceSource = 'pixels' | 'depth' | 'intrinsics' | 'print-scale' | 'robot';

/** `jacobian` has six columns. The shares sum to about 1. */
export function varianceShares(
  { system, widths, images, graph }: ImageFit,
  jacobian: Matrix,
): Record<VarianceSource, number> {
  const { ordering } = system.elimination;
  const { hessian } = system.withPriors(widths);
  const { lens, depth, shape } = images.camera;
  const groups = [[lens], shape.print ? [shape.print] : [], [depth]].map((group) => [...ordering.sharedColumns(group)]);
  const camera = [...ordering.sharedColumns([CAMERA])];
  const stages = range(0, groups.length + 1).map((count) => {
    const held = groups.slice(0, count).flat();
    const free = range(0, hessian.rows).filter((column) => !held.includes(column));
    const covariance = invertInformation(submatrix(hessian, free));
    const placeOf = (column: number): number => free.indexOf(column);
    const responses = rowsFromMatrix(
      multiply(jacobian, submatrix(covariance, camera.map(placeOf), range(0, hessian.rows).map(placeOf))),
    );
    const variance = sum(
      rowsFromMatrix(jacobian).map((row, k) =>
        innerProduct(
          row,
          camera.map((column) => responses[k][column]),
        ),
      ),
    );
    return { responses, variance };
  });
  const steps = stages[groups.length].responses.map((response) => new Step(system.elimination, response, 0));
  const partOf = (first: number, count: number): number =>
    sum(
      system.terms
        .slice(first, first + count)
        .flatMap((term) => (term ? steps.map((step) => curvatureAlong(term, step.of(term))) : [])),
    );
  const [total, withLens, withShape, withDepth] = stages.map(({ variance }) => variance);
  const views = graph.views.length;
  const share = (variance: number): number => Math.max(0, variance / total);
  return {
    intrinsics: share(total - withLens),
    'print-scale': share(withLens - withShape),
    depth: share(withShape - withDepth + partOf(2 * views, images.factors.length - views)),
    robot: share(partOf(0, views)),
    pixels: share(partOf(views, views)),
  };
}
