/** The open cell: its saved profile and its connected devices. Only this file can move the arm. */
import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { StopReport } from '@shared/api/app';
import { namingCamera } from '@shared/calibration/cameras/result';
import { cellApi, type Advice, type CameraState, type CellState } from '@shared/api/cell';
import {
  confirmedUp,
  devicesSchema,
  type CellProfile,
  type CellSettings,
  type OtherCameraSettings,
} from '@shared/api/cell-profile';
import type { Intrinsics } from '@shared/camera/intrinsics';
import { registered } from '@shared/camera/registration';
import { DeviceError, failureOf, InputError } from '@shared/errors';
import type { MotionContext } from '@shared/planning/views/situation';
import type { WorkZone } from '@shared/planning/work-zone';
import type { Arm, Joints } from '@shared/robot/arm';
import type { Trajectory } from '@shared/robot/trajectory';
import { DEFAULT_SPEED } from '@shared/robot/trapezoid';
import { DEFAULT_TARGET } from '@shared/targets/spec';
import type { Camera } from '@main/devices/camera';
import type { PoseFeed } from '@main/devices/pose-feed';
import type { Robot, RobotFeed } from '@main/devices/robot';
import type { Log } from '@main/platform/log';
import { Stopped, type Activity } from '@main/workstation/activity';
import { Permits, type Permit } from '@main/workstation/permit';
import { State } from '@main/workstation/state';
import { blockersOf, mountingBlocker, NO_CELL, NO_ZONE, NOT_CONNECTED, TYPED_ROBOT } from './blockers';
import { captureWith, type CellCapture } from './capture';
import { linkOf } from './link-state';
import type { ConnectRig, OpenRig, Rig } from './rig';
import { stopReportOf } from './stop-report';
import { readCells, removeCell, saveCell } from './store';

const STATUS_INTERVAL_MS = 100;

export const refusal = ({ message, remedy }: Advice): InputError => new InputError(message, remedy);

export const newId = (): string => randomBytes(4).toString('hex');

/** The simulated cell, except where the settings say otherwise. */
export function newProfile(settings: Partial<CellSettings> = {}): CellProfile {
  const devices = settings.devices ?? devicesSchema.parse({ kind: 'simulated' });
  return {
    id: newId(),
    name: settings.name ?? (devices.kind === 'simulated' ? 'Simulated cell' : 'New cell'),
    operator: settings.operator ?? '',
    setup: settings.setup ?? 'eye-in-hand',
    devices,
    tolerance: settings.tolerance ?? null,
    use: settings.use ?? (devices.kind === 'simulated' ? 'refined' : undefined),
    target: settings.target ?? DEFAULT_TARGET,
    zone: settings.zone ?? null,
    speed: settings.speed ?? DEFAULT_SPEED,
    intrinsics: settings.intrinsics ?? null,
    ...(settings.otherCameras && { otherCameras: settings.otherCameras, cameraName: settings.cameraName }),
    waypoints: [],
  };
}

function mounted(arm: Arm, profile: CellProfile | null): Arm {
  const up = profile && confirmedUp(profile.devices);
  return up ? { ...arm, up } : arm;
}

export interface ConnectedCamera extends Pick<OtherCameraSettings, 'name' | 'setup' | 'intrinsics'> {
  readonly camera: Camera;
}

export class Cell {
  readonly state: State<CellState>;
  private devices?: OpenRig;
  private readonly permits = new Permits();
  private readonly lostCameras = new Set<Camera>();
  private statusTimer?: NodeJS.Timeout;
  private saving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly services: { home: string; log: Log; activity: Activity },
    private readonly connectRig: ConnectRig,
  ) {
    this.state = new State(cellApi.initialState);
    this.publish(readCells(services.home));
  }

  get profile(): CellProfile {
    const { profile } = this.state.value;
    if (!profile) throw refusal(NO_CELL);
    return profile;
  }

  get rig(): Rig | undefined {
    return this.devices;
  }

  get connected(): Rig {
    if (!this.rig) throw refusal(NOT_CONNECTED);
    return this.rig;
  }

  get robot(): RobotFeed {
    return this.driver;
  }

  /** Of a UR, or of any arm on ROS. */
  get poses(): PoseFeed {
    return this.rig?.ros ?? this.robot;
  }

  private get driver(): Robot {
    if (!this.devices?.robot) throw refusal(this.devices ? TYPED_ROBOT : NOT_CONNECTED);
    return this.devices.robot;
  }

  get intrinsics(): Intrinsics | undefined {
    return this.profile.intrinsics ?? this.connected.camera.info.intrinsics;
  }

  /** Each further camera's settings with its device, and the lens values that count for it. */
  get otherCameras(): ConnectedCamera[] {
    const { otherCameras = [] } = this.connected;
    return (this.profile.otherCameras ?? []).map(({ name, setup, intrinsics }, k) => {
      const camera = otherCameras[k];
      return { name, setup, camera, intrinsics: intrinsics ?? camera.info.intrinsics };
    });
  }

  /** As the controller describes it, and mounted as the operator has confirmed. */
  get arm(): Arm {
    return mounted(this.robot.info.arm, this.profile);
  }

  /** Throws unless the zone and the mounting that it rests on are both confirmed. */
  private get zone(): WorkZone {
    const { profile, robot } = this;
    const blocker = mountingBlocker(profile, robot.status.reportedUp);
    if (blocker || !profile.zone) throw refusal(blocker ?? NO_ZONE);
    return profile.zone;
  }

  /** For planning moves. Throws if the arm cannot be moved now. */
  get motionContext(): MotionContext {
    const { state, status } = this.robot;
    if (status.obstacle) throw new DeviceError(status.obstacle.message, status.obstacle.remedy);
    return { arm: this.arm, joints: state.joints, zone: this.zone, speed: this.profile.speed };
  }

  /** A settled view, with its depth laid on its colour. */
  async capture(signal: AbortSignal): Promise<CellCapture> {
    const { picture, state } = await captureWith(this.connected, signal);
    return { picture: registered(picture, this.profile.registration), state };
  }

  /** Only for the doors, at the instant when the operator starts something. */
  issuePermit(): Permit {
    return this.permits.issue();
  }

  /** Inside the cell's zone, at the cell's speed or slower. */
  async moveTo(goal: Joints, permit: Permit, speedLimit = Infinity): Promise<void> {
    const [{ zone }, { speed }] = [this, this.profile];
    await this.driver.moveTo(goal, { zone, speed: Math.min(speed, speedLimit), signal: permit });
  }

  /** The same for a timed move. */
  async runTrajectory(trajectory: Trajectory, permit: Permit, speedLimit = Infinity): Promise<void> {
    permit.throwIfAborted();
    const { zone, speed } = this.motionContext;
    await this.driver.runTrajectory(trajectory, { zone, speed: Math.min(speed, speedLimit), signal: permit });
  }

  async setFreedrive(on: boolean, permit: Permit): Promise<void> {
    await this.driver.setFreedrive(on, permit);
  }

  /** Revokes every permit, and ends the activity and any move or freedrive. Never rejects. */
  async stop(reason: Error = new Stopped()): Promise<StopReport> {
    // The driver comes last, so that the work ends with this reason and not with the driver's.
    this.permits.revoke(reason);
    try {
      await Promise.all([this.services.activity.stop(reason), this.devices?.robot?.stop()]);
      return stopReportOf(this.state.value.profile, this.devices?.robot);
    } catch (error) {
      this.services.log.failure('Stopping the arm', error);
      const { message, remedy } = failureOf(error);
      return { arm: 'unconfirmed', message, remedy };
    }
  }

  /** While `work` runs, the only link to the robot is one that cannot command it. */
  async whileReadOnly(signal: AbortSignal, work: () => Promise<void>): Promise<void> {
    if (this.rig?.ros || this.robot.info.readOnly) return work();
    const rig = this.devices;
    if (!rig?.relink)
      throw new InputError('This robot has no read-only link.', 'Connect it read-only on the Cell step.');
    await rig.relink(true, signal);
    try {
      await work();
    } finally {
      if (this.devices === rig) {
        await rig.relink(false).catch((error) => this.services.log.failure('Linking again', error));
        this.revokeOnObstacle(rig);
      }
    }
  }

  /** Neither saves it nor connects. */
  async open(profile: CellProfile | null): Promise<void> {
    await this.disconnect();
    this.publish({ profile, failure: null });
  }

  /** Changes are stored one after another, and show only once they are on the disk. */
  save(change: (profile: CellProfile) => Partial<CellProfile>): Promise<void> {
    const saved = this.saving.then(async () => {
      const profile = { ...this.profile, ...change(this.profile) };
      await saveCell(this.services.home, profile);
      const isStillOpen = this.state.value.profile?.id === profile.id;
      this.publish({ ...readCells(this.services.home), ...(isStillOpen && { profile }) });
    });
    this.saving = saved.catch(() => undefined);
    return saved;
  }

  /** For this once: the saved cell stays as it is. */
  override(change: Partial<CellProfile>): void {
    this.publish({ profile: { ...this.profile, ...change } });
  }

  async remove(id: string): Promise<void> {
    if (this.state.value.profile?.id === id) await this.open(null);
    await this.saving;
    await removeCell(this.services.home, id);
    this.publish(readCells(this.services.home));
  }

  /** A failure is thrown, and also shows in the state. */
  connect(): Promise<Rig> {
    return this.services.activity.perform('connecting', async (signal) => {
      await this.disconnect();
      const { profile } = this;
      this.publish({ connection: 'connecting', failure: null });
      try {
        return this.attach(await this.connectRig(profile, signal));
      } catch (error) {
        this.services.log.failure('Connecting', error);
        this.publish({ connection: 'disconnected', failure: failureOf(error) });
        throw error;
      }
    });
  }

  async disconnect(): Promise<void> {
    const rig = this.devices;
    this.devices = undefined;
    clearInterval(this.statusTimer);
    this.publish({ connection: 'disconnected', failure: null });
    await rig?.close();
  }

  private attach(rig: OpenRig): Rig {
    this.devices = rig;
    this.revokeOnObstacle(rig);
    this.lostCameras.clear();
    rig.camera.onLost((error) => this.loseCamera(rig, rig.camera, error));
    for (const { name, camera } of this.otherCameras)
      camera.onLost((error) => this.loseCamera(rig, camera, namingCamera(name, error)));
    this.statusTimer = setInterval(() => this.publish(), STATUS_INTERVAL_MS);
    const { robot, camera } = rig;
    this.services.log.note(
      `Connected: ${robot?.info.software ?? linkOf(rig)?.kind ?? 'typed poses'}, ${camera.info.name}`,
    );
    this.publish({ connection: 'connected' });
    return rig;
  }

  /** A link that comes back, or a guard that is closed again, must not let an interrupted procedure go on. */
  private revokeOnObstacle(rig: OpenRig): void {
    const { robot } = rig;
    robot?.onObstacle((error) => this.devices?.robot === robot && this.permits.revoke(error));
  }

  /** An arm must not go on moving blind. */
  private async loseCamera(rig: Rig, camera: Camera, error: Error): Promise<void> {
    if (this.rig !== rig || this.lostCameras.has(camera)) return;
    this.lostCameras.add(camera);
    this.services.log.failure('The camera', error);
    await this.stop(error);
    while (this.rig === rig && this.lostCameras.has(camera)) {
      await camera.nextFrame().then(
        () => this.lostCameras.delete(camera),
        () => rig.clock.sleep(0.25 * rig.clock.speed),
      );
    }
  }

  private publish(change: Partial<CellState> = {}): void {
    const { robot, camera, otherCameras = [] } = this.rig ?? {};
    const stateOf = (each: Camera): CameraState => {
      const { linkFromCamera, ...info } = each.info;
      return { ...info, connected: !this.lostCameras.has(each) };
    };
    const { profile } = { ...this.state.value, ...change };
    const known = {
      ...this.state.value,
      ...change,
      link: linkOf(this.rig),
      robot: robot ? { ...robot.info, ...robot.status, arm: mounted(robot.info.arm, profile) } : null,
      camera: camera ? stateOf(camera) : null,
      otherCameras: otherCameras.map(stateOf),
    };
    const next = { ...known, blockers: blockersOf(known) };
    if (!isDeepStrictEqual(next, this.state.value)) this.state.set(next);
  }
}
