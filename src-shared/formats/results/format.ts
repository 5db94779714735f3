/** What every file that holds a calibration has in common. Each format's file writes it and reads it back. */
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Answer, Calibration } from '@shared/calibration/result';
import type { DepthError } from '@shared/factors/depth';
import type { Setup } from '@shared/robot/setup';
import type { Use } from '@shared/calibration/problem';
import type { InputFile } from '@shared/formats/input/document';
import type { CameraModel } from '@shared/formats/realsense-models';
import type { Manifest, StoredResult } from '@shared/formats/session';
import type { Pose } from '@shared/geometry/pose';
import type { FlangePose } from '@shared/robot/arm';

export interface FramedPose {
  readonly parent: string;
  readonly child: string;
  readonly parentFromChild: Pose;
}

/** A calibration as some file gives it. */
export interface ImportedResult extends Partial<FramedPose> {
  /** The kind of file, in words. */
  readonly kind: string;
  readonly parentFromChild: Pose;
  readonly setup?: Setup;
  /** It places whatever the flange carries: the target, if the camera is fixed. */
  readonly isOfCarried?: boolean;
  /** It goes with intrinsics of its own, not with the camera's. */
  readonly isRefined?: boolean;
  /** Where Boresight wrote it, and said so. */
  readonly use?: Use;
}

export interface ExportSource {
  readonly manifest: Manifest;
  readonly result: StoredResult;
  readonly hasDepth: boolean;
  readonly views: readonly { readonly baseFromFlange: FlangePose; jpeg(): Promise<Uint8Array | undefined> }[];
}

export interface ExportContent extends ExportSource, FramedPose {
  /** The result with the exported answer at its top level. Its verdict and figures are the file's. */
  readonly calibration: Calibration;
  /** The placement goes with the calibrated arm, and not with the arm as its controller has it. */
  readonly isForCorrectedArm: boolean;
  /** Those that the placement goes with. */
  readonly intrinsics: Intrinsics | null;
  /** Null if depth is taken as it comes. Undefined if an older result does not hold it. */
  readonly depthCorrection: DepthError | null | undefined;
  /** Beside the refined answer: that for `own-markers`, unless it failed. */
  readonly withGivenIntrinsics?: { readonly parentFromChild: Pose; readonly answer: Answer };
  /** Sentences for the file's comments. They may hold anything that an operator typed. */
  readonly provenance: readonly string[];
  /** From the result's own frames to the named ones. */
  readonly parentFromSolved: Pose;
  readonly childFromSolved: Pose;
  readonly cameraModel?: CameraModel;
}

export interface ExportFormat {
  readonly id: string;
  readonly label: string;
  readonly fileName: string | ((content: ExportContent) => string);
  /** A RealSense's optical frame already has a parent in ROS, so there it is attached by its link or its screw. */
  readonly attachBy: 'optical' | 'link' | 'screw';
  readonly carriesIntrinsics?: boolean;
  /** It describes the calibrated arm too, and so holds the answer that goes with that. */
  readonly carriesArm?: boolean;
  /** How closely it reads back, in metres and radians. */
  readonly precision?: number;
  write(content: ExportContent): string | Promise<Uint8Array>;
  /** For a format that can hold all the cameras of a run. */
  readonly several?: {
    write(cameras: readonly ExportContent[]): string;
    readBack(file: InputFile): ReadBack[];
  };
  /** What to show of a format that is not text. */
  preview?(content: ExportContent): string;
  /** What the written file holds, to be compared with what it should. */
  readBack(file: InputFile): ReadBack | Promise<ReadBack>;
}

export type ReadBack =
  | (Partial<FramedPose> & {
      readonly intrinsics?: Omit<Intrinsics, 'width' | 'height'>;
      readonly depthCorrection?: DepthError;
    })
  | undefined;
