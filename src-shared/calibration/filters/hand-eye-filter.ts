/**
 * EKF-SLAM for hand-eye calibration. The camera, the lens and the target stand still, so the only prediction is of
 * the flange, which starts afresh in each view at the robot's report with the robot's noise.
 */
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Estimate } from '@shared/calibration/estimate';
import { factoryDeviations } from '@shared/factors/projection';
import { DEPTH_DEVIATIONS, type DepthError } from '@shared/factors/depth';
import { anchorFromParent } from '@shared/robot/setup';
import { type Problem, type View } from '@shared/calibration/problem';
import { diagonal, rowsFromMatrix, zeros } from '@shared/geometry/matrix';
import { compose, pose, poseDifference, transformPoint, type Pose } from '@shared/geometry/pose';
import type { Vec3 } from '@shared/geometry/vector';
import { layoutOf } from '@shared/targets/layout';
import { CAMERA, DEPTH, FLANGE, lensKey } from './variables';
import { BoardMap } from './board-map';
import { Belief, independent } from '@shared/optimize/kalman/belief';
import { update, type Linearisation, type UpdateReport } from '@shared/optimize/kalman/update';
import { LandmarkMap } from './landmark-map';
import { NoiseTally, type FilterNoise } from './noise-tally';
import type { Scene, TargetMap } from './target-map';
import { viewMeasurement } from './view-measurement';

export type Rig = Omit<Problem, 'views'>;

/** Where the filter linearises first. It is held so loosely that it adds nothing to what the views say. */
export interface FilterStart {
  readonly parentFromCamera: Pose<'parent', 'camera'>;
  readonly anchorFromTarget: Pose<'anchor', 'target'>;
  /** A board's true size over its stated size, where that is roughly known. */
  readonly targetScale?: number;
  /** Loose markers' corners or free points, in the target's frame. */
  readonly points: ReadonlyMap<number, Vec3>;
}

export interface FilterEstimate extends Estimate, Scene {
  readonly intrinsics: Intrinsics;
  readonly depthError: DepthError;
}

const START_DEVIATIONS = [0.3, 0.3, 0.3, 0.05, 0.05, 0.05];
/** The centres of fewer markers say too little about the camera's turn, so each corner becomes a landmark. */
const FEWEST_CENTRES = 4;
const FEATURE_LIMITS = { inView: 24, most: 40 };

function lensDeviations({ intrinsics, intrinsicsGuessed, options }: Rig): number[] {
  const width = intrinsicsGuessed ? 5 : options.fixedIntrinsics ? 1e-6 : 1;
  return factoryDeviations(intrinsics).map((each) => width * each);
}

function createMap(belief: Belief, { target, intrinsics }: Rig, start: FilterStart): TargetMap {
  const { anchorFromTarget, points } = start;
  const layout = layoutOf(target);
  if (layout.kind === 'board') return new BoardMap(belief, lensKey(intrinsics), layout, start, START_DEVIATIONS);
  if (layout.kind === 'markers' && layout.size && points.size === 4) {
    return new BoardMap(
      belief,
      lensKey(intrinsics),
      { kind: 'board', points, symmetries: [] },
      start,
      START_DEVIATIONS,
    );
  }
  return new LandmarkMap(belief, lensKey(intrinsics), {
    markers: layout.kind === 'markers' && points.size >= 4 * FEWEST_CENTRES ? layout : undefined,
    limits: target.kind === 'natural' ? FEATURE_LIMITS : undefined,
    positions: new Map([...points].map(([id, point]) => [id, transformPoint(anchorFromTarget, point)])),
  });
}

export class HandEyeFilter {
  readonly tally: NoiseTally;
  /** For each view so far, whether it passed the gate. */
  readonly accepted: boolean[] = [];
  private readonly belief = new Belief();
  private readonly map: TargetMap;

  constructor(
    private readonly rig: Rig,
    readonly start: FilterStart,
    noise: FilterNoise,
    private readonly linearisation: Linearisation,
  ) {
    this.tally = new NoiseTally(noise);
    this.belief.append(CAMERA, start.parentFromCamera, independent(START_DEVIATIONS));
    this.belief.append(FLANGE, pose(), zeros(6));
    this.belief.append(lensKey(this.rig.intrinsics), rig.intrinsics, independent(lensDeviations(rig)));
    this.belief.append(DEPTH, { scale: 0, bias: 0 }, independent(DEPTH_DEVIATIONS));
    this.map = createMap(this.belief, rig, start);
  }

  get parentFromCamera(): Pose<'parent', 'camera'> {
    return this.belief.get(CAMERA);
  }

  /** Each point is always gated. `gateWhole` may be false for a view that is known to agree with the others. */
  addView({ baseFromFlange, points }: View, gateWhole = true): UpdateReport {
    const { belief, rig, tally } = this;
    const { translation: shift, rotation: turn } = tally.assumed;
    belief.predict(FLANGE, baseFromFlange, zeros(6), diagonal([shift, shift, shift, turn, turn, turn]));
    const anchorFromCamera = compose(anchorFromParent(rig.setup, baseFromFlange), this.parentFromCamera);
    const observations = this.map.observe(points, anchorFromCamera);
    const measurement = viewMeasurement(rig, observations, tally.assumed);
    const report = update(belief, measurement, { linearisation: this.linearisation, gateWhole });
    this.accepted.push(report.accepted);
    if (report.accepted) {
      report.fits.forEach(
        (fit, i) => fit && tally.add(i < observations.length ? 'pixel' : 'depth', fit.squared, fit.redundancy),
      );
      tally.addRobot(poseDifference(belief.get(FLANGE), baseFromFlange), belief.covarianceOf([FLANGE]));
      this.map.judge?.(observations, report.fits.map(Boolean));
    }
    return report;
  }

  estimate(): FilterEstimate {
    const { belief, parentFromCamera } = this;
    const covariance = rowsFromMatrix(belief.covarianceOf([CAMERA]));
    return {
      ...this.map.scene(),
      parentFromCamera,
      covariance,
      intrinsics: belief.get(lensKey(this.rig.intrinsics)),
      depthError: belief.get(DEPTH),
    };
  }
}
