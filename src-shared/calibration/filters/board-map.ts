/** A rigid board in the filter: its pose, and how its print departs from the drawing (factors/target-shape.ts). */
import { project, type Intrinsics } from '@shared/camera/intrinsics';
import { boardShape, targetScaleAt, type Shape } from '@shared/factors/target-shape';
import { DEPTH_READINGS } from '@shared/factors/depth';
import { invert, pointByPose, pose, transformPoint, type Pose } from '@shared/geometry/pose';
import { propagate, rowsFromMatrix, setBlock, zeros } from '@shared/geometry/matrix';
import { rotate } from '@shared/geometry/rotation';
import { indexOfLeast, median, sum } from '@shared/geometry/statistics';
import { add, centroid, scale } from '@shared/geometry/vector';
import { thinned } from '@shared/lists';
import type { ImagePoint } from '@shared/targets/detection';
import type { Layout } from '@shared/targets/target';
import { independent, type Belief } from '@shared/optimize/kalman/belief';
import { poseVariable, type Manifold, type Variable, type Values } from '@shared/optimize/variable';
import type { Scene, TargetMap } from './target-map';
import type { Observation } from './view-measurement';

export type Board = Extract<Layout, { kind: 'board' }>;

const POSE = poseVariable<'anchor', 'target'>();

/** A filter holds one Gaussian, so each mixture of prior widths becomes the one of the same variance. */
function priorDeviations({ priors }: Shape): number[] {
  return priors.flatMap(({ deviations, widths = [[1, 1]] }) => {
    const width = Math.sqrt(sum(widths.map(([each, probability]) => probability * each ** 2)));
    return deviations.map((deviation) => width * deviation);
  });
}

export class BoardMap implements TargetMap {
  private readonly shape: Shape;
  private readonly print: Manifold<readonly number[]>;

  constructor(
    private readonly belief: Belief,
    private readonly lens: Variable<Intrinsics>,
    private readonly board: Board,
    start: { readonly anchorFromTarget: Pose<'anchor', 'target'>; readonly targetScale?: number },
    deviations: readonly number[],
  ) {
    const { anchorFromTarget, targetScale = 1 } = start;
    this.shape = boardShape(board.points);
    this.print = this.shape.print!;
    // The start scales the board about its origin, and the shape about its centre.
    const origin = transformPoint(anchorFromTarget, scale(centroid([...board.points.values()]), targetScale - 1));
    const first = this.print.initial.with(0, targetScale - 1);
    belief.append(POSE, pose(anchorFromTarget.rotation, origin), independent(deviations));
    belief.append(this.print, first, independent(priorDeviations(this.shape)));
  }

  observe(points: readonly ImagePoint[], anchorFromCamera: Pose<'anchor', 'camera'>): Observation[] {
    const known = points.filter(({ id }) => this.board.points.has(id));
    const numbering = this.likeliestNumbering(known, invert(anchorFromCamera));
    const withDepth = known.filter(({ depth }) => depth);
    const sounded = new Set(thinned(withDepth, DEPTH_READINGS));
    const variables = [POSE, this.print];
    return known.map((point) => ({
      point: sounded.has(point) ? point : { ...point, depth: undefined },
      variables,
      place: (state) => this.place(state, numbering?.get(point.id) ?? point.id),
    }));
  }

  scene(): Scene {
    const { belief } = this;
    const covariance = belief.covarianceOf([POSE, this.print]);
    const landmarks = this.shape.ids.map((id) => {
      const { position, jacobian } = this.place(belief, id);
      return { id, position, covariance: rowsFromMatrix(propagate(jacobian, covariance)) };
    });
    return { anchorFromTarget: belief.get(POSE), targetScale: targetScaleAt(this.shape, belief), landmarks };
  }

  private place(state: Values, id: number): ReturnType<Observation['place']> {
    const { rotation, translation } = state.get(POSE);
    const printed = this.shape.place(id, state);
    const lever = rotate(rotation, printed.position);
    const jacobian = zeros(3, POSE.size + this.print.size);
    setBlock(jacobian, 0, 0, pointByPose(lever));
    printed.jacobian.forEach((derivative, k) => {
      const turned = rotate(rotation, derivative);
      for (let row = 0; row < 3; row++) jacobian.data[row * jacobian.cols + POSE.size + k] = turned[row];
    });
    return { position: add(translation, lever), jacobian };
  }

  /** A symmetric board may have been numbered from any of its corners: the prediction says which. */
  private likeliestNumbering(
    points: readonly ImagePoint[],
    cameraFromAnchor: Pose<'camera', 'anchor'>,
  ): ReadonlyMap<number, number> | undefined {
    if (this.board.symmetries.length === 0) return undefined;
    const numberings = [undefined, ...this.board.symmetries];
    const misses = numberings.map((numbering) =>
      median(
        thinned(points, 9).map(({ id, u, v }) => {
          const { position } = this.place(this.belief, numbering?.get(id) ?? id);
          const pixel = project(this.belief.get(this.lens), transformPoint(cameraFromAnchor, position));
          return Math.hypot(pixel[0] - u, pixel[1] - v);
        }),
      ),
    );
    return numberings[indexOfLeast(misses)];
  }
}
