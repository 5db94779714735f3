/**
 * Several cameras in one graph. Each view has one unknown, the board's pose V in the frame that carries the cameras,
 * and one report of the robot. A camera at X sees X⁻¹ V, so the robot's error drops out of the pose between two.
 * A camera on the board's own side, at Y, sees Y⁻¹ Z in every view, Z being the board's pose there.
 */
import { widened } from '@shared/calibration/graph/covariance';
import {
  CAMERA,
  fitHandEye,
  TARGET,
  type GraphView,
  type HandEyeFit,
  type HandEyeGraph,
} from '@shared/calibration/graph/hand-eye';
import { offsetPriors } from '@shared/calibration/observability';
import { ImageSet } from '@shared/factors/image';
import {
  composedPose,
  constantPose,
  invertedPose,
  variablePose,
  type PoseExpression,
} from '@shared/factors/pose-expression';
import { statedPoints } from '@shared/factors/target-shape';
import { compose, invert, pose, poseGap, type Pose } from '@shared/geometry/pose';
import { indexOfLeast, sum } from '@shared/geometry/statistics';
import { centroid } from '@shared/geometry/vector';
import { groupBy, known, thinned } from '@shared/lists';
import { Assignment, poseVariable, type Manifold, type Variable } from '@shared/optimize/variable';
import { LEVER } from '@shared/robot/setup';
import type { Member, MemberImage } from './member';

export interface JoinedCamera {
  readonly member: Member;
  /** Its pose, in the frame of its own setup. The first camera's is `CAMERA`. */
  readonly mount: Manifold<Pose>;
  /** They go with the member's images. */
  readonly images: ImageSet;
}

export type JointFit = HandEyeFit & { readonly cameras: readonly JoinedCamera[] };

/** A suspected knock: from this view on, the member sits at `mount`. */
export interface Remount {
  readonly member: Member;
  readonly view: number;
  readonly mount: Manifold<Pose>;
}

export const seenFrom = (mount: Manifold<Pose>, board: PoseExpression): PoseExpression =>
  composedPose(invertedPose(variablePose(mount)), board);

/** The one that is nearest to all the others. */
export function middlePose(poses: readonly Pose[]): Pose {
  const some = thinned(poses, 15);
  const gap = (a: Pose, b: Pose): number => poseGap(a, b).metres + LEVER * poseGap(a, b).radians;
  return some[indexOfLeast(some.map((one) => sum(some.map((other) => gap(one, other)))))];
}

interface Mounted {
  readonly member: Member;
  readonly mount: Manifold<Pose>;
  readonly image: MemberImage;
}

/** Each camera is placed by a view that it shares, and not through the robot, so that the images agree from the start. */
function placeCameras(all: readonly Mounted[]): { mounts: Map<Variable, Pose>; boards: Map<number, Pose> } {
  const [mounts, boards] = [new Map<Variable, Pose>(), new Map<number, Pose>()];
  const waiting = [...groupBy(all, ({ mount }) => mount).values()];
  while (waiting.length > 0) {
    const shared = waiting.map((group) => group.filter(({ image }) => boards.has(image.index)));
    const next = indexOfLeast(shared.map(({ length }) => -length));
    const [group] = waiting.splice(next, 1);
    const found = shared[next].map(({ image }) => compose(known(boards, image.index), invert(image.cameraFromTarget)));
    const placed: Pose = found.length > 0 ? middlePose(found) : group[0].member.alone!.values.get(CAMERA);
    mounts.set(group[0].mount, placed);
    for (const { image } of group) {
      if (!boards.has(image.index)) boards.set(image.index, compose(placed, image.cameraFromTarget));
    }
  }
  return { mounts, boards };
}

/** The first member moves against the board. Throws a SingularError if the data describe no minimum. */
export function fitCameras(members: readonly Member[], remount?: Remount): JointFit {
  const [{ problem, alone }] = members;
  const lead = alone!;
  const [{ setup, options }, { shape }] = [problem, lead.images.camera];
  const mountOf = members.map((_, k): Manifold<Pose> => (k === 0 ? CAMERA : poseVariable()));
  const mounted = members.map((member, k) =>
    member.images.map((image): Mounted => {
      const isMoved = member === remount?.member && image.index >= remount.view;
      return { member, image, mount: isMoved ? remount.mount : mountOf[k] };
    }),
  );
  const moving = mounted.flat().filter(({ member }) => member.alone);
  const { mounts, boards } = placeCameras(moving);
  const unknowns = new Map([...boards].map(([index, board]) => [index, poseVariable(board)]));
  const anchorFromTarget: Pose = lead.values.get(TARGET);
  const cameras = members.map((member, k): JoinedCamera => {
    const { lens, depth, alone, images } = member;
    if (!alone) mounts.set(mountOf[k], compose(anchorFromTarget, invert(images[0].cameraFromTarget)));
    const posed = mounted[k].map(({ image: { index, points }, mount }) => ({
      points,
      cameraFromTarget: seenFrom(mount, variablePose(alone ? known(unknowns, index) : TARGET)),
    }));
    return { member, mount: mountOf[k], images: new ImageSet({ lens, depth, shape }, posed) };
  });

  const stated = statedPoints(shape);
  const views = [...groupBy(moving, ({ image }) => image.index)]
    .sort(([a], [b]) => a - b)
    .map(([index, [{ image, member }]]): GraphView => {
      const points = image.points.map(({ id }) => known(stated, id));
      const reported = member.problem.views[index].baseFromFlange;
      return {
        setup,
        index,
        reported,
        baseFromFlange: constantPose(reported),
        // The loop closes through the parent frame itself, which all the cameras share.
        parentFromCamera: constantPose(pose()),
        cameraFromTarget: variablePose(known(unknowns, index)),
        anchorFromTarget: variablePose(TARGET),
        points,
        middle: centroid(points),
      };
    });
  const reports = views.map(({ reported }) => ({ baseFromFlange: reported }));
  const ofTouch = lead.graph.hessianFactors!.slice(lead.images.factors.length);
  const model: HandEyeGraph = {
    setup,
    views,
    hessianFactors: [
      ...cameras.flatMap(({ images }) => images.factors),
      ...(options.touch ? ofTouch : offsetPriors(CAMERA, setup, reports, options.axisOffset)),
    ],
    noiseEstimators: cameras.map(({ images }) => images),
    eliminated: views.map(({ index }) => known(unknowns, index)),
    fixed: members.flatMap(({ lens, isLensFixed }) => (isLensFixed ? lens : [])),
    priors: [...members.flatMap(({ priors }) => priors), ...shape.priors],
  };
  const optics = members.flatMap(({ lens, depth, values }) =>
    [lens, depth].map((variable: Variable) => [variable, values.get(variable)] as const),
  );
  const values = new Assignment([...mounts, ...optics], lead.values);
  const fit = fitHandEye(model, { values, variances: lead.variances, weights: views.map(() => 1) });
  const imageDegrees = sum(cameras.map(({ images }) => images.noise.freedom)) / cameras.length;
  return { ...widened(fit, { imageDegrees }), cameras };
}
