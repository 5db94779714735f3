/** One camera as the joint graph takes it: its lens, and its images with a first pose each. */
import { frozen, TARGET } from '@shared/calibration/graph/hand-eye';
import type { ImageFit } from '@shared/calibration/graph/images';
import { plausiblePoses, symmetryTurns, withSymmetries } from '@shared/calibration/initialise/candidates';
import { usableViews } from '@shared/calibration/initialise/start';
import type { Problem } from '@shared/calibration/problem';
import type { Intrinsics } from '@shared/camera/intrinsics';
import { DEPTH_DEVIATIONS, depthVariable, type DepthError } from '@shared/factors/depth';
import { pixelWeights, type ImageResiduals } from '@shared/factors/image-noise';
import { lensPriors, lensVariable } from '@shared/factors/projection';
import { compose, invert, pose, type Pose } from '@shared/geometry/pose';
import { angleBetween } from '@shared/geometry/rotation';
import { indexOfLeast, median } from '@shared/geometry/statistics';
import { groupBy } from '@shared/lists';
import type { Prior } from '@shared/optimize/graph';
import { INITIAL_VALUES, type Manifold, type Values } from '@shared/optimize/variable';
import type { ImagePoint } from '@shared/targets/detection';
import type { Layout } from '@shared/targets/target';
import type { TargetPose } from '@shared/camera/pnp';

export type Board = Extract<Layout, { kind: 'board' }>;

/** How much worse an image fits than it did with its camera alone: as χ², and as a mean square in px². */
export interface Misfit {
  readonly chiSquare: number;
  readonly pixels: number;
}

export interface MemberImage {
  /** Its view's place in the input. */
  readonly index: number;
  readonly points: readonly ImagePoint[];
  readonly cameraFromTarget: Pose;
  misfit?(residuals: ImageResiduals): Misfit;
}

export interface Member {
  readonly problem: Problem;
  readonly lens: Manifold<Intrinsics>;
  readonly depth: Manifold<DepthError>;
  /** Each with one width, because the cost of choosing among widths multiplies with every camera. */
  readonly priors: readonly Prior[];
  readonly isLensFixed: boolean;
  /** Of the lens and the depth error, to start from. */
  readonly values: Values;
  readonly images: readonly MemberImage[];
  /** Absent for a camera that never moves against the board. It has one image, which stands for all its views. */
  readonly alone?: ImageFit;
}

function misfitSince(before: ImageResiduals, weights: Float64Array): (now: ImageResiduals) => Misfit {
  const squared = ({ pixels }: ImageResiduals, i: number): number => pixels[2 * i] ** 2 + pixels[2 * i + 1] ** 2;
  return (now) => {
    let [chiSquare, pixels, total] = [0, 0, 0];
    weights.forEach((weight, i) => {
      chiSquare += weight * (squared(now, i) - squared(before, i));
      pixels += weight * (now.distances[i] ** 2 - before.distances[i] ** 2);
      total += weight;
    });
    return { chiSquare, pixels: pixels / total };
  };
}

/** From the camera's own fit. A board that looks the same another way up is numbered as the `lead` camera has it. */
export function movingMember(problem: Problem, fit: ImageFit, lead: ImageFit, board: Board, holds: boolean): Member {
  const { images, values, graph, weights } = fit;
  const { lens, depth } = images.camera;
  const ownFromLead = compose(invert(values.get(TARGET)), lead.values.get(TARGET));
  const ways = withSymmetries([{ cameraFromTarget: pose(), rmsPx: 0 }], symmetryTurns(board.points, board.symmetries));
  const way =
    ways[indexOfLeast(ways.map((each) => angleBetween(each.cameraFromTarget.rotation, ownFromLead.rotation)))];
  const ids = board.symmetries[way.numbering - 1];
  return {
    problem,
    lens,
    depth,
    priors: frozen(fit).priors!.filter(({ variable }) => variable === depth || (variable === lens && !holds)),
    isLensFixed: holds,
    values: holds ? INITIAL_VALUES : values,
    images: graph.views
      .flatMap(({ index, cameraFromTarget }, place): MemberImage[] => {
        if (!(weights[place] > 0)) return [];
        const residuals = images.residualsAt(values)[place];
        return [
          {
            index,
            points: images.images[place].points.map((point) => ({ ...point, id: ids?.get(point.id) ?? point.id })),
            cameraFromTarget: compose(cameraFromTarget.evaluate(values).pose, way.cameraFromTarget),
            misfit: misfitSince(residuals, pixelWeights(residuals, images.noise, place)),
          },
        ];
      })
      .sort((a, b) => a.index - b.index),
    alone: fit,
  };
}

/** The same scene errs the same way in every image, so many images of it count as one: each point's median. */
export function medianImage(views: readonly { readonly points: readonly ImagePoint[] }[]): ImagePoint[] {
  const byId = groupBy(
    views.flatMap(({ points }) => points),
    ({ id }) => id,
  );
  return [...byId.values()].map((all) => {
    const depths = all.flatMap(({ depth }) => depth ?? []);
    return {
      ...all[0],
      u: median(all.map(({ u }) => u)),
      v: median(all.map(({ v }) => v)),
      depth: depths.length > 0 ? { z: median(depths.map(({ z }) => z)), variance: depths[0].variance } : undefined,
    };
  });
}

/** A small board seen from afar may lean the other way, and fit nearly as well. */
const isRival = (best: TargetPose, other: TargetPose): boolean =>
  other.rmsPx < 1.5 * best.rmsPx && angleBetween(best.cameraFromTarget.rotation, other.cameraFromTarget.rotation) > 0.1;

/** Undefined if its image allows no pose of the board, or more than one. */
export function stillMember(problem: Problem, board: Board): Member | undefined {
  const views = usableViews(problem);
  const points = medianImage(views).filter(({ id }) => board.points.has(id));
  const poses = plausiblePoses(problem.intrinsics, board.points, points);
  if (poses.length === 0 || poses.slice(1).some((other) => isRival(poses[0], other))) return undefined;
  const [lens, depth] = [lensVariable(problem.intrinsics), depthVariable()];
  const isLensFixed = !!problem.options.fixedIntrinsics;
  return {
    problem,
    lens,
    depth,
    // One image cannot tell how good the lens values are, so they count as an ordinary factory's.
    priors: [
      ...lensPriors(lens, isLensFixed ? 'fixed' : 'stated').map((prior) => ({ ...prior, widths: undefined })),
      { variable: depth, deviations: DEPTH_DEVIATIONS },
    ],
    isLensFixed,
    values: INITIAL_VALUES,
    images: [{ index: views[0].index, points, cameraFromTarget: poses[0].cameraFromTarget }],
  };
}
