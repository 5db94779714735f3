/** What can be checked of a SCARA's, a delta's or a gantry's recording, where no turn of the tool does it. */
import type { Estimate } from '@shared/calibration/estimate';
import type { Motion } from '@shared/calibration/observability';
import type { Finding } from '@shared/calibration/result';
import type { Solution } from '@shared/calibration/solution';
import { touchedInAnchor } from '@shared/calibration/touch';
import { multiplyVector } from '@shared/geometry/matrix';
import type { Pose } from '@shared/geometry/pose';
import { spreadsOf } from '@shared/geometry/spread';
import { cross, norm, subtract, vec3At, ZERO, type Vec3 } from '@shared/geometry/vector';
import { axesOf } from '@shared/robot/axes';
import { mm } from './verdict';

/** A spread under this part of the largest is none. */
const FLAT = 0.02;

/** A gantry's travel is all that shows the camera's rotation. */
export function travelFindings(mounts: readonly Pose[]): Finding[] {
  if (axesOf(mounts) !== 3) return [];
  const [least, middle, most] = spreadsOf(mounts.map(({ translation }) => translation));
  const remedy = 'Add views that differ in X, in Y and in Z, by 50 mm or more in each.';
  if (middle <= FLAT * most) {
    const message = "The gantry moved along one line only, so the camera's turn about that line is undetermined.";
    return [{ code: 'weak-motion', severity: 'fail', message, remedy }];
  }
  if (least > FLAT * most) return [];
  const message =
    'The gantry moved in one plane only. An axis that counts the other way, or the wrong choice of where the camera is, would fit just as well and turn the result by 180°.';
  return [{ code: 'weak-motion', severity: 'warn', message, remedy }];
}

/** Metres, and standard deviations of the camera's position. */
const SIDEWAYS = { allowed: 0.003, deviations: 4 };

/** Across the one axis of rotation, the views know the touched point themselves. */
export function touchChecks({ setup, options, touchPoint }: Solution, estimate: Estimate, motion: Motion): Finding[] {
  const { touch } = options;
  if (!touch || motion.open.length > 1) return [];
  if (motion.open.length === 0) {
    const message = "The views determine the camera's position by themselves, so the touch was not used.";
    return [{ code: 'touch', severity: 'info', message, remedy: 'Nothing needs doing.' }];
  }
  const { landmarks, anchorFromTarget, covariance } = estimate;
  const seen = touchPoint ? landmarks.find(({ id }) => id === touchPoint.id)?.position : anchorFromTarget?.translation;
  if (!seen) return [];
  const axis = vec3At(multiplyVector(motion.meanTurn, motion.open[0]));
  const across = (vector: Vec3): number => norm(cross(axis, vector));
  // R is not given with a touch, so only what does not depend on it is compared.
  const { position, released, tip = ZERO } = touch;
  const miss = released
    ? Math.abs(across(seen) - norm(cross(vec3At(motion.open[0]), subtract(position, released))))
    : across(subtract(seen, touchedInAnchor(setup, motion, { position })));
  const offAxis = norm(cross(released ? axis : motion.open[0], tip));
  const deviation = Math.sqrt(covariance[0][0] + covariance[1][1] + covariance[2][2]);
  if (miss <= offAxis + SIDEWAYS.allowed + SIDEWAYS.deviations * deviation) return [];
  return [
    {
      code: 'touch',
      severity: 'fail',
      message: `The touch lies ${mm(1000 * miss)} to the side of where the views put that point.`,
      remedy: 'Check that you touched the right point, that the target has not moved, and the units of the position.',
    },
  ];
}
