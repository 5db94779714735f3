/**
 * The corrections that findings offer. Each has a name, `kind` or `kind:argument`, which sessions store and `--fix`
 * takes. A fix's id is one name, or several joined by commas. Views count from 1, as in messages.
 */
import { InputError } from '@shared/errors';
import { SETUPS, type Setup } from '@shared/robot/setup';
import { invert, pose, renameFrames, type Pose } from '@shared/geometry/pose';
import { transpose3 } from '@shared/geometry/rotation';
import { scale, vec3At } from '@shared/geometry/vector';
import { MIXUPS, undoMixup } from './conventions';
import { orderNamed } from './orders';
import type { Recording } from './recording';

export interface Correction {
  /** What it does, as a command. */
  readonly label: string;
  apply(recording: Recording): Recording;
}

export const SETUP_WORDS: Record<Setup, string> = {
  'eye-in-hand': 'a camera on the wrist',
  'eye-to-hand': 'a fixed camera',
};

export function withPoses(recording: Recording, change: (reported: Pose) => Pose): Recording {
  const robot = recording.robot.map(
    (report) => report && { ...report, baseFromFlange: renameFrames<'base', 'flange'>(change(report.baseFromFlange)) },
  );
  return { ...recording, robot };
}

function scaling(text: string, correction: (factor: number) => Correction): Correction | undefined {
  const factor = Number(text);
  return factor >= 1e-6 && factor <= 1e6 ? correction(factor) : undefined;
}

function keeping(
  text: string,
  count: number,
  label: string,
  keep: (view: number, named: number) => boolean,
): Correction | undefined {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > count) return undefined;
  return {
    label,
    apply: (recording) => ({
      ...recording,
      robot: recording.robot.map((report, i) => (keep(i + 1, Number(text)) ? report : undefined)),
    }),
  };
}

/** Each gives undefined for an argument that it does not know. `count` is the number of views. */
const KINDS: Record<string, (argument: string, count: number) => Correction | undefined> = {
  setup(argument) {
    const setup = SETUPS.find((each) => each === argument);
    return setup && { label: `Solve as ${SETUP_WORDS[setup]}`, apply: (recording) => ({ ...recording, setup }) };
  },
  invert(argument) {
    if (argument === 'robot')
      return { label: "Invert the robot's poses", apply: (recording) => withPoses(recording, invert) };
    if (argument !== 'camera') return undefined;
    return {
      label: "Invert the camera's poses",
      apply: (recording) => ({
        ...recording,
        seen: recording.seen.map((poses) =>
          poses.map((each) => ({ ...each, cameraFromTarget: renameFrames(invert(each.cameraFromTarget)) })),
        ),
      }),
    };
  },
  negate(argument) {
    if (argument === 'r')
      return {
        label: "Change the sign of the robot's R",
        apply: (recording) =>
          withPoses(recording, ({ rotation, translation }) => pose(transpose3(rotation), translation)),
      };
    const axis = ['x', 'y', 'z'].indexOf(argument);
    if (axis < 0) return undefined;
    return {
      label: `Change the sign of the robot's ${argument.toUpperCase()} positions`,
      apply: (recording) =>
        withPoses(recording, ({ rotation, translation }) =>
          pose(rotation, vec3At(translation.with(axis, -translation[axis]))),
        ),
    };
  },
  'pose-units': (argument) =>
    scaling(argument, (factor) => ({
      label: `Multiply the robot's positions by ${factor}`,
      apply: (recording) =>
        withPoses(recording, ({ rotation, translation }) => pose(rotation, scale(translation, factor))),
    })),
  'target-scale': (argument) =>
    scaling(argument, (factor) => ({
      label: `Take the target as ${factor} times its stated size`,
      apply: (recording) => ({ ...recording, targetScale: factor * recording.targetScale }),
    })),
  'pose-format'(argument) {
    const mixup = MIXUPS.get(argument);
    return (
      mixup && { label: 'Read the rotations as they were written', apply: (recording) => undoMixup(recording, mixup) }
    );
  },
  'pose-order'(argument, count) {
    const order = orderNamed(argument, count);
    return (
      order && {
        label: 'Pair each image with its own pose',
        apply: (recording) => ({ ...recording, robot: order.places.map((place) => recording.robot[place]) }),
      }
    );
  },
  'from-view': (argument, count) =>
    keeping(argument, count, `Solve from view ${argument} on`, (view, named) => view >= named),
  'before-view': (argument, count) =>
    keeping(argument, count, `Solve from the views before ${argument}`, (view, named) => view < named),
};

function correctionNamed(name: string, count: number): Correction {
  const [kind, argument = '', ...rest] = name.split(':');
  const correction = Object.hasOwn(KINDS, kind) && rest.length === 0 ? KINDS[kind](argument, count) : undefined;
  if (correction) return correction;
  throw new InputError(
    `"${name}" is not a correction for this recording.`,
    'Solve without it, and copy the fix that a finding offers.',
  );
}

export function corrected(recording: Recording, names: readonly string[]): Recording {
  return names.reduce((partial, name) => correctionNamed(name, partial.robot.length).apply(partial), recording);
}

/** As a finding offers it. */
export function fixOf(names: readonly string[], count: number): { id: string; label: string } {
  const labels = names.map((name) => correctionNamed(name, count).label);
  const label = labels.map((each, i) => (i ? each[0].toLowerCase() + each.slice(1) : each)).join(', and ');
  return { id: names.join(','), label };
}
