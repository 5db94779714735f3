/**
 * One account of what has happened in a watched cell, as a Kalman filter: the camera, the clocks, and landmarks that
 * hang on a scene pose. That something jumped is said by widening the camera's or the scene's covariance once.
 */
import { anchorFromParent, LEVER, type Setup } from '@shared/robot/setup';
import { project, type Intrinsics } from '@shared/camera/intrinsics';
import type { Estimate } from '@shared/calibration/estimate';
import { CAMERA, DEPTH, lensKey } from '@shared/calibration/filters/variables';
import { Belief, independent } from '@shared/optimize/kalman/belief';
import { poseVariable, type Variable } from '@shared/optimize/variable';
import { update, type UpdateReport } from '@shared/optimize/kalman/update';
import type { FilterNoise } from '@shared/calibration/filters/noise-tally';
import type { Observation } from '@shared/calibration/filters/view-measurement';
import { DEPTH_DEVIATIONS } from '@shared/factors/depth';
import { lensSize } from '@shared/factors/projection';
import {
  compose,
  invert,
  pointByPose,
  pose,
  poseGap,
  renameFrames,
  transformPoint,
  type Pose,
} from '@shared/geometry/pose';
import { targetPoses } from '@shared/camera/pnp';
import {
  addMatrices,
  identity,
  matrixFromRows,
  rowsFromMatrix,
  scaleMatrix,
  setBlock,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { IDENTITY3, rotate } from '@shared/geometry/rotation';
import { median } from '@shared/geometry/statistics';
import { add, type Vec3 } from '@shared/geometry/vector';
import type { ImagePoint } from '@shared/targets/detection';
import {
  exposureTime,
  movingMeasurement,
  poseAt,
  ROBOT_ERROR,
  TIMING,
  velocityAt,
  type MovingView,
} from './moving-view';

export type Mount = Pick<Estimate, 'parentFromCamera' | 'covariance'>;

export interface WatchedRig extends Mount {
  readonly setup: Setup;
  readonly intrinsics: Intrinsics;
}

export interface LandmarkObservation {
  readonly point: ImagePoint;
  /** Its landmark, in the scene's frame. */
  readonly variable: Variable<Vec3>;
}

export interface Jump {
  readonly camera: boolean;
  readonly scene: boolean;
  /** The stamp of the first view that showed it. */
  readonly since: number;
  /** It was there from the first view, so it may be much older. */
  readonly fromStart: boolean;
  readonly sceneBefore: Pose<'anchor', 'scene'>;
}

export const SCENE = poseVariable<'anchor', 'scene'>();

/** Metres in each view. It lets the filter follow a bracket that creeps, and keeps it from growing too sure. */
const CREEP = 5e-6;
const SCENE_DEVIATION = 2e-4;
/** Seconds. */
const TIMING_PRIOR = [0.05, 0.015];
const CLOCK_WANDER = [5e-5, 0];
const STAMP_JITTER = 1e-3;
/** While the offset is less sure than this, the path's curvature matters and the update is iterated. */
const ROUGH_OFFSET = 3e-3;
/** The share of the robot's variance that is new in a view for which the arm has not moved. */
const HELD_SHARE = 0.1;

const poseNoise = (metres: number): Matrix =>
  independent([0, 1, 2, 3, 4, 5].map((k) => (k < 3 ? metres : metres / LEVER)));

export function gapLength(a: Pose, b: Pose): number {
  const { metres, radians } = poseGap(a, b);
  return Math.hypot(metres, LEVER * radians);
}

export class Hypothesis {
  /** Views since it last supposed a jump. */
  age = 0;

  private constructor(
    private readonly rig: WatchedRig,
    readonly belief: Belief,
    public logWeight: number,
    public jump?: Jump,
  ) {}

  /** The lens is the calibration's own, and is held. `centre` is about where the landmarks are. */
  static start(rig: WatchedRig, centre: Vec3): Hypothesis {
    const belief = new Belief();
    belief.append(CAMERA, rig.parentFromCamera, matrixFromRows(rig.covariance));
    belief.append(SCENE, pose(IDENTITY3, centre), poseNoise(SCENE_DEVIATION));
    belief.append(ROBOT_ERROR, [0, 0, 0, 0, 0, 0], zeros(6));
    belief.append(TIMING, [0, 0], independent(TIMING_PRIOR));
    belief.append(lensKey(rig.intrinsics), rig.intrinsics, independent(new Array(lensSize(rig.intrinsics)).fill(1e-7)));
    belief.append(DEPTH, { scale: 0, bias: 0 }, independent(DEPTH_DEVIATIONS));
    return new Hypothesis(rig, belief, 0);
  }

  get mount(): Mount {
    return {
      parentFromCamera: this.belief.get(CAMERA),
      covariance: rowsFromMatrix(this.belief.covarianceOf([CAMERA])),
    };
  }

  get timeOffset(): { seconds: number; deviation: number } {
    return { seconds: this.belief.get(TIMING)[0], deviation: Math.sqrt(this.belief.covarianceOf([TIMING]).data[0]) };
  }

  copy(): Hypothesis {
    return new Hypothesis(this.rig, this.belief.copy(), this.logWeight, this.jump);
  }

  /** The same account, but that the camera or the scene has just jumped by about `metres`. */
  afterJump(what: 'camera' | 'scene', metres: number, when: Pick<Jump, 'since' | 'fromStart'>): Hypothesis {
    const branch = this.copy();
    const earlier = this.jump ?? { camera: false, scene: false, ...when, sceneBefore: this.belief.get(SCENE) };
    branch.jump = { ...earlier, [what]: true };
    branch.widen(what === 'camera' ? CAMERA : SCENE, poseNoise(metres));
    return branch;
  }

  /** After a jump too large to linearise: starts the camera or the scene from where the view alone puts it. */
  relocate(what: 'camera' | 'scene', view: MovingView, cameraFromScene: Pose<'camera', 'scene'>): void {
    const { belief } = this;
    const correction = compose(this.sceneFromCamera(view), cameraFromScene);
    const inCamera = compose(invert(this.sceneFromCamera(view)), invert(cameraFromScene));
    if (what === 'scene') belief.predict(SCENE, compose(belief.get(SCENE), correction), identity(6), zeros(6));
    else belief.predict(CAMERA, compose(belief.get(CAMERA), inCamera), identity(6), zeros(6));
  }

  /** By the landmarks alone. Undefined if they are too few. */
  locate(sightings: readonly LandmarkObservation[]): Pose<'camera', 'scene'> | undefined {
    const places = sightings.map(({ variable }) => this.belief.get(variable));
    const [best] = targetPoses(
      this.rig.intrinsics,
      places,
      sightings.map(({ point: { u, v } }) => [u, v]),
    );
    return best && renameFrames(best.cameraFromTarget);
  }

  sceneFromCamera(view: MovingView): Pose<'scene', 'camera'> {
    const { belief, rig } = this;
    const mount = anchorFromParent(rig.setup, poseAt(view.path, exposureTime(belief, view)));
    return compose(invert(belief.get(SCENE)), compose(mount, belief.get(CAMERA)));
  }

  /** The median distance, across the line of sight, between where the points are seen and where they are expected. */
  miss(view: MovingView, sightings: readonly LandmarkObservation[]): number {
    const [cameraFromScene, lens] = [invert(this.sceneFromCamera(view)), this.rig.intrinsics];
    return median(
      sightings.map(({ point, variable }) => {
        const inCamera = transformPoint(cameraFromScene, this.belief.get(variable));
        const [u, v] = project(lens, inCamera);
        return Math.min(1, Math.hypot(u - point.u, v - point.v) / lens.fx) * Math.abs(inCamera[2]);
      }),
    );
  }

  /** An arm that `isHeld` where it was keeps the error that it had, so waiting there teaches the filter nothing twice. */
  predict(view: MovingView, { translation, rotation }: FilterNoise, isHeld: boolean): void {
    const { belief } = this;
    const velocity = velocityAt(view.path, exposureTime(belief, view));
    const jitter = matrixFromRows(velocity.map((a) => velocity.map((b) => a * b * STAMP_JITTER ** 2)));
    const fresh = addMatrices(independent(velocity.map((_, k) => Math.sqrt(k < 3 ? translation : rotation))), jitter);
    const kept = isHeld ? Math.sqrt(1 - HELD_SHARE) : 0;
    const error = ROBOT_ERROR.retract(
      [0, 0, 0, 0, 0, 0],
      belief.get(ROBOT_ERROR).map((each) => kept * each),
      0,
    );
    belief.predict(ROBOT_ERROR, error, scaleMatrix(identity(6), kept), scaleMatrix(fresh, 1 - kept * kept));
    if (!isHeld) this.widen(CAMERA, poseNoise(CREEP));
    this.widen(TIMING, independent(CLOCK_WANDER));
  }

  update(view: MovingView, sightings: readonly LandmarkObservation[], noise: FilterNoise): UpdateReport {
    const measurement = movingMeasurement(this.rig, view, sightings.map(observationOf), noise);
    const isRough = (this.jump && this.age < 2) || this.timeOffset.deviation > ROUGH_OFFSET;
    this.age++;
    return update(this.belief, measurement, { linearisation: isRough ? 'iterated' : 'extended' });
  }

  private widen(variable: Variable, noise: Matrix): void {
    this.belief.predict(variable, this.belief.get(variable), identity(variable.size), noise);
  }
}

export function observationOf({ point, variable }: LandmarkObservation): Observation {
  return {
    point,
    variables: [SCENE, variable],
    place(state) {
      const { rotation, translation } = state.get(SCENE);
      const lever = rotate(rotation, state.get(variable));
      const jacobian = zeros(3, SCENE.size + variable.size);
      setBlock(jacobian, 0, 0, pointByPose(lever));
      setBlock(jacobian, 0, SCENE.size, { rows: 3, cols: 3, data: Float64Array.from(rotation) });
      return { position: add(translation, lever), jacobian };
    },
  };
}
