/** A pair of cameras, as OpenCV's stereo_calib sample and ROS's camera_calibration save one. */
import { strToU8, zipSync } from 'fflate';
import type { CameraPair } from '@shared/calibration/result';
import { lensOf } from '@shared/camera/intrinsics';
import { rectify } from '@shared/camera/rectification';
import { InputError } from '@shared/errors';
import type { InputFile } from '@shared/formats/input/document';
import { numbersIn } from '@shared/formats/input/tree-tables';
import { settingsOf } from '@shared/formats/stated';
import { invert, poseFromRows, rowsFromPose, type Pose } from '@shared/geometry/pose';
import type { Mat3 } from '@shared/geometry/rotation';
import { inMm } from './answer-words';
import { cameraInfoText, cameraMatrix } from './camera-info';
import { matrix } from './opencv';
import { documentOf, lineComments } from './text';

/** The first camera is the `parent`. */
export type StereoPair = Omit<CameraPair, 'covariance'>;

export interface StereoFormat {
  readonly id: string;
  readonly label: string;
  /** It has been read back. `preview` is for a file that is not text. */
  write(pair: StereoPair, provenance: readonly string[]): InputFile & { text: string | null; preview?: string };
}

export function reversedPair(pair: StereoPair): StereoPair {
  const { parent, child, intrinsics } = pair;
  const reversed = rowsFromPose(invert(poseFromRows(pair.matrix)));
  return { ...pair, parent: child, child: parent, matrix: reversed, intrinsics: [intrinsics[1], intrinsics[0]] };
}

export const pairInWords = ({ parent, child, error95Mm, sharedViews }: StereoPair): string =>
  `The pose between the cameras "${parent}" and "${child}" is good to ${inMm(error95Mm)} at the working distance, 19 times in 20, with the lens values in this file. They shared ${sharedViews} views.`;

const secondFromFirst = (pair: StereoPair): Pose => invert(poseFromRows(pair.matrix));
const rowsOf = (rotation: Mat3): number[][] => [0, 3, 6].map((at) => rotation.slice(at, at + 3));

/** Throws unless the text holds these numbers under these keys. */
function checked(name: string, text: string, expected: Record<string, readonly number[]>): string {
  const tree = settingsOf(documentOf({ name, bytes: strToU8(text) }));
  const holds = ([key, values]: [string, readonly number[]]): boolean =>
    values.every((value, k) => Math.abs(value - (numbersIn(tree[key])?.[k] ?? NaN)) < 1e-9);
  if (Object.entries(expected).every(holds)) return text;
  throw new Error(`${name} did not read back as it was meant, so it was not written.`);
}

const OPENCV_STEREO: StereoFormat = {
  id: 'opencv-stereo',
  label: 'OpenCV stereo pair',
  write(pair, provenance) {
    const between = secondFromFirst(pair);
    const rectified = rectify(pair.intrinsics, between);
    const matrices: Record<string, readonly (readonly number[])[]> = {};
    const settings = pair.intrinsics.flatMap((lens, k) => {
      [matrices[`M${k + 1}`], matrices[`D${k + 1}`]] = [cameraMatrix(lens), [lens.distortion]];
      return [
        `camera${k + 1}: "${k === 0 ? pair.parent : pair.child}"`,
        `image_width${k + 1}: ${lens.width}`,
        `image_height${k + 1}: ${lens.height}`,
        `distortion_model${k + 1}: "${lensOf(lens).rosName}"`,
      ];
    });
    [matrices.R, matrices.T] = [rowsOf(between.rotation), between.translation.map((value) => [value])];
    if (rectified) {
      [matrices.R1, matrices.R2] = rectified.rotations.map(rowsOf);
      [matrices.P1, matrices.P2, matrices.Q] = [...rectified.projections, rectified.disparityToDepth];
    }
    const meaning = [
      "R and T map the first camera's coordinates into the second's, as stereoCalibrate returns them. T is in metres.",
      ...(rectified ? [] : ['These two cannot be rectified together, so R1, R2, P1, P2 and Q are left out.']),
    ];
    const lines = [...settings, ...Object.entries(matrices).map(([key, rows]) => matrix(key, rows))];
    const name = 'stereo-opencv.yml';
    const expected = Object.fromEntries(Object.entries(matrices).map(([key, rows]) => [key, rows.flat()]));
    const text = checked(
      name,
      `%YAML:1.0\n---\n${lineComments([...provenance, ...meaning])}${lines.join('\n')}\n`,
      expected,
    );
    return { name, text, bytes: strToU8(text) };
  },
};

const ROS_STEREO: StereoFormat = {
  id: 'ros-stereo',
  label: 'ROS stereo pair (camera_info)',
  write(given, provenance) {
    const pair = secondFromFirst(given).translation[0] < 0 ? given : reversedPair(given);
    const rectified = rectify(pair.intrinsics, secondFromFirst(pair));
    if (!rectified?.isSideBySide) {
      throw new InputError(
        `ROS takes a stereo pair that sits side by side, looks one way and has one image size. "${pair.parent}" and "${pair.child}" do not.`,
        "Export OpenCV's stereo file, or each camera's own camera_info.",
      );
    }
    const files = ['left.yaml', 'right.yaml'].map((file, k): [string, string] => {
      const [rectification, projection] = [rectified.rotations[k], rectified.projections[k].flat()];
      const name = k === 0 ? pair.parent : pair.child;
      const text = cameraInfoText(pair.intrinsics[k], provenance, { name, rectification, projection });
      return [file, checked(file, text, { rectification_matrix: rectification, projection_matrix: projection })];
    });
    return {
      name: 'stereo-ros.zip',
      text: null,
      bytes: zipSync(Object.fromEntries(files.map(([file, text]) => [file, strToU8(text)]))),
      preview: files.map(([file, text]) => `# ${file}\n${text}`).join('\n'),
    };
  },
};

export const STEREO_FORMATS = [OPENCV_STEREO, ROS_STEREO];
