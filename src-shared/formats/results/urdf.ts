/** URDF and xacro: `<origin xyz rpy>` of a fixed joint is parentFromChild, with R = Rz(yaw) Ry(pitch) Rx(roll). */
import type { Element } from '@xmldom/xmldom';
import { InputError } from '@shared/errors';
import { endsWith, isOfCamera } from '@shared/formats/frames';
import { childElements, parseXmlDocument } from '@shared/formats/input/markup';
import { numberList } from '@shared/formats/input/numbers';
import { pose, type Pose } from '@shared/geometry/pose';
import { rotationFromRpy, rpyFromRotation } from '@shared/geometry/rotation';
import { vec3At } from '@shared/geometry/vector';
import type { ExportContent, ExportFormat, ImportedResult, FramedPose } from './format';
import { decimals, ofEachCamera, textOf, xmlComment } from './text';

export const originValues = ({ translation, rotation }: Pose): { xyz: string; rpy: string } => ({
  xyz: decimals(translation),
  rpy: decimals(rpyFromRotation(rotation)),
});

export function originTag(parentFromChild: Pose): string {
  const { xyz, rpy } = originValues(parentFromChild);
  return `<origin xyz="${xyz}" rpy="${rpy}"/>`;
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

export const childAndJoint = ({ parent, child, parentFromChild }: FramedPose): string[] => [
  `<link name="${child}"/>`,
  `<joint name="${parent}_to_${child}" type="fixed">`,
  ...indented([`<parent link="${parent}"/>`, `<child link="${child}"/>`, originTag(parentFromChild)]),
  '</joint>',
];

export const robot = (comment: string, attributes: string, lines: readonly string[]): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n${comment}<robot ${attributes}>\n${indented(lines).join('\n')}\n</robot>\n`;

function writeXacro(content: ExportContent): string {
  const { parent, child, parentFromChild, provenance, cameraModel, manifest } = content;
  const macro = `xacro:sensor_${/D435I/i.test(manifest.camera?.name ?? '') ? 'd435i' : cameraModel}`;
  const use =
    cameraModel && endsWith(child, 'bottom_screw_frame')
      ? [`<${macro} parent="PARENT">`, '  <xacro:insert_block name="boresight_origin"/>', `</${macro}>`]
      : ['<xacro:boresight_mount/>'];
  const usage = [
    '<xacro:arg name="boresight_standalone" default="false"/>',
    '<xacro:include filename="calibration.xacro"/>',
    ...use.map((line) => line.replace('PARENT', parent.replace(/-+/g, '-'))),
  ];
  const comment = xmlComment([...provenance, "In your robot's description, write:"], indented(usage));
  return robot(comment, 'name="boresight" xmlns:xacro="http://www.ros.org/wiki/xacro"', [
    '<xacro:property name="boresight_origin">',
    `  ${originTag(parentFromChild)}`,
    '</xacro:property>',
    '<xacro:macro name="boresight_mount">',
    ...indented(childAndJoint(content)),
    '</xacro:macro>',
    '<xacro:arg name="boresight_standalone" default="true"/>',
    '<xacro:if value="$(arg boresight_standalone)">',
    ...indented([`<link name="${parent}"/>`, '<xacro:boresight_mount/>']),
    '</xacro:if>',
  ]);
}

export interface UrdfJoint extends Omit<FramedPose, 'parentFromChild'> {
  readonly name: string;
  readonly isFixed: boolean;
  /** Absent where xacro computes it. */
  readonly parentFromChild?: Pose;
  readonly element: Element;
  /** Where it is a call of Intel's macro. With `isNominal`, that publishes the offsets inside the camera too. */
  readonly macro?: { readonly name: string; readonly isNominal: boolean };
}

export interface Description {
  readonly joints: readonly UrdfJoint[];
  readonly links: readonly string[];
  /** The links from which other macros hang whatever they hold. */
  readonly macroParents: readonly string[];
}

export const childCalled = (element: Element, tag: string): Element | undefined =>
  childElements(element).find(({ tagName }) => tagName === tag);

/** Plain numbers, and the multiples of pi with which xacro files turn their frames. */
function threeNumbers(text: string | null | undefined): number[] | undefined {
  const turn = (_: string, sign: string, divisor = '1'): string => `${sign}${Math.PI / Number(divisor)}`;
  const numbers = numberList(
    (text || '0 0 0').replace(/\$\{\s*(-?)\s*(?:M_PI|pi|PI)\s*(?:\/\s*([\d.]+)\s*)?\}/g, turn),
  );
  return numbers?.length === 3 ? numbers : undefined;
}

function originOf(joint: Element): Pose | undefined {
  const origin = childCalled(joint, 'origin');
  const [xyz, rpy] = ['xyz', 'rpy'].map((key) => threeNumbers(origin?.getAttribute(key)));
  const isElsewhere = origin ? origin.hasAttribute('quat_xyzw') : childElements(joint).some(({ prefix }) => prefix);
  return xyz && rpy && !isElsewhere ? pose(rotationFromRpy(vec3At(rpy)), vec3At(xyz)) : undefined;
}

function jointOf(element: Element): UrdfJoint[] {
  const attribute = (key: string): string => element.getAttribute(key) ?? '';
  const found = { element, parentFromChild: originOf(element) };
  // Intel's macro is a joint from its parent to the camera's screw.
  if (/^xacro:sensor_[dlr]\d{3}[a-z]?$/.test(element.tagName)) {
    const name = attribute('name') || 'camera';
    return [
      {
        ...found,
        name: `${name}_joint`,
        isFixed: true,
        parent: attribute('parent'),
        child: `${name}_bottom_screw_frame`,
        macro: { name: element.localName!, isNominal: /^(true|1)$/i.test(attribute('use_nominal_extrinsics')) },
      },
    ];
  }
  if (element.tagName !== 'joint') return [];
  const [parent, child] = ['parent', 'child'].map((tag) => childCalled(element, tag)?.getAttribute('link'));
  return parent && child
    ? [{ ...found, name: attribute('name'), isFixed: attribute('type') === 'fixed', parent, child }]
    : [];
}

export function readDescription(name: string, text: string): Description {
  const elements = [...parseXmlDocument(name, text).getElementsByTagName('*')];
  const joints = elements.flatMap(jointOf);
  const declared = elements.flatMap((each) => (each.tagName === 'link' && each.getAttribute('name')) || []);
  const macroParents = elements
    .filter((each) => each.prefix === 'xacro' && jointOf(each).length === 0)
    .flatMap((call) => ['parent', 'parent_link', 'connected_to'].flatMap((key) => call.getAttribute(key) || []));
  const links = new Set([...declared, ...joints.flatMap(({ parent, child }) => [parent, child])]);
  return { joints, links: [...links], macroParents };
}

export const jointsIn = (name: string, text: string): readonly UrdfJoint[] => readDescription(name, text).joints;

/** The named joint, or else the only one that attaches a camera, or the link that is said to be the camera's. */
export function cameraJoint(
  file: string,
  joints: readonly UrdfJoint[],
  { joint: name, child: camera }: { joint?: string; child?: string } = {},
): UrdfJoint {
  const fixed = joints.filter(({ isFixed }) => isFixed);
  const attaching = fixed.filter(({ parent, child, macro }) => macro || (isOfCamera(child) && !isOfCamera(parent)));
  const stated = fixed.filter(({ parent, child }) => child === camera && !isOfCamera(parent));
  const likely = stated.length ? stated : attaching;
  const found = name ? joints.filter((joint) => joint.name === name) : likely;
  if (found.length === 1 && found[0].isFixed) return found[0];
  const choices = (likely.length > 1 ? likely : fixed).map((joint) => joint.name).slice(0, 20);
  const remedy = choices.length
    ? `Name a fixed joint (--joint): ${choices.join(', ')}.`
    : 'Add a fixed joint for the camera.';
  if (!name) throw new InputError(`No one joint of ${file} is clearly the camera's.`, remedy);
  throw new InputError(
    `${file} has ${found.length > 1 ? 'more than one joint' : 'no fixed joint'} called ${name}.`,
    remedy,
  );
}

export function readUrdf(name: string, text: string): ImportedResult {
  const joints = jointsIn(name, text.trim());
  const isAlone = joints.length === 1 && joints[0].isFixed;
  const { parent, child, parentFromChild } = isAlone ? joints[0] : cameraJoint(name, joints);
  if (parentFromChild) return { kind: 'URDF joint', parent, child, parentFromChild };
  throw new InputError(`The camera's origin in ${name} is computed by xacro.`, 'Run xacro on it, and give the URDF.');
}

const withoutComments = (text: string): string => text.replace(/<!--[^]*?(-->|$)/g, '');

/** A robot description, unless it is one of Boresight's exports with nothing added. */
export function isOperatorsDescription(text: string): boolean {
  const markup = withoutComments(text);
  const tags = [...markup.matchAll(/<([\w:]+)/g)].map(([, tag]) => tag);
  if (!/^\s*</.test(text) || !tags.some((tag) => /^(robot|sdf|mujoco|joint|xacro:.*)$/.test(tag))) return false;
  const count = (tag: string): number => tags.filter((each) => each === tag).length;
  const isOurs = (tag: string): boolean =>
    /^(robot|link|joint|parent|child|origin|xacro:(property|macro|arg|if|boresight_mount))$/.test(tag);
  if (markup.includes('<robot name="boresight_robot"'))
    return !tags.every((tag) => isOurs(tag) || /^(axis|limit)$/.test(tag));
  if (markup.includes('<robot name="boresight_cameras"')) {
    // Each camera has one line of the comment, and one joint with an origin.
    return !tags.every(isOurs) || count('origin') !== text.match(/^ {2}Camera "[\w-]+":$/gm)?.length;
  }
  return !(
    markup.includes('<robot name="boresight"') &&
    tags.every(isOurs) &&
    count('joint') === 1 &&
    count('link') === 2
  );
}

/** A description is one tree, so a floating joint stands for the arm between a fixed camera and one on the wrist. */
function writeCameras(cameras: readonly ExportContent[]): string {
  const fixedFirst = cameras.toSorted((a, b) => b.calibration.setup.localeCompare(a.calibration.setup));
  const parents = [...new Set(fixedFirst.map(({ parent }) => parent))];
  const arm = parents
    .slice(1)
    .flatMap((carried) => [
      '<joint name="arm" type="floating">',
      ...indented([`<parent link="${parents[0]}"/>`, `<child link="${carried}"/>`]),
      '</joint>',
    ]);
  const note =
    arm.length > 0 ? ["The floating joint stands for the arm. Leave it out of your robot's description."] : [];
  return robot(xmlComment([...ofEachCamera(cameras), ...note]), 'name="boresight_cameras"', [
    ...parents.map((parent) => `<link name="${parent}"/>`),
    ...arm,
    ...cameras.flatMap(childAndJoint),
  ]);
}

export const URDF: ExportFormat = {
  id: 'urdf',
  label: 'URDF',
  fileName: 'calibration.urdf',
  attachBy: 'link',
  write: (content) =>
    robot(xmlComment(content.provenance), 'name="boresight"', [
      `<link name="${content.parent}"/>`,
      ...childAndJoint(content),
    ]),
  readBack: (file) => readUrdf(file.name, textOf(file)),
  several: {
    write: writeCameras,
    readBack: (file) => jointsIn(file.name, textOf(file)).filter(({ isFixed }) => isFixed),
  },
};

export const XACRO: ExportFormat = {
  ...URDF,
  id: 'xacro',
  label: 'xacro',
  fileName: 'calibration.xacro',
  attachBy: 'screw',
  write: writeXacro,
  several: undefined,
};
