import { isDeepStrictEqual } from 'node:util';
import { cellApi } from '@shared/api/cell';
import { confirmedUp, namesOfCameras, withUp, type CellProfile, type CellSettings } from '@shared/api/cell-profile';
import { checkCameraNames, placeOfCamera } from '@shared/calibration/cameras/result';
import { InputError } from '@shared/errors';
import { readDocument } from '@shared/formats/input/document';
import { intrinsicsFor, readIntrinsics } from '@shared/formats/intrinsics';
import { POSE_FORMATS } from '@shared/formats/poses/format';
import type { Camera } from '@main/devices/camera';
import { listInterfaces } from '@main/devices/listener/pose-listener';
import { listRealSense } from '@main/devices/realsense/open';
import { FAULTS } from '@main/simulator/cell';
import { serveArea } from '@main/workstation/area';
import { surveyCell } from '@main/workstation/cell/check-links';
import { newProfile } from '@main/workstation/cell/cell';
import { findCell } from '@main/workstation/cell/store';
import { checkDevices } from '@main/workstation/doctor';

/** What a simulated cell's waypoints depend on. Its clock, and the measured size of its board, are no part of that. */
const arrangementOf = ({ devices, setup, target }: CellProfile): unknown => [
  { ...devices, clockSpeed: 0 },
  setup,
  target.kind,
];

/** What has to be connected afresh. */
const furtherCamerasOf = ({ otherCameras = [] }: CellProfile): unknown =>
  otherCameras.map(({ setup, device }) => [setup, device]);

export default serveArea(cellApi, ({ home, cell, run, activity }) => {
  /** The state shows a failure. The simulated cell brings its own work zone. */
  async function tryToConnect(): Promise<void> {
    const rig = await cell.connect().catch(() => undefined);
    const zone = rig?.simulated?.zone;
    if (zone && !cell.profile.zone) await cell.save(() => ({ zone }));
  }

  /** An unfinished run stays on the disk, and can be resumed. */
  async function switchTo(profile: CellProfile | null): Promise<void> {
    await run.leave();
    await cell.open(profile);
  }

  async function update(settings: Partial<CellSettings>): Promise<void> {
    const before = cell.profile;
    const given = Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
    const after: CellProfile = { ...before, ...given };
    const changed = (...keys: (keyof CellSettings)[]): boolean =>
      keys.some((key) => !isDeepStrictEqual(before[key], after[key]));
    checkCameraNames(namesOfCameras(after));
    const [wasSimulated, isSimulated] = [before, after].map(({ devices }) => devices.kind === 'simulated');
    if (isSimulated && !wasSimulated && before.waypoints.length > 0) {
      throw new InputError('This cell holds waypoints taught on a real arm.', 'Create a new cell for the simulator.');
    }
    if (changed('zone', 'speed') || !isDeepStrictEqual(confirmedUp(before.devices), confirmedUp(after.devices)))
      activity.checkIdle();
    if (changed('setup', 'devices', 'target', 'intrinsics', 'registration', 'otherCameras', 'cameraName'))
      await run.leave();
    // The link stays up when only the mounting is confirmed.
    const hasOtherDevices = !isDeepStrictEqual(withUp(before.devices, undefined), withUp(after.devices, undefined));
    const hasOtherCameras = !isDeepStrictEqual(furtherCamerasOf(before), furtherCamerasOf(after));
    const isOtherCell = hasOtherDevices || hasOtherCameras || (isSimulated && changed('setup', 'target'));
    if (isOtherCell) await cell.disconnect();
    // What was taught in one simulated cell means nothing in another, and must never move a real arm.
    const isRearranged = !isDeepStrictEqual(arrangementOf(before), arrangementOf(after));
    const untaught = isRearranged && (wasSimulated || isSimulated) ? { waypoints: [], zone: null } : {};
    // Nobody was asked for the simulated cell's use.
    const unasked = wasSimulated && !isSimulated ? { use: undefined } : {};
    await cell.save(() => ({ ...unasked, ...given, ...untaught }));
    if (isOtherCell && isSimulated) await tryToConnect();
  }

  return {
    state: cell.state,
    handlers: {
      async create(settings) {
        checkCameraNames(namesOfCameras(settings));
        await switchTo(newProfile(settings));
        await cell.save(() => ({}));
        if (cell.profile.devices.kind === 'simulated') await tryToConnect();
        return cell.profile;
      },
      async open({ id }) {
        await switchTo(findCell(home, id));
        await tryToConnect();
      },
      update,
      close: () => switchTo(null),
      async remove({ id }) {
        if (cell.state.value.profile?.id === id) await run.leave();
        await cell.remove(id);
      },
      connect() {
        activity.checkIdle();
        return tryToConnect();
      },
      disconnect() {
        activity.checkIdle();
        return cell.disconnect();
      },
      check({ devices }) {
        const isOpenCell = isDeepStrictEqual(devices, cell.state.value.profile?.devices);
        return checkDevices(devices, isOpenCell ? cell.rig : undefined);
      },
      listCameras: () => listRealSense(),
      listInterfaces,
      surveyRos: () => surveyCell(cell.profile.devices),
      async loadIntrinsics({ camera: name, ...file }) {
        const stated = readIntrinsics(await readDocument(file));
        const other = name === undefined ? -1 : placeOfCamera(namesOfCameras(cell.profile), name) - 1;
        const { width, height } = stated;
        const camera = (): Camera => cell.connected.otherCameras?.[other] ?? cell.connected.camera;
        // Many files do not say what size of image they are for.
        const size = width && height ? { width, height } : (await camera().nextFrame()).colour;
        const intrinsics = intrinsicsFor({ width: size.width, height: size.height }, stated, file.name);
        const otherCameras = cell.profile.otherCameras?.map((each, k) =>
          k === other ? { ...each, intrinsics } : each,
        );
        await update(other < 0 ? { intrinsics } : { otherCameras });
      },
      choices: () => ({ faults: [...FAULTS], poseFormats: POSE_FORMATS.map(({ id, label }) => ({ id, label })) }),
    },
  };
});
