/** What the robot's motion leaves open, in words, and the move that would settle it. */
import { mainAxis, MEASURED_OFFSET, type Motion } from '@shared/calibration/observability';
import type { SolveOptions, Touch } from '@shared/calibration/problem';
import type { Finding, TouchPoint } from '@shared/calibration/result';
import { toDegrees, toRadians } from '@shared/geometry/units';
import type { Vec3 } from '@shared/geometry/vector';
import type { Axes } from '@shared/robot/axes';
import type { Setup } from '@shared/robot/setup';

/** A root mean square angle. With less swing, an offset is poorly determined. */
const WEAK = toRadians(4);

export function directionInWords(setup: Setup, direction: Vec3): string {
  const frame = setup === 'eye-in-hand' ? 'tool' : 'base';
  const axis = mainAxis(direction);
  return Math.abs(direction[axis]) > Math.cos(toRadians(10))
    ? `the ${frame}'s ${'XYZ'[axis]} axis`
    : `the direction (${direction.map((value) => (Math.round(100 * value) / 100 + 0).toFixed(2)).join(', ')}) of the ${frame}`;
}

/** The move that swings a direction. */
export function tiltAdvice(setup: Setup, direction: Vec3): string {
  const others = [...'XYZ'].filter((_, axis) => axis !== mainAxis(direction)).join(' and ');
  const frame = setup === 'eye-in-hand' ? 'its own' : "the base's";
  return `Add views with the tool tilted about ${frame} ${others} axes, about 20° each way, keeping the target in view.`;
}

/** How a robot with few axes can vary its views. Undefined for any other. */
export const varyAdvice = (axes: Axes): string | undefined =>
  ({
    3: 'Add views, spread over more of the travel of X, Y and Z.',
    4: 'Add views, spread over more of the travel of X, Y and Z, and with R turned about 45° each way.',
    6: undefined,
  })[axes];

export const touchedInWords = (point?: TouchPoint): string =>
  point
    ? `the target's point that view ${point.view + 1} shows at pixel (${point.u.toFixed(0)}, ${point.v.toFixed(0)})`
    : "the target's origin";

function touchAdvice(setup: Setup, point?: TouchPoint): string {
  return setup === 'eye-in-hand'
    ? `Leave the target where it is, and touch ${touchedInWords(point)} with the tool's tip. Then solve again with the robot's position there (--touch X,Y,Z).`
    : `Let the robot put the target down, and note its position. Touch ${touchedInWords(point)} with the tool's tip. Then solve again with both positions (--released-at X,Y,Z --touch X,Y,Z).`;
}

const inMm = (vector: Vec3): string => `(${vector.map((value) => (1000 * value).toFixed(1)).join(', ')}) mm`;

function touchFinding(setup: Setup, { open, swings }: Motion, { position, tip }: Touch, point?: TouchPoint): Finding {
  const what = open.length > 1 ? 'position' : `offset along ${directionInWords(setup, swings[0].direction)}`;
  const whose = tip ? `at ${inMm(tip)} in the tool's frame` : 'the very point whose position the robot reports';
  return {
    code: open.length > 1 ? 'no-rotation' : 'single-axis',
    severity: 'info',
    message: `The camera's ${what} comes from your touch of ${touchedInWords(point)}, at ${inMm(position)}. The tip was taken to be ${whose}, and the touch to be good to ${1000 * MEASURED_OFFSET} mm.`,
    remedy: 'Touch with care: the views cannot check this, and any error in it goes straight into the result.',
  };
}

function neverTurned(setup: Setup, axes: Axes, touch: string): Finding {
  const shown = `Moving in straight lines shows which way the camera points, but not where it sits on the ${setup === 'eye-in-hand' ? 'flange' : 'cell'}.`;
  const [message, remedy] = {
    3: ["These are a gantry's poses. They show which way the camera points, and its position needs one touch.", touch],
    4: [
      `R was the same in every view. ${shown}`,
      `Record again with R turned about 45° each way, or make one touch with R as it was. ${touch}`,
    ],
    6: [
      `The wrist never turned: the tool had the same orientation in every view. ${shown}`,
      'If the robot can turn its tool, record again: tilt it about 20° each way about its X and Y axes, and twist it about Z. A gantry needs one touch of the target instead (--touch X,Y,Z).',
    ],
  }[axes];
  return { code: 'no-rotation', severity: 'fail', message, remedy };
}

export function motionFindings(
  setup: Setup,
  motion: Motion,
  { axisOffset, touch }: SolveOptions = {},
  point?: TouchPoint,
): Finding[] {
  const { swings, open, axes } = motion;
  const [{ direction, angle }] = swings;
  const axis = directionInWords(setup, direction);
  const origin = setup === 'eye-in-hand' ? 'flange' : 'base';
  if (open.length > 0 && touch) return [touchFinding(setup, motion, touch, point)];
  if (open.length > 1) return [neverTurned(setup, axes, touchAdvice(setup, point))];
  const fact = `The ${axes === 4 ? 'robot turns its tool' : 'wrist turned'} only about ${axis}`;
  if (open.length === 1 && axisOffset !== undefined) {
    const message = `${fact}, so the camera's offset along it is the ${(1000 * axisOffset).toFixed(1)} mm that you measured.`;
    const remedy =
      'Measure it with care: the views cannot check it, and any error in it goes straight into the result.';
    return [{ code: 'single-axis', severity: 'info', message, remedy }];
  }
  if (open.length === 1) {
    const measure = `measure the distance from the ${origin} to the camera along that axis and give it as the axis offset`;
    const message = `${fact}, so the camera's offset along that axis ${axes === 4 ? 'needs one touch' : 'is undetermined'}.`;
    const remedy =
      axes === 4
        ? `${touchAdvice(setup, point)} Or ${measure}.`
        : `If the arm can tilt its tool: ${tiltAdvice(setup, direction)} If it cannot, touch the target once (--touch X,Y,Z), or ${measure}.`;
    return [{ code: 'single-axis', severity: 'fail', message, remedy }];
  }
  if (angle >= WEAK) return [];
  const message = `The wrist tilted ${axis} by only about ${toDegrees(angle).toFixed(1)}°, so the camera's offset along it is poorly determined.`;
  return [{ code: 'weak-motion', severity: 'warn', message, remedy: tiltAdvice(setup, direction) }];
}
