/**
 * One touch of a point q of the target supplies the offsets that a robot with few axes leaves open. It says where q is in
 * the anchor frame, and only the part along each open direction d is used:   d · (anchorFromTarget q − touched) = 0.
 * With R̄ the mean orientation of the parent, which every view shares as far as d is concerned:
 *   a target that lies still      touched = position + R̄ tip
 *   a target that the robot held  touched = R̄ (position − released) + tip
 */
import { InputError } from '@shared/errors';
import type { PlacedPoint } from '@shared/factors/target-shape';
import { matrixFromRows, multiply, multiplyVector, sideBySide, transpose, zeros } from '@shared/geometry/matrix';
import { pointByPose, transformPoint } from '@shared/geometry/pose';
import { rotate } from '@shared/geometry/rotation';
import { add, scale, subtract, vec3At, ZERO, type Vec3 } from '@shared/geometry/vector';
import { whitenedFactor, type HessianFactor } from '@shared/optimize/graph';
import type { Manifold, Values } from '@shared/optimize/variable';
import type { FlangePose } from '@shared/robot/arm';
import { anchorFromParent, type Setup } from '@shared/robot/setup';
import { TARGET } from './graph/hand-eye';
import { MEASURED_OFFSET, motionOf, type Motion } from './observability';
import type { Touch } from './problem';
import type { Start } from './initialise/start';
import type { TouchPoint } from './result';

export interface TouchedPoint {
  readonly variables: readonly Manifold[];
  place(values: Values): PlacedPoint;
}

/** All that pose pairs say of a target. */
export const TARGET_ORIGIN: TouchedPoint = { variables: [], place: () => ({ position: ZERO, jacobian: [] }) };

/** The seen point with the lowest id. A board may look the same from two sides, so the operator is shown it in an image. */
export function pointToTouch(
  views: readonly Pick<Start['views'][number], 'index' | 'points'>[],
): TouchPoint & { id: number } {
  const seen = views.flatMap(({ index, points }) => points.map(({ id, u, v }) => ({ id, view: index, u, v })));
  return seen.reduce((lowest, each) => (each.id < lowest.id ? each : lowest));
}

export function touchedInAnchor(setup: Setup, { meanTurn }: Motion, { position, released, tip = ZERO }: Touch): Vec3 {
  const turned = (vector: Vec3): Vec3 => vec3At(multiplyVector(meanTurn, vector));
  if (setup === 'eye-in-hand' && !released) return add(position, turned(tip));
  if (setup === 'eye-to-hand' && released) return add(turned(subtract(position, released)), tip);
  throw released
    ? new InputError(
        'The robot carries the camera, so it cannot have put the target down.',
        'Leave out where it let go (--released-at), and touch the target where it lay during the views.',
      )
    : new InputError(
        'The robot carried the target, so a touch alone does not say where it held it.',
        "Also give the robot's position at the moment it let the target go (--released-at X,Y,Z).",
      );
}

/** None if the motion leaves nothing open. */
export function touchFactors(
  setup: Setup,
  views: readonly { baseFromFlange: FlangePose }[],
  touch: Touch | undefined,
  point: TouchedPoint,
): HessianFactor[] {
  const motion = touch && motionOf(views.map(({ baseFromFlange }) => anchorFromParent(setup, baseFromFlange)));
  if (!motion?.open.length) return [];
  const touched = touchedInAnchor(setup, motion, touch!);
  // Putting the target down is as exact as touching it.
  const deviation = touch!.released ? Math.SQRT2 * MEASURED_OFFSET : MEASURED_OFFSET;
  const along = matrixFromRows(motion.open.map((open) => multiplyVector(motion.meanTurn, scale(open, 1 / deviation))));
  return [
    whitenedFactor([TARGET, ...point.variables], (values) => {
      const [target, { position, jacobian }] = [values.get(TARGET), point.place(values)];
      const columns = jacobian.map((column) => rotate(target.rotation, column));
      const byShape = columns.length ? transpose(matrixFromRows(columns)) : zeros(3, 0);
      return {
        residual: multiplyVector(along, subtract(transformPoint(target, position), touched)),
        jacobian: multiply(along, sideBySide(pointByPose(rotate(target.rotation, position)), byShape)),
      };
    }),
  ];
}

/** What is still open once the touch is counted. */
export const afterTouch = (motion: Motion, touch?: Touch): Motion => (touch ? { ...motion, open: [] } : motion);
