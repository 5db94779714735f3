import { resolve } from 'node:path';
import type { CellSettings, Devices, OtherCameraSettings } from '@shared/api/cell-profile';
import { ofCamera } from '@shared/calibration/cameras/result';
import { InputError } from '@shared/errors';
import { lineFormat } from '@shared/formats/pose-lines';
import type { Camera } from '@main/devices/camera';
import { FolderCamera } from '@main/devices/folder/folder-camera';
import { PoseListener } from '@main/devices/listener/pose-listener';
import { openRealSense } from '@main/devices/realsense/open';
import type { Robot, RobotAddress, RobotFeed } from '@main/devices/robot';
import type { RosDevices } from '@main/devices/ros/connect';
import type { RosArm } from '@main/devices/ros/ros-arm';
import { connectUr, USUAL_HERTZ } from '@main/devices/ur/connect';
import { createClock, realClock, type Clock } from '@main/platform/clock';
import { startSimulatedCell, type SimulatedCell } from '@main/simulator/cell';
import { SuppliedCamera } from './supplied-camera';

/** A cell's devices, connected. */
export interface Rig {
  readonly clock: Clock;
  /** Absent for any robot but a UR. */
  readonly robot?: RobotFeed;
  readonly listener?: PoseListener;
  readonly ros?: RosArm;
  /** For a camera on ROS. */
  readonly rosSystem?: Pick<RosDevices, 'names' | 'findings'>;
  readonly camera: Camera;
  /** One for each of the profile's. */
  readonly otherCameras?: readonly Camera[];
  readonly simulated?: SimulatedCell;
}

/** The same as its owner holds it. */
export interface OpenRig extends Rig {
  readonly robot?: Robot;
  /** Puts another link in the place of `robot`, and closes the old one. */
  relink?(readOnly: boolean, signal?: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

export type ConnectRig = (settings: CellSettings, signal: AbortSignal) => Promise<OpenRig>;

type DevicesOf<Kind> = Extract<Devices, { kind: Kind }>;

/** If `rest` fails, what was opened before it is closed again. */
async function closingOnFailure<T>(opened: { close(): Promise<void> } | undefined, rest: () => Promise<T>): Promise<T> {
  try {
    return await rest();
  } catch (error) {
    await opened?.close();
    throw error;
  }
}

/** `closeRest` closes all but the robot. */
export function rigAround(
  first: Robot,
  address: RobotAddress,
  rest: Pick<Rig, 'clock' | 'camera' | 'otherCameras' | 'simulated' | 'rosSystem'>,
  closeRest: () => Promise<void>,
): OpenRig {
  let robot = first;
  return {
    ...rest,
    get robot() {
      return robot;
    },
    async relink(readOnly, signal) {
      const old = robot;
      // A simulated controller sends at the asked rate in real time, however fast its clock runs.
      const hertz = readOnly ? USUAL_HERTZ * rest.clock.speed : USUAL_HERTZ;
      robot = await connectUr(address, { clock: rest.clock, readOnly, hertz, signal });
      await old.close();
    },
    close: () => robot.close().finally(closeRest),
  };
}

async function connectSimulated(
  { setup, target, otherCameras }: CellSettings,
  { seed, fault, mounting, armErrors, clockSpeed }: DevicesOf<'simulated'>,
  signal: AbortSignal,
): Promise<OpenRig> {
  const clock = createClock(clockSpeed);
  const simulated = await startSimulatedCell({ seed, setup, target, fault, mounting, armErrors, clock, otherCameras });
  const robot = await closingOnFailure(simulated, () => connectUr(simulated.address, { clock, signal }));
  const rest = { clock, camera: simulated.camera, otherCameras: simulated.otherCameras, simulated };
  return rigAround(robot, simulated.address, rest, () => simulated.close());
}

async function openCamera(
  { robot, camera }: DevicesOf<'real'>,
  signal: AbortSignal,
): Promise<Pick<Rig, 'camera' | 'ros' | 'rosSystem'>> {
  if (camera.kind === 'ros') {
    const { connectRos } = await import('@main/devices/ros/connect');
    const { camera: opened, arm, ...rosSystem } = await connectRos({ camera, robot }, signal);
    return { camera: opened, ros: arm, rosSystem };
  }
  if (robot.kind === 'ros') {
    throw new InputError(
      'A robot on ROS is paired with its images by their time stamps, so the camera must be on ROS too.',
      'Choose ROS as the kind of camera.',
    );
  }
  if (camera.kind === 'uvc') return { camera: new SuppliedCamera(camera.label, realClock) };
  return {
    camera: await (camera.kind === 'folder' ? FolderCamera.open(camera.path, realClock) : openRealSense(camera)),
  };
}

/** Two entries for one device would give two answers for one camera. */
function checkOtherCameras({ camera }: DevicesOf<'real'>, others: readonly OtherCameraSettings[]): void {
  if (others.length === 0) return;
  if (camera.kind === 'ros') {
    throw new InputError('A cell on ROS takes one camera.', 'Remove the others, and give each a cell of its own.');
  }
  const all = [camera, ...others.map(({ device }) => device)];
  const serials = all.flatMap((each) => (each.kind === 'realsense' ? [each.serial] : []));
  if (serials.length > 1 && (serials.includes(undefined) || new Set(serials).size < serials.length)) {
    throw new InputError(
      'With several RealSense cameras, each needs its own serial number.',
      'Search for cameras, and choose one for each.',
    );
  }
  const paths = all.flatMap((each) => (each.kind === 'folder' ? resolve(each.path) : []));
  if (new Set(paths).size < paths.length) {
    throw new InputError('Two cameras save to the same folder.', 'Give each a folder of its own.');
  }
}

async function openOthers([first, ...rest]: readonly OtherCameraSettings[]): Promise<Camera[]> {
  if (!first) return [];
  const { name, device } = first;
  const opening = device.kind === 'folder' ? FolderCamera.open(device.path, realClock) : openRealSense(device);
  const camera = await ofCamera<Camera>(name, opening);
  return [camera, ...(await closingOnFailure(camera, () => openOthers(rest)))];
}

async function connectReal(
  devices: DevicesOf<'real'>,
  others: readonly OtherCameraSettings[],
  signal: AbortSignal,
): Promise<OpenRig> {
  checkOtherCameras(devices, others);
  const arm = devices.robot;
  const robot =
    arm.kind === 'ur' ? await connectUr(arm, { clock: realClock, signal, readOnly: arm.readOnly }) : undefined;
  const listener = arm.kind === 'listener' ? await PoseListener.open(arm, lineFormat(arm.poseFormat)) : undefined;
  const seeing = await closingOnFailure(robot ?? listener, () => openCamera(devices, signal));
  const otherCameras = await closingOnFailure(robot ?? listener, () =>
    closingOnFailure(seeing.camera, () => openOthers(others)),
  );
  const rest = { ...seeing, otherCameras, listener, clock: seeing.ros?.clock ?? realClock };
  const close = async (): Promise<void> =>
    void (await Promise.all([listener, rest.camera, ...otherCameras].map((each) => each?.close())));
  return robot && arm.kind === 'ur' ? rigAround(robot, arm, rest, close) : { ...rest, close };
}

export const connectRig: ConnectRig = (settings, signal) =>
  settings.devices.kind === 'simulated'
    ? connectSimulated(settings, settings.devices, signal)
    : connectReal(settings.devices, settings.otherCameras ?? [], signal);
