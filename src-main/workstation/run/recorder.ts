/** Takes views into a session: camera, detector, disk and live filter, in that order. */
import { namesOfCameras } from '@shared/api/cell-profile';
import type { RunState } from '@shared/api/run';
import type { Picture } from '@shared/camera/image';
import { warmingFinding } from '@shared/diagnosis/lens-warming';
import { Refusal } from '@shared/errors';
import type { Estimate } from '@shared/calibration/estimate';
import { lineFormat, poseWords } from '@shared/formats/pose-lines';
import { armOf, viewOf, type NewView, type SessionDetails, type StoredView } from '@shared/formats/session';
import { toDegrees } from '@shared/geometry/units';
import { measureVariety, sightOf } from '@shared/planning/variety';
import type { FlangePose } from '@shared/robot/arm';
import type { Target } from '@shared/targets/target';
import { lensChangeSince, lensReport, type CameraInfo } from '@main/devices/camera';
import { Thread } from '@main/platform/thread';
import type { NewShot, SessionWriter } from '@main/sessions/writer';
import type { EstimatorService } from '@main/workers/estimator-service';
import type { Series } from '@main/workers/series';
import type { Cell } from '@main/workstation/cell/cell';
import { overlayOf } from '@main/workstation/overlay';
import type { Services } from '@main/workstation/services';
import { checkSameSize, sightOthers } from './other-cameras';
import { takeSighting } from './sighting';
import { checkReach, doubtedViews, placementOf, type RoughHandEye } from './view-checks';

export type Tally = Pick<RunState, 'views' | 'estimate' | 'uncertainty' | 'variety'>;

/** Resolves once the view is on the disk. */
export type StoreView = (
  session: SessionWriter,
  view: NewView,
  picture: Picture,
  others?: readonly NewShot[],
) => Promise<StoredView>;

type Needs = Services<'cell' | 'vision' | 'log'>;

function deviceOf(info: CameraInfo): NonNullable<SessionDetails['camera']> {
  const { name, firmware, linkFromCamera } = info;
  return { name, firmware, linkFromCamera, ...lensReport(info) };
}

/** What a new session says of the open cell. */
export function sessionDetailsOf(cell: Cell): SessionDetails {
  const { id, name, operator, setup, target, tolerance, devices } = cell.profile;
  const { robot, camera, ros, rosSystem } = cell.connected;
  const [cameraName] = namesOfCameras(cell.profile);
  const otherCameras = cell.otherCameras.map((other) => ({ ...other, camera: deviceOf(other.camera.info) }));
  return {
    source: devices.kind === 'simulated' ? 'simulated' : 'live',
    cell: { id, name },
    operator: operator || undefined,
    setup,
    target,
    intrinsics: cell.intrinsics,
    tolerance: tolerance ?? undefined,
    frameNames: rosSystem?.names.frameNames,
    arm: robot && cell.arm,
    chain: ros?.chain,
    robot: robot && { serial: robot.info.serial, software: robot.info.software },
    camera: { ...deviceOf(camera.info), frames: rosSystem?.names.cameraFrames },
    ...(cameraName !== undefined && { cameraName, otherCameras }),
  };
}

/** Undefined unless the cell's poses are typed. */
export function typedFormat(cell: Cell): string | undefined {
  const devices = cell.state.value.profile?.devices;
  return devices?.kind === 'real' && devices.robot.kind === 'typed' ? devices.robot.poseFormat : undefined;
}

function largestSigma({ covariance }: Estimate, first: number): number {
  return Math.sqrt(Math.max(...[first, first + 1, first + 2].map((axis) => covariance[axis][axis])));
}

export class Recorder {
  estimate: Estimate | null = null;
  private uncertainty: Tally['uncertainty'] = [];
  private motion: Parameters<typeof measureVariety>[0][number][] = [];
  /** Empty where Boresight reads the poses from the controller itself. */
  private placements: RoughHandEye[] = [];
  private readonly filter = new Thread<EstimatorService>('estimator-worker');

  private constructor(
    private readonly services: Needs,
    readonly session: SessionWriter,
    private readonly storeView: StoreView,
    private readonly target: Target,
    private readonly series: Series,
  ) {}

  /** The filter catches up with the views that the session has already. */
  static async open(services: Needs, session: SessionWriter, storeView: StoreView): Promise<Recorder> {
    const { setup, target = services.cell.profile.target, intrinsics } = session.manifest;
    const firstId = 1 + Math.max(-1, ...session.views.flatMap(({ detection }) => detection.points.map(({ id }) => id)));
    const recorder = new Recorder(
      services,
      session,
      storeView,
      target,
      services.vision.series(target, { intrinsics, setup, firstId }),
    );
    await recorder.catchUp();
    return recorder;
  }

  get tally(): Tally {
    const doubted = doubtedViews(this.placements, this.session.manifest.setup);
    const format = typedFormat(this.services.cell);
    return {
      views: this.session.views.map(({ waypoint = null, detection, baseFromFlange, index, others }) => ({
        waypoint,
        points: detection.points.length,
        ...(others && { otherPoints: others.map((shot) => shot.detection.points.length) }),
        ...(format !== undefined && { pose: poseWords(baseFromFlange, lineFormat(format)).map(Number).join(' ') }),
        ...(doubted[index] && { isDoubted: true }),
      })),
      estimate: this.estimate,
      uncertainty: [...this.uncertainty],
      variety: measureVariety(this.motion),
    };
  }

  /** Resolves once the view is on the disk. `given` is the pose of a robot that Boresight cannot read. */
  async record(
    signal: AbortSignal,
    { waypoint, given }: { waypoint?: number; given?: FlangePose } = {},
  ): Promise<StoredView> {
    const [{ intrinsics, otherCameras = [] }, first] = [this.session.manifest, this.session.views.at(0)];
    const checkSize = ({ colour }: Picture): void => checkSameSize(colour, intrinsics ?? first?.image);
    const sought = { series: this.series, checkSize, last: this.session.views.at(-1), given };
    const { view, picture } = await takeSighting(this.services.cell, sought, signal);
    const lensChange = lensChangeSince(this.session.manifest.camera, this.services.cell.connected.camera);
    const wanted = otherCameras.map((other, k) => ({ ...other, size: first?.others?.[k].image }));
    const others = await sightOthers(this.services, wanted, view, signal);
    const stored = await this.storeView(this.session, { ...view, lensChange, waypoint }, picture, others);
    const [warming, earlier] = [warmingFinding(lensChange), this.session.views.slice(0, -1)];
    if (warming && !earlier.some((each) => warmingFinding(each.lensChange))) await this.session.addFindings([warming]);
    await this.addToFilter(stored);
    return stored;
  }

  /** Without a pose, the view is taken out. */
  async amend(index: number, baseFromFlange?: FlangePose): Promise<void> {
    if (!this.session.views[index]) throw new Refusal('no-view', 'There is no such view.', 'Capture one first.');
    if (baseFromFlange) checkReach(baseFromFlange);
    await (baseFromFlange ? this.session.correctPose(index, baseFromFlange) : this.session.removeView(index));
    await this.catchUp();
  }

  async close(): Promise<void> {
    await Promise.all([this.session.close(), this.filter.close(), this.series.close()]);
  }

  /** A filter cannot forget a view, so it starts again. */
  private async catchUp(): Promise<void> {
    const { manifest, views } = this.session;
    const { setup, intrinsics } = manifest;
    [this.estimate, this.uncertainty, this.motion, this.placements] = [null, [], [], []];
    if (intrinsics) {
      await this.filter.call('startFilter', [
        { setup, target: this.target, intrinsics, arm: armOf(manifest), options: {} },
      ]);
    }
    for (const view of views) await this.addToFilter(view);
  }

  private async addToFilter(view: StoredView): Promise<void> {
    const { points, distance } = overlayOf(view.detection, this.target, this.session.manifest.intrinsics);
    this.motion.push({ rotation: view.baseFromFlange.rotation, sight: sightOf(points, view.image, distance) });
    const { arm, intrinsics } = this.session.manifest;
    if (!arm) this.placements.push(placementOf(view, this.target, intrinsics));
    // The filter only guides the operator. A fault in it must not cost them the recording.
    const estimate = await this.filter
      .call('addView', [viewOf(view)])
      .catch((error) => this.services.log.failure('The live filter', error));
    if (!estimate) return;
    this.estimate = estimate;
    const [sigmaMm, sigmaDeg] = [1000 * largestSigma(estimate, 0), toDegrees(largestSigma(estimate, 3))];
    this.uncertainty.push({ views: view.index + 1, sigmaMm, sigmaDeg });
  }
}
