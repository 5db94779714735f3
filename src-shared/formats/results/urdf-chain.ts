/**
 * Ties both ends of one joint of a robot description to the frames that a result is in, through the file's other fixed
 * joints. Where the file does not tie them, or ties them in two ways, it refuses: a guess here is a wrong camera pose.
 */
import { InputError } from '@shared/errors';
import {
  asGiven,
  childFrame,
  endsWith,
  isOfCamera,
  OPTICAL_FRAME,
  parentFrame,
  setupOfParent,
  solvedParent,
  type FrameContext,
  type NamedFrame,
} from '@shared/formats/frames';
import { modelIn } from '@shared/formats/realsense-models';
import { compose, invert, isWithin, pose, type Pose } from '@shared/geometry/pose';
import type { Description, UrdfJoint } from './urdf';

type Links = ReadonlyMap<string, Pose>;

const NOT_COLOUR = /depth|infra|accel|gyro|imu|fisheye|(^|_)ir\d?_/;

const isSamePose = (a: Pose, b: Pose): boolean => isWithin(a, b, { metres: 1e-4, radians: 1e-4 });
const listed = (links: Iterable<string>): string => [...links].slice(0, 20).join(', ');
const withoutVariables = (link: string): string => link.replace(/\$\{[^}]*\}|\$\([^)]*\)/g, '').replace(/^_/, '');

/** Each link that the joints tie to `start`, nearest first, with its pose in `start`. */
function rigidLinks(joints: readonly UrdfJoint[], start: string): Links {
  const links = new Map<string, Pose>([[start, pose()]]);
  for (const [link, startFromLink] of links) {
    for (const { parent, child, parentFromChild } of joints) {
      if (!parentFromChild) continue;
      if (parent === link && !links.has(child)) links.set(child, compose(startFromLink, parentFromChild));
      if (child === link && !links.has(parent)) links.set(parent, compose(startFromLink, invert(parentFromChild)));
    }
  }
  return links;
}

/** The other fixed joints. A link with two joints has them in branches of a condition, so neither is known to hold. */
function fixedJoints({ joints }: Description, except: UrdfJoint): UrdfJoint[] {
  const parents = new Map<string, number>();
  for (const { child } of joints) parents.set(child, (parents.get(child) ?? 0) + 1);
  return joints
    .filter((joint) => joint !== except && joint.isFixed)
    .map((joint) => (parents.get(joint.child) === 1 ? joint : { ...joint, parentFromChild: undefined }));
}

/** `tool0` also names `${prefix}tool0`. */
const called = (links: Links, name: string): string[] =>
  links.has(name) ? [name] : [...links.keys()].filter((link) => withoutVariables(link) === name);

/** The start of `links` against the solved frame, by the first group that has any. Undefined unless those agree. */
function locate(links: Links, groups: string[][], frameOf: (link: string) => NamedFrame): NamedFrame | undefined {
  const found = (groups.find((group) => group.length > 0) ?? []).map((link) => {
    const frame = frameOf(link);
    return { ...frame, namedFromSolved: compose(links.get(link)!, frame.namedFromSolved) };
  });
  return found.every(({ namedFromSolved }) => isSamePose(namedFromSolved, found[0].namedFromSolved))
    ? found[0]
    : undefined;
}

function notTied(file: Description, links: Links, groups: string[][], wanted: string): string {
  const others = file.links.filter((link) => !links.has(link));
  return [
    `the file does not tie that to ${groups.flat().length > 1 ? 'just one ' : ''}${wanted}.`,
    `The links fixed to it are: ${listed(links.keys())}.`,
    ...(others.length ? [`The file's other links are: ${listed(others)}.`] : []),
  ].join(' ');
}

/** A stand or a vehicle has a base too. An arm's has the prefix of its tool0, and no macro stands on it. */
function isOfArm(link: string, { links, macroParents }: Description): boolean {
  if (setupOfParent(link) !== 'eye-to-hand') return true;
  const prefix = link.replace(/base(_link(_inertia)?)?$/, '');
  const tools = links.filter((each) => endsWith(each, 'tool0'));
  if (tools.length > 0) return tools.includes(`${prefix}tool0`);
  return withoutVariables(prefix) === '' && !macroParents.includes(link);
}

export function robotEnd(file: Description, joint: UrdfJoint, context: FrameContext, stated?: string): NamedFrame {
  const links = rigidLinks(fixedJoints(file, joint), joint.parent);
  const solved = context.solved?.parent ?? solvedParent(context.setup);
  const frameOf = (link: string): NamedFrame => parentFrame(withoutVariables(link) === solved ? solved : link, context);
  const ofArm = [...links.keys()].filter((link) => isOfArm(link, file));
  const isUr = context.frames === 'ur' || (context.arm && context.frames !== 'rename');
  const groups = stated
    ? [called(links, stated)]
    : [
        // A name from the operator's own files needs no test of whose it is.
        solved === solvedParent(context.setup) ? [] : called(links, solved),
        ofArm.filter((link) => setupOfParent(link) && link.endsWith(solved)),
        isUr ? ofArm.filter((link) => setupOfParent(link)) : [],
      ];
  const found = locate(links, groups, frameOf);
  if (found) return found;
  const role = context.setup === 'eye-in-hand' ? 'whose pose the robot reports' : 'that the robot reports its poses in';
  const ifUr = !isUr && ofArm.some(setupOfParent) ? 'If the robot is a UR, say so (--frames ur). ' : '';
  throw new InputError(
    `The joint hangs from ${joint.parent}, and ${notTied(file, links, groups, stated || solved)}`,
    `${ifUr}If one of the fixed links is the frame ${role}, name it (--parent). If not, as when a macro places the arm, hang the joint from that frame, or run xacro and patch the URDF that it gives.`,
  );
}

/** Intel's macro says what camera it is, and may publish the nominal offsets in place of the driver's. */
function withMacro(context: FrameContext, macro: UrdfJoint['macro']): FrameContext {
  if (!macro) return context;
  const [model, known] = [modelIn(macro.name), context.cameraModel ?? modelIn(context.camera?.name)];
  if (!model || (known && known !== model)) {
    throw new InputError(
      model
        ? `The file's camera is a ${model.toUpperCase()}, and this calibration is of a ${known!.toUpperCase()}.`
        : `Boresight does not know the offsets inside the macro ${macro.name}.`,
      model ? "Name this camera's joint (--joint)." : 'Run xacro, and patch the URDF that it gives.',
    );
  }
  return { ...context, cameraModel: model, camera: macro.isNominal ? undefined : context.camera };
}

export function cameraEnd(file: Description, joint: UrdfJoint, context: FrameContext, stated?: string): NamedFrame {
  const fixed = fixedJoints(file, joint);
  const links = rigidLinks(fixed, joint.child);
  const solved = asGiven(context.solved?.child ?? OPTICAL_FRAME);
  const macroOf = (link: string): UrdfJoint['macro'] => file.joints.find(({ child }) => child === link)?.macro;
  const frameOf = (link: string): NamedFrame => childFrame(link, withMacro(context, macroOf(link)));
  const ending = (pattern: string): string[] => [...links.keys()].filter((link) => endsWith(link, pattern));
  const screws = ending('bottom_screw_frame');
  /** Intel's macro and driver add these frames below the screw. */
  const screwsOf = (name: string): string[] =>
    called(links, name.replace(/_(link|(color|depth)(_optical)?_frame)$/, '_bottom_screw_frame')).filter(macroOf);
  // The file's own geometry counts before what a name suggests, so none of it may be out of sight.
  const isPartlyHidden =
    file.macroParents.some((link) => links.has(link)) ||
    fixed.some(
      ({ parent, child }) => links.has(parent) && !links.has(child) && /optical|(color|rgb)_frame/.test(child),
    );
  const optical = [...links.keys()].filter((link) => /optical/.test(link) && !NOT_COLOUR.test(link));
  const bodies = [ending('(color|rgb)_frame'), screws.filter(macroOf), ending('link').filter(isOfCamera), screws];
  const groups = stated
    ? [called(links, stated), screwsOf(stated)]
    : [
        solved === OPTICAL_FRAME ? [] : called(links, solved),
        optical.filter((link) => /(color|rgb)_optical/.test(link)),
        optical,
        ...(isPartlyHidden ? [] : bodies),
      ];
  const found = locate(links, groups, frameOf);
  if (found && (found.isKnown || stated)) return found;
  throw new InputError(
    `The joint carries ${joint.child}, and ${notTied(file, links, groups, stated || solved)}`,
    `If one of the fixed links is the camera's optical frame (z forward, x right, y down) or a RealSense's link, name it (--child). If not, add the fixed joint that leads there, or run xacro and patch the URDF that it gives.`,
  );
}
