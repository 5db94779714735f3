/** Reads each camera's solution, and the poses between the cameras, from their joint graph. */
import { fitArm, showsFlaws, type ArmFit } from '@shared/calibration/graph/arm';
import { widened } from '@shared/calibration/graph/covariance';
import { CAMERA, heldOutDistance, TARGET, usedViews, type HandEyeFit } from '@shared/calibration/graph/hand-eye';
import { estimateOf } from '@shared/calibration/graph/images';
import { fitUncorrected } from '@shared/calibration/graph/uncorrected';
import { usableViews } from '@shared/calibration/initialise/start';
import { motionOf, type Motion } from '@shared/calibration/observability';
import { residualsOf, viewsWith, type Solution, type ViewFit } from '@shared/calibration/solution';
import { workingDistanceOf } from '@shared/calibration/solve-images';
import { pointToTouch } from '@shared/calibration/touch';
import { withUses } from '@shared/calibration/use-fits';
import { softwaresOf, type Softwares } from '@shared/calibration/uses';
import { rmsPixels } from '@shared/factors/image-noise';
import { variablePose } from '@shared/factors/pose-expression';
import { targetScaleAt } from '@shared/factors/target-shape';
import { multiplyVector, propagate, submatrix, type Matrix } from '@shared/geometry/matrix';
import type { Pose } from '@shared/geometry/pose';
import { add, dot, norm, scale, vec3At } from '@shared/geometry/vector';
import { range } from '@shared/lists';
import { covarianceAmong } from '@shared/optimize/optimise';
import { Assignment, type Values } from '@shared/optimize/variable';
import { anchorFromParent, type Setup } from '@shared/robot/setup';
import { seenFrom, type JoinedCamera, type JointFit } from './joint-graph';
import type { Member } from './member';

export interface JointSolution {
  readonly fit: JointFit;
  /** Gives the values, for the arm as it is. */
  readonly answer: HandEyeFit;
  readonly armFit?: ArmFit;
}

export function solveJoint(fit: JointFit): JointSolution {
  const { arm, views } = fit.cameras[0].member.problem;
  const flawed = fitArm(
    fit,
    arm,
    fit.graph.views.map(({ index }) => ({ ...views[index], index })),
  );
  const armFit = flawed && widened(flawed, { imageDegrees: fit.cameras[0].images.noise.freedom });
  return { fit, armFit, answer: showsFlaws(armFit) ? fitUncorrected(fit) : fit };
}

/** The same fit with this camera in the part of `CAMERA`, as the code for one camera reads it. */
function seenBy<Fit extends HandEyeFit>(fit: Fit, { mount, member }: JoinedCamera): Fit {
  const { ordering } = fit.system.elimination;
  const order = range(0, fit.covariance.rows);
  const own = ordering.sharedColumns([mount]);
  ordering.sharedColumns([CAMERA]).forEach((column, k) => (order[column] = own[k]));
  const views = fit.graph.views.map((view) => ({
    ...view,
    parentFromCamera: variablePose(CAMERA),
    cameraFromTarget: seenFrom(CAMERA, member.alone ? view.cameraFromTarget : variablePose(TARGET)),
  }));
  return {
    ...fit,
    graph: { ...fit.graph, setup: member.problem.setup, views },
    values: new Assignment([[CAMERA, fit.values.get(mount)]], fit.values),
    covariance: submatrix(fit.covariance, order),
  };
}

const mountsOf = (fit: HandEyeFit, setup: Setup): Pose[] =>
  usedViews(fit).map(({ reported }) => anchorFromParent(setup, reported));

/** The first camera's offset along a four-axis arm's axis is measured by hand, and the images carry it to the others. */
function axisOffsetOf(
  { fit, answer }: JointSolution,
  { mount, member }: JoinedCamera,
  own: Motion,
): number | undefined {
  const { setup, options } = fit.cameras[0].member.problem;
  const { open, meanTurn } = motionOf(mountsOf(fit, setup));
  if (options.axisOffset === undefined || open.length !== 1 || own.open.length !== 1) return undefined;
  const shift = scale(open[0], options.axisOffset - dot(open[0], answer.values.get(CAMERA).translation));
  const carried = member.alone ? shift : vec3At(multiplyVector(meanTurn, shift));
  return dot(own.open[0], add(answer.values.get(mount).translation, carried));
}

/** A touch is of the first camera's point. This is where the member sees that. */
function touchPointIn(member: Member, first: Member): Solution['touchPoint'] {
  const wanted = pointToTouch(first.images);
  const own = member.images.map(({ index, points }) => ({
    index,
    points: points.filter(({ id }) => id === wanted.id),
  }));
  return own.some(({ points }) => points.length > 0) ? pointToTouch(own) : wanted;
}

/** `rejected` are the views in which the camera saw the board, and which the joint graph did without. */
export function solutionOf(joint: JointSolution, camera: JoinedCamera, rejected: readonly ViewFit[]): Solution {
  const { fit } = joint;
  const { images, member } = camera;
  const { problem, lens, depth, alone } = member;
  const [answer, armFit] = [seenBy(joint.answer, camera), joint.armFit && seenBy(joint.armFit, camera)];
  const { values } = answer;
  const places = new Map(fit.graph.views.map(({ index }, place) => [index, place]));
  const seen = alone
    ? member.images.map(({ index }, image) => ({ index, image }))
    : usableViews(problem).map(({ index }) => ({ index, image: 0 }));
  const fits = seen.map(({ index, image }): ViewFit => {
    const rmsPx = rmsPixels(images.residualsAt(values)[image], images.noise, image);
    const place = places.get(index)!;
    return alone
      ? { index, rmsPx, used: fit.weights[place] > 0, heldOut: heldOutDistance(joint.answer, place) }
      : { index, rmsPx, used: true };
  });
  const residuals = residualsOf(problem.views.length, [...rejected, ...fits], (index) =>
    problem.options.excludedViews?.includes(index),
  );
  const used = viewsWith(residuals, 'used');
  const softwaresAt = (at: Values): Softwares => {
    const views = seen.flatMap(({ index, image }) =>
      used.includes(index) ? { index, points: images.pointsSeen(image, at) } : [],
    );
    return softwaresOf(
      { intrinsics: at.get(lens), depthError: images.hasDepth ? at.get(depth) : null, views },
      problem.intrinsicsGuessed ? undefined : problem.intrinsics,
      problem.options.fixedIntrinsics,
    );
  };

  // The motion that fixes one camera fixes all that are tied to it.
  const mounts = mountsOf(fit, problem.setup);
  const motion = motionOf(mounts);
  const kinematics = alone && problem.options.kinematics;
  const { touch } = fit.cameras[0].member.problem.options;
  const options = { ...problem.options, kinematics, touch, axisOffset: axisOffsetOf(joint, camera, motion) };
  const own = { ...seenBy(fit, camera), values, images };
  // For a camera on the board's side, the board is not in the frame that its setup would put it in.
  const estimate = { ...estimateOf(own), ...(!alone && { anchorFromTarget: undefined, landmarks: [] }) };
  const tool = problem.views.findLast(({ flangeFromTcp }) => flangeFromTcp && norm(flangeFromTcp.translation) > 0)
    ?.flangeFromTcp?.translation;
  const mounting = {
    ...withUses({ estimate, values, optics: [lens, depth], plain: answer, armFit, tool, softwaresAt }, motion, options),
    targetScale: targetScaleAt(images.camera.shape, values),
    convergence: fit.convergence,
    workingDistance: workingDistanceOf(own),
  };
  const touchPoint = alone && touchPointIn(member, fit.cameras[0].member);
  return {
    setup: problem.setup,
    options,
    intrinsics: values.get(lens),
    residuals,
    mounts,
    touchPoint,
    mounting,
    armFit,
  };
}

/** The pose of `child` in `parent`, which have one setup. */
export function poseBetween(
  { fit, answer }: JointSolution,
  parent: JoinedCamera,
  child: JoinedCamera,
): { pose: Pose; covariance: Matrix } {
  const { pose, jacobian } = seenFrom(parent.mount, variablePose(child.mount)).evaluate(answer.values);
  return { pose, covariance: propagate(jacobian, covarianceAmong(fit, [parent.mount, child.mount])) };
}
