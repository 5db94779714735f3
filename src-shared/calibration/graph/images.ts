/** The graph of a recording's images: with the robot's reports, or by themselves (bundle adjustment). */
import type { Estimate, Landmark } from '@shared/calibration/estimate';
import type { Start } from '@shared/calibration/initialise/start';
import { offsetPriors } from '@shared/calibration/observability';
import type { Pair } from '@shared/calibration/pairs/pair';
import type { Problem } from '@shared/calibration/problem';
import { pointToTouch, touchFactors } from '@shared/calibration/touch';
import type { Intrinsics } from '@shared/camera/intrinsics';
import { DEPTH_DEVIATIONS, depthVariable } from '@shared/factors/depth';
import { VIEW_LOSS } from '@shared/factors/flange-pose';
import { ImageSet } from '@shared/factors/image';
import { constantPose, variablePose } from '@shared/factors/pose-expression';
import { lensPriors, lensVariable, type LensTrust } from '@shared/factors/projection';
import { statedPoints, type Shape } from '@shared/factors/target-shape';
import { block, matrixFromRows, propagate, rowsFromMatrix, sideBySide, transpose } from '@shared/geometry/matrix';
import { perturb, pointByPose, renameFrames, transformPoint, type Pose } from '@shared/geometry/pose';
import { rotate } from '@shared/geometry/rotation';
import { centroid } from '@shared/geometry/vector';
import { known } from '@shared/lists';
import type { Graph } from '@shared/optimize/graph';
import { solveEquations, unlessSingular } from '@shared/optimize/normal-equations';
import { covarianceAmong, optimise, type Optimum } from '@shared/optimize/optimise';
import { Assignment, INITIAL_VALUES, poseVariable } from '@shared/optimize/variable';
import type { ImagePoint } from '@shared/targets/detection';
import { widened } from './covariance';
import {
  CAMERA,
  fitHandEye,
  startingVariances,
  TARGET,
  type GraphView,
  type HandEyeFit,
  type HandEyeGraph,
} from './hand-eye';

export interface StartedImage {
  readonly points: readonly ImagePoint[];
  readonly cameraFromTarget: Pose<'camera', 'target'>;
}

export type ImageFit = HandEyeFit & { readonly images: ImageSet };

function imageGraph(
  intrinsics: Intrinsics,
  shape: Shape,
  started: readonly StartedImage[],
  trust: LensTrust,
): { images: ImageSet; graph: Omit<Graph, 'factors'> } {
  const [lens, depth] = [lensVariable(intrinsics), depthVariable()];
  const eliminated = started.map(({ cameraFromTarget }) => poseVariable(cameraFromTarget));
  const images = new ImageSet(
    { lens, depth, shape },
    started.map(({ points }, i) => ({ points, cameraFromTarget: variablePose(eliminated[i]) })),
  );
  return {
    images,
    graph: {
      hessianFactors: images.factors,
      noiseEstimators: [images],
      eliminated,
      fixed: [...(trust === 'fixed' ? [lens] : []), ...(shape.rigid ? [] : [TARGET])],
      priors: [
        ...lensPriors(lens, trust),
        {
          variable: depth,
          deviations: DEPTH_DEVIATIONS,
          widths: [
            [1, 0.95],
            [10, 0.05],
          ],
        },
        ...shape.priors,
      ],
    },
  };
}

/** With no robot: the lens, the target's shape and each image's pose. Throws a SingularError if they are undetermined. */
export function fitImages(
  intrinsics: Intrinsics,
  shape: Shape,
  started: readonly StartedImage[],
  trust: LensTrust,
): Optimum & { images: ImageSet } {
  const { images, graph } = imageGraph(intrinsics, shape, started, trust);
  return { ...optimise({ ...graph, factors: [] }, { values: INITIAL_VALUES, variances: {} }), images };
}

export function fitGraph({ setup, intrinsics, options }: Problem, start: Start, trust: LensTrust): ImageFit {
  const { images, graph } = imageGraph(intrinsics, start.shape, start.views, trust);
  const stated = statedPoints(start.shape);
  const views = start.views.map(({ index, baseFromFlange, points: seen }, place): GraphView => {
    const points = seen.map(({ id }) => known(stated, id));
    return {
      setup,
      index,
      reported: baseFromFlange,
      baseFromFlange: constantPose(baseFromFlange),
      parentFromCamera: variablePose(CAMERA),
      cameraFromTarget: images.images[place].cameraFromTarget,
      anchorFromTarget: variablePose(TARGET),
      points,
      middle: centroid(points),
      loss: { ...VIEW_LOSS, weight: (distance) => (images.noise.unfit[place] ? 0 : VIEW_LOSS.weight(distance)) },
    };
  });
  const touched = pointToTouch(start.views).id;
  const offsets = options.touch
    ? touchFactors(setup, start.views, options.touch, {
        variables: start.shape.variablesOf(touched),
        place: (at) => start.shape.place(touched, at),
      })
    : offsetPriors(CAMERA, setup, start.views, options.axisOffset);
  const hessianFactors = [...images.factors, ...offsets];
  const model: HandEyeGraph = { ...graph, setup, views, hessianFactors };
  const values = new Assignment([
    [CAMERA, start.parentFromCamera],
    [TARGET, start.anchorFromTarget],
  ]);
  const fit = fitHandEye(model, { values, variances: startingVariances(model, values) });
  return { ...widened(fit, { imageDegrees: images.noise.freedom }), images };
}

function landmarksOf(fit: ImageFit): Landmark[] {
  const { values, images } = fit;
  const anchorFromTarget = values.get(TARGET);
  const { rotation } = anchorFromTarget;
  return [...images.placedAt(values)].map(([id, { position, jacobian }]) => {
    const byShape = transpose(matrixFromRows(jacobian.map((column) => rotate(rotation, column))));
    const covariance = covarianceAmong(fit, [TARGET, ...images.camera.shape.variablesOf(id)]);
    return {
      id,
      position: transformPoint(anchorFromTarget, position),
      covariance: rowsFromMatrix(propagate(sideBySide(pointByPose(rotate(rotation, position)), byShape), covariance)),
    };
  });
}

export function estimateOf(fit: ImageFit): Estimate {
  return {
    parentFromCamera: fit.values.get(CAMERA),
    covariance: rowsFromMatrix(covarianceAmong(fit, [CAMERA])),
    anchorFromTarget: fit.images.camera.shape.rigid ? fit.values.get(TARGET) : undefined,
    landmarks: landmarksOf(fit),
  };
}

/** Where each image that was used puts the target by itself, with the robot's pull taken off. In input order. */
export function imagePairs({ graph, system: { linear }, weights }: ImageFit): Pair[] {
  return graph.views
    .flatMap(({ index, reported, cameraFromTarget }, place) => {
      const { hessian, gradient } = linear.hessianTerms[place].equations;
      const own =
        weights[place] > 0 &&
        unlessSingular(() => solveEquations({ hessian: block(hessian, 0, 0, 6), gradient: gradient.subarray(0, 6) }));
      if (!own) return [];
      return {
        index,
        baseFromFlange: reported,
        cameraFromTarget: renameFrames<'camera', 'target'>(
          perturb(cameraFromTarget.evaluate(linear.values).pose, own.step),
        ),
      };
    })
    .sort((a, b) => a.index - b.index);
}
