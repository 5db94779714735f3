/**
 * What a frame's name means in ROS. A result is between two frames: as a rule the colour camera's optical frame and
 * the controller's tool or base frame. Other well-known frames lie at fixed offsets, so naming one changes the numbers.
 */
import type { Calibration } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import type { Setup } from '@shared/robot/setup';
import { compose, invert, pose, type Pose } from '@shared/geometry/pose';
import { IDENTITY3, type Mat3 } from '@shared/geometry/rotation';
import { CAMERA_MODELS, modelIn, NOMINAL_OFFSETS, type CameraModel } from './realsense-models';
import type { Manifest } from './session';

export const OPTICAL_FRAME = 'camera_color_optical_frame';

/** A named camera's frames start with its name, as the RealSense driver's do. */
export const ofNamedCamera = (frame: string, name = 'camera'): string => frame.replace(/^camera(?=_)/, name);

/** `auto` converts the arm's frames only if it is known to be a UR. `rename` converts nothing. */
export const FRAME_RULES = ['auto', 'ur', 'rename'] as const;
export type FrameRule = (typeof FRAME_RULES)[number];

/** What the operator says of equipment that the session does not know. */
export interface FrameChoice {
  readonly frames?: FrameRule;
  readonly cameraModel?: CameraModel;
}

export interface FrameContext extends FrameChoice, Pick<Manifest, 'setup' | 'arm' | 'camera'> {
  /** The frames that the result is in, if they are not the usual two. */
  readonly solved?: { readonly parent: string; readonly child: string };
}

/** The setup is the result's, because an accepted fix may have changed it since the recording. */
export function frameContext(
  { arm, camera, cameraName }: Pick<Manifest, 'arm' | 'camera' | 'cameraName'>,
  { setup, transform }: Calibration,
  { frames, cameraModel }: FrameChoice = {},
): FrameContext {
  const recorded = modelIn(camera?.name);
  if (cameraModel && recorded && cameraModel !== recorded) {
    throw new InputError(
      `This session was recorded with a ${recorded.toUpperCase()}, not a ${cameraModel.toUpperCase()}.`,
      'Check that it is the session of this camera.',
    );
  }
  const child = transform.child === ofNamedCamera(OPTICAL_FRAME, cameraName) ? OPTICAL_FRAME : transform.child;
  return { setup, arm, camera, frames, cameraModel, solved: { parent: transform.parent, child } };
}

export interface NamedFrame {
  readonly namedFromSolved: Pose;
  /** False where the name was only taken as another name for the solved frame. */
  readonly isKnown: boolean;
  /** The conversion rests on a model's nominal offset. */
  readonly isNominal?: boolean;
  readonly remark?: string;
}

const SAME: NamedFrame = { namedFromSolved: pose(), isKnown: true };
const renamed = (remark: string): NamedFrame => ({ namedFromSolved: pose(), isKnown: false, remark });

const unrelated = (name: string, solved: string, hint = ''): InputError =>
  new InputError(
    `The result is in ${solved}, and Boresight does not know where ${name} lies in that.`,
    `Use ${solved}.${hint} If the two names mean one frame, use --frames rename.`,
  );

/** Robots and cameras take prefixes, as in `left_tool0`. */
export const endsWith = (name: string, ending: string): boolean => new RegExp(`(^|[_/})])(${ending})$`).test(name);

interface ArmFrame {
  readonly ending: string;
  readonly setup: Setup;
  /** Absent for the controller's own frames, which every maker's description names alike. */
  readonly onUr?: { readonly rotation: Mat3; readonly words: string };
}

const ARM_FRAMES: ArmFrame[] = [
  { ending: 'tool0|tool0_controller', setup: 'eye-in-hand' },
  { ending: 'wrist_3_link', setup: 'eye-in-hand', onUr: { rotation: IDENTITY3, words: 'at tool0' } },
  { ending: 'flange', setup: 'eye-in-hand', onUr: { rotation: [0, 0, 1, 1, 0, 0, 0, 1, 0], words: '120° from tool0' } },
  { ending: 'base', setup: 'eye-to-hand' },
  {
    ending: 'base_link_inertia',
    setup: 'eye-to-hand',
    onUr: { rotation: IDENTITY3, words: "at the controller's base" },
  },
  {
    ending: 'base_link',
    setup: 'eye-to-hand',
    onUr: { rotation: [-1, 0, 0, 0, -1, 0, 0, 0, 1], words: "half a turn from the controller's base" },
  },
];

const armFrame = (name: string): ArmFrame | undefined =>
  /cam|gripper|tool_base|mount|bracket/i.test(name)
    ? undefined
    : ARM_FRAMES.find(({ ending }) => endsWith(name, ending));

export const solvedParent = (setup: Setup): string => (setup === 'eye-in-hand' ? 'tool0' : 'base');

/** The setup in which a camera can hang from a frame of this name. */
export const setupOfParent = (name: string): Setup | undefined => armFrame(name)?.setup;

export function parentFrame(name: string, { setup, arm, frames, solved: names }: FrameContext): NamedFrame {
  const solved = names?.parent ?? solvedParent(setup);
  if (name === solved) return SAME;
  const taken = `${name} is taken to be the ${setup === 'eye-in-hand' ? 'flange' : 'base'} frame that the robot's poses were given in.`;
  if (frames === 'rename') return renamed(taken);
  const [to, from] = [armFrame(name), armFrame(solved)];
  if (to && to.setup !== setup) {
    throw new InputError(
      `The camera is ${setup === 'eye-in-hand' ? 'on the wrist' : 'fixed'}, so it has no fixed place in ${name}.`,
      `Use ${solved} as the parent. If the name means something else in your robot, use --frames rename.`,
    );
  }
  if (to && to === from) return SAME;
  const isRelatedOnUr = to && from?.setup === setup;
  if (isRelatedOnUr && (arm || frames === 'ur')) {
    const [named, source] = [to, from].map(({ onUr }) => pose(onUr?.rotation));
    const [which, { words }] = to.onUr ? [name, to.onUr] : [solved, from.onUr!];
    const remark = `Converted: a UR's ${which} is ${words}.`;
    return { namedFromSolved: compose(named, invert(source)), isKnown: true, remark };
  }
  // The usual name only stands for the poses' frame. Any other was read from the operator's own files.
  if (solved !== solvedParent(setup))
    throw unrelated(name, solved, isRelatedOnUr ? ' If the robot is a UR, use --frames ur.' : '');
  return renamed(
    to?.onUr && to.onUr.rotation !== IDENTITY3
      ? `${taken} On a UR it is not: it is ${to.onUr.words}, and stating a UR (frames: ur) converts to it.`
      : taken,
  );
}

/** ROS bodies look along x with z up; optical frames look along z with y down. */
export const BODY_FROM_OPTICAL: Pose = pose([0, 0, 1, -1, 0, 0, 0, -1, 0]);

const nominalLinkFromOptical = (model: CameraModel): Pose =>
  pose(BODY_FROM_OPTICAL.rotation, NOMINAL_OFFSETS[model].colourInLink);
export const D435_LINK_FROM_OPTICAL: Pose = nominalLinkFromOptical('d435');

export const modelOf = ({ cameraModel, camera }: FrameContext, ...frames: string[]): CameraModel | undefined =>
  cameraModel ?? [camera?.name, ...frames].map((name) => modelIn(name)).find(Boolean);

export const isOfCamera = (link: string): boolean =>
  /cam|realsense|d4\d\d|optical|zivid|kinect|screw_frame/i.test(link) &&
  !/mount|bracket|holder|adapter|plate/i.test(link);

/** The sensors whose offsets Boresight does not hold. */
const OTHER_SENSOR = '(infra2|accel|gyro|imu|fisheye\\d?)(_optical)?_frame';

type CameraPart = 'optical' | 'colour' | 'depth-optical' | 'link' | 'screw';

function cameraPart(name: string, { camera, cameraModel }: FrameContext): CameraPart | undefined {
  if (endsWith(name, OTHER_SENSOR)) return undefined;
  if (endsWith(name, '(depth|infra1)_optical_frame')) return 'depth-optical';
  if (/optical/.test(name)) return 'optical';
  if (endsWith(name, '(color|rgb)_frame')) return 'colour';
  if (endsWith(name, 'bottom_screw_frame')) return 'screw';
  const isCamera = camera?.linkFromCamera || cameraModel || /camera|realsense|d4\d\d/i.test(name);
  return isCamera && endsWith(name, 'link|(depth|infra1)_frame') ? 'link' : undefined;
}

/** Poses that came in a frame with x forward are solved as NAME_z_forward. This is the frame that they came in. */
export const asGiven = (solved: string): string => solved.replace(/_z_forward$/, '');

/** The optical axes in a camera's frame of this name, for drawing and describing. Undefined if the name does not tell. */
export function opticalAxesIn(name: string): Pose | undefined {
  if (asGiven(name) !== name) return pose();
  const part = cameraPart(name, { setup: 'eye-in-hand' });
  return part && (part === 'optical' || part === 'depth-optical' ? pose() : BODY_FROM_OPTICAL);
}

/** An offset inside the camera was needed, and nothing says what camera it is. */
export class UnknownCameraError extends InputError {}

/** Where the result is in optical axes only for the solver's sake. */
function fromTurnedFrame(name: string, context: FrameContext, solved: { parent: string; child: string }): NamedFrame {
  const given = asGiven(solved.child);
  if (name !== given && /optical/.test(name) && context.frames === 'rename')
    return renamed(`${name} is taken to be ${solved.child}.`);
  // The name promised optical axes and the poses had others, so it says nothing about the camera's other frames.
  if (name !== given && /optical/.test(given) && context.frames !== 'rename') throw unrelated(name, given);
  const frame = childFrame(name, { ...context, solved: { ...solved, child: given } });
  return {
    ...frame,
    namedFromSolved: compose(frame.namedFromSolved, BODY_FROM_OPTICAL),
    remark: frame.remark ?? `Converted to ${name}: x forward and z up, as the poses were given.`,
  };
}

export function childFrame(name: string, context: FrameContext): NamedFrame {
  const solved = context.solved?.child ?? OPTICAL_FRAME;
  if (name === solved) return SAME;
  const inTf = context.frames !== 'rename' && context.camera?.frames?.find((frame) => frame.name === name);
  if (inTf) return { namedFromSolved: inTf.fromCamera, isKnown: true, remark: `Converted to ${name} as tf had it.` };
  if (asGiven(solved) !== solved) return fromTurnedFrame(name, context, context.solved!);
  const taken = `${name} is taken to be ${solved === OPTICAL_FRAME ? 'the optical frame: z forward, x right, y down' : solved}.`;
  if (context.frames === 'rename') return renamed(taken);
  const [to, from] = [cameraPart(name, context), cameraPart(solved, context)];
  if (!to && solved === OPTICAL_FRAME && !endsWith(name, OTHER_SENSOR)) return renamed(taken);
  if (!to || !from) throw unrelated(name, solved);
  if (to === from) return SAME;

  const model = (): CameraModel => {
    const found = modelOf(context, name, solved);
    if (found) return found;
    throw new UnknownCameraError(
      `The way from ${solved} to ${name} depends on the camera's model, which this session does not hold.`,
      `Use ${solved}, or name a RealSense's model (--camera-model): ${CAMERA_MODELS.join(', ')}.`,
    );
  };
  const isOnColour = (part: CameraPart): boolean => part === 'optical' || part === 'colour';
  /** From the colour sensor's optical frame, or from the link. */
  const fromSensor = (part: CameraPart): Pose => {
    if (part === 'screw') return pose(IDENTITY3, NOMINAL_OFFSETS[model()].linkInScrew);
    if (part === 'colour') return BODY_FROM_OPTICAL;
    return part === 'depth-optical' ? invert(BODY_FROM_OPTICAL) : pose();
  };
  const converted = (across: Pose, how: string): NamedFrame => ({
    namedFromSolved: compose(compose(fromSensor(to), across), invert(fromSensor(from))),
    isKnown: true,
    remark: `Converted to ${name}${how}.`,
  });
  if (isOnColour(to) === isOnColour(from)) return converted(pose(), to === 'colour' ? ': x forward, z up' : '');
  const own = context.camera?.linkFromCamera;
  const linkFromOptical = own ?? nominalLinkFromOptical(model());
  const how = own
    ? " with the camera's own offset; its driver adds the optical frames"
    : ` with a RealSense ${model().toUpperCase()}'s nominal offset. Each unit's own offset, which its driver publishes, differs a little, and the stated error does not include that`;
  return { ...converted(isOnColour(from) ? linkFromOptical : invert(linkFromOptical), how), isNominal: !own };
}

/** A frame has one parent in tf. The RealSense driver gives one to every frame of the camera but its link. */
export function twoParentsWarning(child: string): string | undefined {
  const prefix = /^(.*)_(color|depth|infra[12]?)(_optical)?_frame$/.exec(child)?.[1];
  if (prefix === undefined) return undefined;
  return `Warning: the RealSense driver gives ${child} a parent too, and a frame with two parents breaks tf. Beside that driver, attach ${prefix}_link instead, or start it with publish_tf:=false.`;
}

/** Every format, shell and launch system takes such a name as plain text. */
export function checkFrameName(name: string): string {
  if (/^\w[\w./-]{0,199}$/.test(name)) return name;
  throw new InputError(
    `${JSON.stringify(name)} cannot be a frame's name.`,
    'Use letters A to Z, digits and _ . - /, and start with a letter, as in left_tool0.',
  );
}
