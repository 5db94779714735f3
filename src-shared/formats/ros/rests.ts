/** When an arm stands still, told from its flange's poses alone. */
import { isWithin, type Pose } from '@shared/geometry/pose';
import { toRadians } from '@shared/geometry/units';

/** Above the wander of a resting arm's encoders. */
const STILL = { metres: 3e-4, radians: toRadians(0.03) };
/** A rest nearer than this to the one before adds nothing. */
const NEW_POSE = { metres: 5e-3, radians: toRadians(1) };

export interface Rest {
  readonly from: number;
  to: number;
  readonly pose: Pose;
}

export const isNewPose = (pose: Pose, last: Pose | undefined): boolean => !last || !isWithin(pose, last, NEW_POSE);

/** Lengthens the rest if the arm is still there, and else begins another. */
export function restAfter(rest: Rest | undefined, time: number, pose: Pose): Rest {
  if (!rest || time < rest.to || !isWithin(rest.pose, pose, STILL)) return { from: time, to: time, pose };
  rest.to = time;
  return rest;
}
