/** From views of a target to a solution: initialise, fit the graph, and run a filter if one was asked for. */
import { Assignment, type Values } from '@shared/optimize/variable';
import { fitArm, showsFlaws } from './graph/arm';
import { fitUncorrected } from './graph/uncorrected';
import { widened } from './graph/covariance';
import { withUses } from './use-fits';
import { motionOf } from './observability';
import { rmsPixels } from '@shared/factors/image-noise';
import { targetScaleAt } from '@shared/factors/target-shape';
import { squaredMahalanobis } from '@shared/geometry/matrix';
import { chiSquareQuantile, median } from '@shared/geometry/statistics';
import { centroid, norm } from '@shared/geometry/vector';
import { unlessSingular } from '@shared/optimize/normal-equations';
import { covarianceAmong } from '@shared/optimize/optimise';
import { anchorFromParent } from '@shared/robot/setup';
import { layoutOf } from '@shared/targets/layout';
import { workingPointJacobian, type Estimate } from './estimate';
import { filterFits } from './filters/held-out';
import { runFilter } from './filters/live';
import { CAMERA, heldOutDistance, usedViews, type GraphView, type HandEyeFit } from './graph/hand-eye';
import { estimateOf, fitGraph, type ImageFit } from './graph/images';
import { firstVisits } from './graph/revisits';
import { varianceShares } from './graph/variance-shares';
import { findStart, usableViews, type Start } from './initialise/start';
import type { Problem } from './problem';
import { residualsOf, viewsWith, type Solution, type ViewFit } from './solution';
import { pointToTouch } from './touch';
import { softwaresOf, type Softwares } from './uses';

export interface ImageSolution extends Solution {
  readonly start?: Start;
  /** The graph with the lens refined. It is solved whichever estimator gives the answer: the diagnosis rests on it. */
  readonly fit?: ImageFit;
}

interface Estimated extends Pick<NonNullable<Solution['mounting']>, 'targetScale' | 'shares' | 'convergence'> {
  readonly estimate: Estimate;
  /** Of the graph's variables, as the estimator has them. */
  readonly values: Values;
  readonly fits: readonly ViewFit[];
}

function refutesStatedLens(fit: ImageFit): boolean {
  const { lens } = fit.images.camera;
  const change = lens.local(fit.values.get(lens), lens.initial);
  return squaredMahalanobis(change, covarianceAmong(fit, [lens])) > chiSquareQuantile(0.999, lens.size);
}

/** The median distance from the camera to the middle of what it saw. */
export const workingDistanceOf = ({ images, values }: ImageFit): number =>
  median(images.images.map((_, place) => norm(centroid(images.pointsSeen(place, values)))));

/** `answer` gives the values, and `fit` their uncertainty from noise. */
function byGraph(fit: ImageFit, answer: HandEyeFit): Estimated {
  const [{ graph, images, weights, convergence }, { values }] = [fit, answer];
  const { shape } = images.camera;
  const estimate = estimateOf({ ...fit, values });
  return {
    estimate,
    values,
    targetScale: targetScaleAt(shape, values),
    shares: unlessSingular(() => varianceShares(fit, workingPointJacobian(estimate, workingDistanceOf(fit)))),
    convergence,
    fits: graph.views.map(({ index }, place) => ({
      index,
      used: weights[place] > 0,
      rmsPx: rmsPixels(images.residualsAt(values)[place], images.noise, place),
      heldOut: heldOutDistance(answer, place),
    })),
  };
}

function byFilter(problem: Problem, start: Start, { images, values: ofGraph }: ImageFit): Estimated | undefined {
  const result = runFilter(problem, start);
  if (!result) return undefined;
  const { lens, depth } = images.camera;
  const intrinsics = problem.options.fixedIntrinsics ? problem.intrinsics : result.intrinsics;
  const values = new Assignment(
    [
      [CAMERA, result.parentFromCamera],
      [lens, intrinsics],
      [depth, result.depthError],
    ],
    ofGraph,
  );
  return { estimate: result, values, targetScale: result.targetScale, fits: filterFits(problem, start, result) };
}

function withFits({ setup, options, views, intrinsics }: Problem, fits: readonly ViewFit[]): Solution {
  const residuals = residualsOf(views.length, fits, (index) => options.excludedViews?.includes(index));
  const mounts = viewsWith(residuals, 'used').map((index) => anchorFromParent(setup, views[index].baseFromFlange));
  return { setup, options, intrinsics, residuals, mounts };
}

function unsolved(problem: Problem): Solution {
  const fewestPoints = layoutOf(problem.target).kind === 'points' ? 1 : 4;
  const views = usableViews(problem).filter(({ points }) => points.length >= fewestPoints);
  return withFits(
    problem,
    views.map(({ index }) => ({ index, used: true })),
  );
}

function softwaresAt(
  { intrinsics, intrinsicsGuessed, options }: Problem,
  { images, graph }: ImageFit,
  judged: readonly GraphView[],
  values: Values,
): Softwares {
  const { lens, depth } = images.camera;
  const views = judged.map((view) => ({
    index: view.index,
    points: images.pointsSeen(graph.views.indexOf(view), values),
  }));
  const camera = { intrinsics: values.get(lens), depthError: images.hasDepth ? values.get(depth) : null, views };
  return softwaresOf(camera, intrinsicsGuessed ? undefined : intrinsics, options.fixedIntrinsics);
}

export function solveImages(problem: Problem): ImageSolution {
  const { intrinsicsGuessed, options } = problem;
  const start = findStart(problem);
  const fit = start && unlessSingular(() => fitGraph(problem, start, intrinsicsGuessed ? 'guessed' : 'stated'));
  if (!fit) return { ...unsolved(problem), start };
  const holds = !!options.fixedIntrinsics && !intrinsicsGuessed && !refutesStatedLens(fit);
  const plain = (holds && unlessSingular(() => fitGraph(problem, start, 'fixed'))) || fit;
  const once = firstVisits(plain);
  const flawed = fitArm(once ?? plain, problem.arm, start.views);
  const armFit = flawed && widened(flawed, { imageDegrees: plain.images.noise.freedom });
  const uncorrected = showsFlaws(armFit) ? fitUncorrected(plain) : plain;
  const found =
    (options.estimator ?? 'graph') === 'graph'
      ? byGraph(plain, uncorrected)
      : byFilter({ ...problem, options: { ...options, fixedIntrinsics: holds } }, start, plain);
  if (!found) return { ...unsolved(problem), start, fit };
  const { estimate, values, fits, ...figures } = found;
  const solution = withFits(problem, fits);
  const { lens, depth } = plain.images.camera;
  const tool = start.views.findLast(({ flangeFromTcp }) => flangeFromTcp && norm(flangeFromTcp.translation) > 0)
    ?.flangeFromTcp?.translation;
  const estimation = {
    estimate,
    values,
    optics: [lens, depth],
    plain: once ?? uncorrected,
    armFit,
    tool,
    softwaresAt: (at: Values) => softwaresAt(problem, plain, usedViews(once ?? plain), at),
  };
  const mounting = {
    ...withUses(estimation, motionOf(solution.mounts), options),
    ...figures,
    workingDistance: workingDistanceOf(plain),
  };
  return {
    ...solution,
    intrinsics: values.get(lens),
    touchPoint: pointToTouch(start.views),
    mounting,
    start,
    fit,
    armFit,
  };
}
