/** What a calibration is given. */
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Pose } from '@shared/geometry/pose';
import type { Vec3 } from '@shared/geometry/vector';
import type { Arm, ArmModel, FlangePose } from '@shared/robot/arm';
import type { Chain } from '@shared/robot/chain';
import type { Setup } from '@shared/robot/setup';
import type { ImagePoint, ImageWarning } from '@shared/targets/detection';
import type { Target } from '@shared/targets/target';

export const ESTIMATORS = ['ekf', 'iekf', 'ukf', 'gsf', 'graph'] as const;
export type Estimator = (typeof ESTIMATORS)[number];

/** How the cell's software measures: with the fitted lens, or with the camera's own and its depth image or markers. */
export const USES = ['refined', 'own-depth', 'own-markers'] as const;
export type Use = (typeof USES)[number];

export interface View {
  /** As the robot reported it: a noisy measurement. */
  readonly baseFromFlange: FlangePose;
  /** Empty if the target was not found. Such a view keeps its place, so that indices follow the input. */
  readonly points: readonly ImagePoint[];
  readonly warnings?: readonly ImageWarning[];
  readonly joints?: readonly number[];
  readonly flangeFromTcp?: Pose<'flange', 'tcp'>;
  /** Seconds, on the robot's clock. */
  readonly time?: number;
}

/** One touch of the target with the tool's tip. Positions are as the robot reports them, in metres. */
export interface Touch {
  readonly position: Vec3;
  /** For a target that the robot carried: where the robot stood when it put the target down. */
  readonly released?: Vec3;
  /** The tip in the frame of the robot's poses. If absent, those are the tip's own. */
  readonly tip?: Vec3;
}

export interface SolveOptions {
  readonly estimator?: Estimator;
  /** Whose answer stands at the top level of the result. `refined` if absent. */
  readonly use?: Use;
  /** Also calibrate the arm, and give the answers that go with the corrected one. */
  readonly kinematics?: boolean;
  /** Which UR took the views, for a recording that does not say. */
  readonly armModel?: ArmModel;
  readonly fixedIntrinsics?: boolean;
  /** Indices of views that the operator left out. */
  readonly excludedViews?: readonly number[];
  /** The largest miss that the job allows, in metres. */
  readonly tolerance?: number;
  /** For a four-axis arm: the camera's measured offset along the one axis of rotation, in the parent frame. */
  readonly axisOffset?: number;
  /** Supplies the offsets that the motion leaves open. It takes the place of `axisOffset`. */
  readonly touch?: Touch;
  /** Corrections that the operator accepted: the `fix.id` of earlier findings. */
  readonly fixes?: readonly string[];
}

export interface Problem {
  readonly setup: Setup;
  readonly target: Target;
  readonly intrinsics: Intrinsics;
  /** True when nobody supplied intrinsics and these are only a start, fitted to the same images. */
  readonly intrinsicsGuessed?: boolean;
  readonly views: readonly View[];
  /** A UR's table, or any chain. */
  readonly arm?: Arm | Chain;
  readonly options: SolveOptions;
}
