/** A finished calibration as plain data: what `--json` prints, a session stores and the window shows. */
import type { Chain } from '@shared/robot/chain';
import type { MeasuredArm } from '@shared/robot/flaws';
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Landmark } from './estimate';
import type { DepthError } from '@shared/factors/depth';
import type { PointKind } from './points/point-set';
import type { Estimator, Use } from './problem';
import type { Setup } from '@shared/robot/setup';
import type { Vec3 } from '@shared/geometry/vector';

export type Verdict = 'pass' | 'warn' | 'fail';

export interface Finding {
  code: string;
  severity: 'info' | 'warn' | 'fail';
  message: string;
  remedy: string;
  /** The views it concerns. */
  views?: number[];
  /** A correction that the data support. Solving with `fixes: [id]` applies it. */
  fix?: { id: string; label: string };
}

export interface ViewResidual {
  index: number;
  status: 'used' | 'rejected' | 'excluded' | 'no-target';
  rmsPx: number | null;
  /** How far the target lands from where the camera saw it, by a calibration made without this view. */
  heldOutMm: number | null;
}

export interface Accuracy {
  /** One standard deviation along and about the parent's x, y and z. Null where the data do not determine it. */
  sigmaMm: (number | null)[];
  sigmaDeg: (number | null)[];
  workingDistanceMm: number;
  /** 95% bound on the error of a point that the cell's software locates, among the places that the views saw. */
  error95Mm: number | null;
  /**
   * The headline figure. The camera locates a point from a new pose in the `region`, the tool goes there, and 19 times
   * in 20 it misses by less than this. It includes the arm's own error. Absent in an older result.
   */
  pickError95Mm?: number | null;
  /** What the tool would miss by if the camera and its pose were known exactly. */
  armError95Mm?: number | null;
  /** The part of `error95Mm` that comes from noise alone. More views shrink it, and a check in the same poses repeats within it. */
  noise95Mm?: number | null;
  /** Where `pickError95Mm` holds: places that the views saw, in metres in the base frame, each with its own figure. */
  region?: { position: Vec3; pickError95Mm: number }[];
  /** Median over the views. */
  heldOutMm: number | null;
  rmsPx: number | null;
  toleranceMm: number | null;
}

export interface ErrorBudget {
  /** Shares of the variance, largest first, summing to 1. */
  sources: { source: 'pixels' | 'depth' | 'intrinsics' | 'print-scale' | 'robot'; share: number; errorMm: number }[];
  /** What would help most. */
  advice: string;
}

/** A finding that holds only for the `uses` named, or for all if none is. */
export type ScopedFinding = Finding & { uses?: readonly Use[] };

/** The transform for one way of measuring, with its own error and verdict. */
export interface Answer extends Pick<
  Calibration,
  'use' | 'covariance' | 'verdict' | 'summary' | 'accuracy' | 'findings' | 'intrinsics'
> {
  matrix: number[][] | null;
  /**
   * The software must take a depth reading r as (r − bias) / (1 + scale). Null if it takes readings as they come.
   * Absent in an older result, which did not store it.
   */
  depthCorrection?: DepthError | null;
}

/** The arm as the calibration measured it. Its chains are in the frames of the poses. */
export interface ArmCalibration extends MeasuredArm {
  /** The geometry that comes nearest to the loaded arm, for software that knows no compliance, such as a URDF. */
  rigid: Chain;
  /** Whether the joint positions were recorded, or recovered from the poses with the arm's stated geometry. */
  joints: 'recorded' | 'recovered';
  /** Whether held-out views improve. If not, there are no answers, and the arm is best left as it is. */
  kept: boolean;
  heldOutMm: number | null;
  heldOutWithoutMm: number | null;
  /** They go with the corrected arm, and never with the uncorrected one. */
  answers: Answer[];
}

/** Where one image shows the point of the target that a touch is of. */
export interface TouchPoint {
  view: number;
  u: number;
  v: number;
}

/** From pixels to a work plane, in the base frame and in metres. */
export interface PlaneMapping {
  /** 3×3. It takes (u, v, 1) to (x, y, 1), up to a factor. */
  matrix: number[][];
  /** z = height · (x, y, 1). Null if no heights were given. */
  height: Vec3 | null;
  /** In the middle of the points. */
  mmPerPixel: number;
  /** The least and the greatest pixel that the mapping rests on. */
  covered: { u: [number, number]; v: [number, number] };
}

/** The pose between two cameras that are fixed to each other. It goes with these `intrinsics`, the parent's first. */
export interface CameraPair {
  /** The cameras' names. */
  parent: string;
  child: string;
  /** Maps the child's optical coordinates into the parent's. */
  matrix: number[][];
  covariance: number[][];
  intrinsics: [Intrinsics, Intrinsics];
  /** 95% bound on how far the error of this pose moves a point at the working distance. */
  error95Mm: number;
  sharedViews: number;
}

export interface CameraCalibration extends Calibration {
  name: string;
}

export interface Calibration {
  setup: Setup;
  estimator: Estimator;
  /** The verdict, transform, intrinsics, findings and accuracy below are those of this use's answer. */
  use: Use;
  answers: Answer[];
  verdict: Verdict;
  /** The verdict in one or two plain sentences. */
  summary: string;
  /** Maps camera (optical) coordinates into the parent frame. */
  transform: { parent: string; child: string; matrix: number[][] | null };
  covariance: number[][] | null;
  /** Those the transform goes with. Null for pose pairs. */
  intrinsics: Intrinsics | null;
  /** The answer for `own-markers`, under its older name. Null where the intrinsics were not refined. */
  withGivenIntrinsics: {
    matrix: number[][];
    covariance: number[][];
    intrinsics: Intrinsics;
    heldOutMm: number | null;
  } | null;
  /** True size over stated size. */
  targetScale: number;
  views: { total: number; used: number; rejected: number[] };
  /** The likeliest cause comes first. */
  findings: Finding[];
  /** Present if kinematic calibration was asked for and possible. */
  kinematics?: ArmCalibration;
  accuracy: Accuracy | null;
  budget: ErrorBudget | null;
  residuals: ViewResidual[];
  /** Directions in the parent frame that the motion left undetermined. */
  undetermined: { kind: 'translation' | 'rotation'; direction: Vec3 }[];
  /** Present where the motion leaves offsets open, and there are images. Without images, a touch is of the target's origin. */
  touchPoint?: TouchPoint;
  /** Present in a calibration from points. The kinds `plane` and `tip` give a `mapping` or a `tip`, and no transform. */
  pointKind?: PointKind;
  mapping?: PlaneMapping;
  /** In the frame of the robot's poses, with its 3×3 covariance. `spot` is where it stood, in the base frame. */
  tip?: { position: Vec3; covariance: number[][]; spot: Vec3 };
  /** The target in the frame that carries it: the base for a wrist camera, the flange for a fixed one. */
  scene: { targetMatrix: number[][] | null; landmarks: Landmark[] } | null;
  /** Only where a run had several. All of the above is the first one's. */
  cameras?: CameraCalibration[];
  cameraPairs?: CameraPair[];
}
