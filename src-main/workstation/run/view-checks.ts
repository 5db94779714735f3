/**
 * Checks of a view as it comes, for poses that Boresight did not read from the robot itself.
 *
 * Between two views the robot's motion A and the camera's motion B obey AX = XB, so whatever X is, they turn by the
 * same angle and advance equally along their axes (Chen's screw congruence, 1991).
 */
import type { Intrinsics } from '@shared/camera/intrinsics';
import { Refusal } from '@shared/errors';
import { isNewPose } from '@shared/formats/ros/rests';
import { compose, invert, isWithin, type Pose } from '@shared/geometry/pose';
import { vectorFromRotation } from '@shared/geometry/rotation';
import { median } from '@shared/geometry/statistics';
import { toRadians } from '@shared/geometry/units';
import { dot, norm } from '@shared/geometry/vector';
import type { FlangePose } from '@shared/robot/arm';
import { anchorFromParent, type Setup } from '@shared/robot/setup';
import type { Detection, ImagePoint } from '@shared/targets/detection';
import { layoutOf } from '@shared/targets/layout';
import type { Target } from '@shared/targets/target';
import { overlayOf } from '@main/workstation/overlay';

export interface Sighting {
  readonly baseFromFlange: FlangePose;
  readonly detection: Detection;
}

/** Metres from the base. Beyond the largest arm on a long rail. */
const FARTHEST = 15;
const SAME_POSE = { metres: 1e-4, radians: toRadians(0.01) };
/** Pixels. */
const [STILL_IMAGE, OTHER_IMAGE] = [0.5, 3];

/** Median, in pixels. Infinite if the two share no point. */
export function imageShift(a: Detection, b: Detection): number {
  const places = new Map(a.points.map((point) => [point.id, point]));
  const shifts = b.points.flatMap(({ id, u, v }) => {
    const place = places.get(id);
    return place ? Math.hypot(place.u - u, place.v - v) : [];
  });
  return shifts.length ? median(shifts) : Infinity;
}

export const isStill = (a: Detection, b: Detection): boolean => imageShift(a, b) < STILL_IMAGE;

export function checkReach({ translation }: FlangePose): void {
  const reach = norm(translation);
  if (reach <= FARTHEST) return;
  throw new Refusal(
    'pose-units',
    `That pose is ${reach.toPrecision(3)} m from the robot's base.`,
    'Check the units and the decimal points.',
  );
}

export function checkSeen({ points, warnings }: Detection): void {
  if (points.length > 0) return;
  const remedy = warnings.at(0)?.remedy ?? 'Bring it into view, and check that it is the board that was chosen.';
  throw new Refusal('no-target', 'The board is not seen.', remedy);
}

/** The pose and the image must both have changed since the last view. */
export function checkChange(view: Sighting, last: Sighting | undefined): void {
  if (!last) return;
  const isSamePose = isWithin(view.baseFromFlange, last.baseFromFlange, SAME_POSE);
  const isSeen = view.detection.points.length > 0 && last.detection.points.length > 0;
  const shift = imageShift(view.detection, last.detection);
  if (isSamePose && isSeen && shift > OTHER_IMAGE) {
    const remedy = 'Read the pose afresh at each view. If the arm did stand still, the board or the camera has moved.';
    throw new Refusal('pose-unchanged', 'The image has changed, but the pose has not.', remedy);
  }
  // A view that missed the board may be taken again from the same pose.
  if (isSamePose && last.detection.points.length >= view.detection.points.length * 0.5) {
    throw new Refusal('same-view', 'The arm has not moved since the last view.', 'Move it to a new view first.');
  }
  if (shift < STILL_IMAGE && isNewPose(view.baseFromFlange, last.baseFromFlange)) {
    const remedy = 'Check that the arm is at that pose, and that the camera sends fresh images.';
    throw new Refusal('image-unchanged', 'The pose has changed, but the image has not.', remedy);
  }
}

export interface RoughHandEye {
  readonly baseFromFlange: FlangePose;
  /** One for each way round that the board may have been numbered. None if its pose is not known. */
  readonly cameraFromTarget: readonly Pose[];
}

export function placementOf({ baseFromFlange, detection }: Sighting, target: Target, lens?: Intrinsics): RoughHandEye {
  const layout = layoutOf(target);
  const turned = (layout.kind === 'board' ? layout.symmetries : []).map((numbering) =>
    detection.points.map((point): ImagePoint => ({ ...point, id: numbering.get(point.id)! })),
  );
  const cameraFromTarget = [detection.points, ...turned].flatMap(
    (points) => overlayOf({ ...detection, points }, target, lens).cameraFromTarget ?? [],
  );
  return { baseFromFlange, cameraFromTarget };
}

/** Wide enough for a rough lens and a print that is a tenth off. */
const SLACK = { radians: toRadians(3), metres: 0.015, share: 0.15 };
/** Outside these angles, the axis or its sign is too uncertain. */
const CLEAR_TURN = [toRadians(10), toRadians(170)];

function areCongruent(robot: Pose, camera: Pose): boolean {
  const [a, b] = [robot, camera].map(({ rotation, translation }) => {
    const turn = vectorFromRotation(rotation);
    return { angle: norm(turn), advance: dot(turn, translation) / norm(turn) };
  });
  if (Math.abs(a.angle - b.angle) > SLACK.radians) return false;
  if (a.angle < CLEAR_TURN[0] || a.angle > CLEAR_TURN[1]) return true;
  return Math.abs(a.advance - b.advance) < SLACK.metres + SLACK.share * norm(camera.translation);
}

/** For each view, whether its pose contradicts the camera in most of its pairs. Of only two, the later is doubted. */
export function doubtedViews(views: readonly RoughHandEye[], setup: Setup): boolean[] {
  const anchored = (view: RoughHandEye): Pose => anchorFromParent(setup, view.baseFromFlange);
  const known = views.filter(({ cameraFromTarget }) => cameraFromTarget.length > 0);
  const agree = (a: RoughHandEye, b: RoughHandEye): boolean => {
    const robot = compose(invert(anchored(a)), anchored(b));
    return a.cameraFromTarget.some((seen) => areCongruent(robot, compose(seen, invert(b.cameraFromTarget[0]))));
  };
  return views.map((view) => {
    if (!known.includes(view) || (known.length === 2 && view === known[0])) return false;
    // The nearest in order are enough, and keep a long run from taking quadratic time.
    const at = known.indexOf(view);
    const others = known.slice(Math.max(0, at - 10), at + 11).filter((other) => other !== view);
    return others.filter((other) => !agree(view, other)).length > others.length / 2;
  });
}
