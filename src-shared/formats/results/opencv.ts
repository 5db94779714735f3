/** OpenCV's FileStorage YAML. */
import type { Document } from '@shared/formats/input/document';
import { findIntrinsics } from '@shared/formats/intrinsics';
import { settingsOf, statedSetup } from '@shared/formats/stated';
import { rowsFromPose } from '@shared/geometry/pose';
import { cameraMatrix } from './camera-info';
import type { ExportContent, ExportFormat, ImportedResult } from './format';
import { decimal, decimals, documentOf, lineComments, nameIn, poseFromMatrix } from './text';
import { lensOf } from '@shared/camera/intrinsics';

export const matrix = (key: string, rows: readonly (readonly number[])[]): string => `${key}: !!opencv-matrix
   rows: ${rows.length}
   cols: ${rows[0].length}
   dt: d
   data: [ ${rows.map((row) => decimals(row, ', ')).join(',\n       ')} ]`;

function write({
  provenance,
  parent,
  child,
  parentFromChild,
  intrinsics,
  depthCorrection,
  result,
}: ExportContent): string {
  const lens = intrinsics && [
    `image_width: ${intrinsics.width}`,
    `image_height: ${intrinsics.height}`,
    matrix('camera_matrix', cameraMatrix(intrinsics)),
    `distortion_model: "${lensOf(intrinsics).rosName}"`,
    // As OpenCV's calibration tutorial writes it. Such coefficients go to cv::fisheye.
    `fisheye_model: ${Number(intrinsics.lensModel === 'fisheye')}`,
    matrix('distortion_coefficients', [intrinsics.distortion]),
  ];
  const lines = [
    `setup: "${result.calibration.setup}"`,
    `parent: "${parent}"`,
    `child: "${child}"`,
    matrix('parent_T_child', rowsFromPose(parentFromChild)),
    ...(lens ?? []),
    ...(depthCorrection
      ? [`depth_scale_error: ${decimal(depthCorrection.scale)}`, `depth_bias: ${decimal(depthCorrection.bias)}`]
      : []),
  ];
  const meaning = "parent_T_child is in metres. It is what OpenCV's calibrateHandEye returns as cam2gripper.";
  return `%YAML:1.0\n---\n${lineComments([...provenance, meaning])}${lines.join('\n')}\n`;
}

export function readOpenCv(document: Document): ImportedResult | undefined {
  const { parent, child, parent_T_child: tree } = settingsOf(document);
  if (!tree) return undefined;
  const parentFromChild = poseFromMatrix(document.name, tree);
  return {
    kind: 'OpenCV matrix',
    setup: statedSetup(document),
    parent: nameIn(parent),
    child: nameIn(child),
    parentFromChild,
  };
}

export const OPENCV: ExportFormat = {
  id: 'opencv',
  label: 'OpenCV YAML',
  fileName: 'calibration-opencv.yml',
  attachBy: 'optical',
  carriesIntrinsics: true,
  write,
  readBack: (file) => ({ ...readOpenCv(documentOf(file)), intrinsics: findIntrinsics(documentOf(file)) }),
};
