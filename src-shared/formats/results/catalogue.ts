import { InputError } from '@shared/errors';
import type { InputFile } from '@shared/formats/input/document';
import { poseGap } from '@shared/geometry/pose';
import { JSON_FORMAT, YAML } from './boresight';
import { CAMERA_INFO } from './camera-info';
import { EASY_HANDEYE, EASY_HANDEYE2 } from './easy-handeye';
import type { ExportContent, ExportFormat, ReadBack } from './format';
import { ROS1_LAUNCH, ROS2_LAUNCH, TF_COMMAND } from './launch';
import { MCAP } from './mcap';
import { OPENCV } from './opencv';
import { PYTHON_MODULE } from './python-module';
import { ROBOT_POSES } from './robot-pose';
import { ROS2_PACKAGE } from './ros2-package';
import { STEREO_FORMATS, type StereoFormat } from './stereo';
import { URDF, XACRO } from './urdf';
import { ZIVID } from './zivid';
import { LENS_MODELS } from '@shared/camera/intrinsics';
import { ROBOT_URDF, UR_KINEMATICS } from './robot-urdf';
import { findByName } from '@shared/lists';

export const EXPORT_FORMATS: readonly ExportFormat[] = [
  ...[URDF, XACRO, ROS2_PACKAGE, PYTHON_MODULE],
  ...[YAML, JSON_FORMAT, ROS2_LAUNCH, TF_COMMAND, ROS1_LAUNCH, EASY_HANDEYE2, EASY_HANDEYE, OPENCV, ZIVID],
  ...ROBOT_POSES,
  ...[CAMERA_INFO, MCAP, ROBOT_URDF, UR_KINEMATICS],
];

export const stereoFormat = (id: string): StereoFormat | undefined => findByName(STEREO_FORMATS, (each) => each.id, id);

export function exportFormat(id: string): ExportFormat {
  const format = findByName(EXPORT_FORMATS, (each) => each.id, id);
  if (format) return format;
  const ids = [...EXPORT_FORMATS, ...STEREO_FORMATS].map((each) => each.id).join(', ');
  throw new InputError(`"${id}" is not an export format.`, `Choose one of: ${ids}, or html for the report.`);
}

const lensNumbers = (lens: NonNullable<ReadBack>['intrinsics'] | null): number[] =>
  lens ? [LENS_MODELS.indexOf(lens.lensModel ?? 'brown'), lens.fx, lens.fy, lens.cx, lens.cy, ...lens.distortion] : [];

function matches(found: ReadBack, content: ExportContent, precision: number): boolean {
  const {
    parent = content.parent,
    child = content.child,
    parentFromChild,
    intrinsics,
    depthCorrection: depth,
  } = found ?? {};
  const gaps = [
    ...(parentFromChild ? Object.values(poseGap(parentFromChild, content.parentFromChild)) : []),
    ...lensNumbers(intrinsics).map((value, k) => Math.abs(value - lensNumbers(content.intrinsics)[k])),
    ...(depth
      ? (['scale', 'bias'] as const).map((key) => Math.abs(depth[key] - (content.depthCorrection?.[key] ?? 0)))
      : []),
  ];
  return (
    parent === content.parent && child === content.child && gaps.length > 0 && gaps.every((gap) => gap <= precision)
  );
}

/** The file, once it has been read back and found to hold what it should. `text` is null for a binary format. */
export async function writeExport(
  format: ExportFormat,
  content: ExportContent,
): Promise<InputFile & { text: string | null }> {
  const written = await format.write(content);
  const text = typeof written === 'string' ? written : null;
  const file = {
    name: typeof format.fileName === 'string' ? format.fileName : format.fileName(content),
    bytes: typeof written === 'string' ? new TextEncoder().encode(written) : written,
  };
  if (matches(await format.readBack(file), content, format.precision ?? 1e-9)) return { ...file, text };
  throw new Error(`The ${format.label} export did not read back as it was meant, so it was not written.`);
}

/** The same for all the cameras of a run, in a format that holds `several`. */
export function writeAllCameras(format: ExportFormat, cameras: readonly ExportContent[]): InputFile & { text: string } {
  const text = format.several!.write(cameras);
  const file = { name: String(format.fileName), bytes: new TextEncoder().encode(text) };
  const found = format.several!.readBack(file);
  if (cameras.every((content, k) => matches(found[k], content, 1e-9))) return { ...file, text };
  throw new Error(`The ${format.label} export did not read back as it was meant, so it was not written.`);
}
