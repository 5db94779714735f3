/** ROS camera_info: the intrinsics alone. */
import { lensOf, type Intrinsics } from '@shared/camera/intrinsics';
import { InputError } from '@shared/errors';
import { readIntrinsics } from '@shared/formats/intrinsics';
import { IDENTITY3 } from '@shared/geometry/rotation';
import type { ExportFormat } from './format';
import { documentOf, yamlText } from './text';

export const cameraMatrix = ({ fx, fy, cx, cy }: Intrinsics): number[][] => [
  [fx, 0, cx],
  [0, fy, cy],
  [0, 0, 1],
];

export const projectionMatrix = (intrinsics: Intrinsics): number[] =>
  cameraMatrix(intrinsics).flatMap((row) => [...row, 0]);

const matrix = (rows: number, data: readonly number[]): object => ({
  rows: BigInt(rows),
  cols: BigInt(data.length / rows),
  data,
});

/** The last argument is for one camera of a stereo pair. */
export function cameraInfoText(
  intrinsics: Intrinsics,
  provenance: readonly string[],
  { name = 'camera', rectification = IDENTITY3, projection = projectionMatrix(intrinsics) } = {},
): string {
  return yamlText(provenance, {
    image_width: BigInt(intrinsics.width),
    image_height: BigInt(intrinsics.height),
    camera_name: name,
    camera_matrix: matrix(3, cameraMatrix(intrinsics).flat()),
    distortion_model: lensOf(intrinsics).rosName,
    distortion_coefficients: matrix(1, intrinsics.distortion),
    rectification_matrix: matrix(3, rectification),
    projection_matrix: matrix(3, projection),
  });
}

export const CAMERA_INFO: ExportFormat = {
  id: 'camera-info',
  label: 'ROS camera_info (intrinsics)',
  fileName: 'camera_info.yaml',
  attachBy: 'optical',
  carriesIntrinsics: true,
  write({ intrinsics, provenance }) {
    if (!intrinsics) throw new InputError('A session of pose pairs holds no intrinsics.', 'Choose another format.');
    return cameraInfoText(intrinsics, provenance);
  },
  readBack: (file) => ({ intrinsics: readIntrinsics(documentOf(file)) }),
};
