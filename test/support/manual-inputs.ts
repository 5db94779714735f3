/** The files, cells and servers that the manual's commands name, as small as they can be. */
import { cpSync, readFileSync } from 'node:fs';
import { expect, type TestContext } from 'vitest';
import { cellApi } from '@shared/api/cell';
import { calibrate } from '@shared/calibrate';
import { project } from '@shared/camera/intrinsics';
import { compose, invert, pose, transformPoint, type Pose } from '@shared/geometry/pose';
import { forwardKinematics } from '@shared/robot/ur/kinematics';
import { encodeDepthPng, encodePng } from '@main/platform/image-codec';
import { createSession } from '@main/sessions/writer';
import { BALLS } from '@main/simulator/subject';
import { saveCell } from '@main/workstation/cell/store';
import { boresight, scratchFolder } from './cli';
import { fewAxesCell } from './few-axes';
import { imageOf } from './flat-images';
import { dataPath, needData, needPython } from './needs';
import { rowsOf } from './point-cells';
import { realArmCell, storedViews } from './real-arm';
import { environmentFor, needBuild, newBuild } from './realsense/builds';
import { renderedCameras } from './rendered-cameras';
import { serveRecording } from './ros-cell';
import { solvedSession } from './sessions';
import { FLANGE_FROM_CAMERA, rosNumbers, sevenJointFolder } from './seven-joints';
import { simulatedBalls } from './simulated-balls';
import { baseLog, logFolder } from './survey';
import { benchCell, stationForTest } from './workstation';

/** A path to copy, a file's bytes, or a change to the command's environment or to the argument itself. */
type Input = string | Uint8Array | { env?: Record<string, string | undefined>; argument?: string };

function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const csv = (rows: readonly (string | readonly number[])[]) => Buffer.from(rows.join('\n'));

const recording = lazy(() => sevenJointFolder(12));
const wornArm = lazy(() => realArmCell({ seed: 2, condition: 'worn', views: 24 }).problem);
const balls = lazy(() => simulatedBalls(1));

const calibratedHome = lazy(async () => {
  const { home, station, openWindow } = stationForTest();
  const { cell, teach, stateOf } = openWindow();
  await cell.create({ name: 'Cell 4', devices: { kind: 'simulated', clockSpeed: 25 } });
  await teach.loadExample();
  const profile = stateOf(cellApi).profile!;
  await station.close();
  await saveCell(home, { ...profile, waypoints: profile.waypoints.slice(0, 10) });
  expect((await boresight(['run', 'Cell 4', '--yes'], { BORESIGHT_HOME: home })).status).toBe(0);
  return { home, profile };
});

/** A data folder of its own, with the calibrated cell changed as told. */
async function homeWith(changes?: object): Promise<Input> {
  const [home, calibrated] = [scratchFolder(), await calibratedHome()];
  cpSync(calibrated.home, home, { recursive: true });
  if (changes) await saveCell(home, { ...calibrated.profile, ...changes });
  return { env: { BORESIGHT_HOME: home } };
}

async function poseTable(of: (baseFromFlange: Pose) => Pose) {
  const { postures } = await recording();
  return csv(['x,y,z,qx,qy,qz,qw', ...postures.map(({ baseFromFlange }) => rosNumbers(of(baseFromFlange)))]);
}

async function ballSession() {
  const { world, lens, waypoints, target } = balls();
  const views = waypoints.slice(0, 8).map((joints) => ({
    baseFromFlange: forwardKinematics(world.arrangement.arm, joints),
    points: BALLS.map(({ centre }, id) => {
      const seen = transformPoint(world.cameraFromTarget(joints), centre);
      const [u, v] = project(lens, seen);
      return { id, u, v, covariance: [[0.01, 0], [0, 0.01]] as const, depth: { z: seen[2], variance: 1e-6 } }; // prettier-ignore
    }),
  }));
  const details = { setup: 'eye-in-hand', target, intrinsics: lens } as const;
  const session = await createSession(scratchFolder(), { ...details, source: 'simulated' });
  await session.addResult(calibrate({ ...details, views, options: {} }), {});
  await session.close();
  return session.folder;
}

export const INPUTS: Record<string, (context: TestContext) => Input | Promise<Input>> = {
  'Cell 4': () => homeWith(),
  // On a fast clock, the part would pass between two frames.
  'Belt cell': async () =>
    homeWith({ name: 'Belt cell', devices: { ...(await calibratedHome()).profile.devices, clockSpeed: 1 } }),
  async 'UR cell'() {
    const [{ devices }, { home, station, openWindow }] = [await benchCell(), stationForTest()];
    await openWindow().cell.create({
      name: 'UR cell',
      devices: { ...devices, camera: { kind: 'folder', path: scratchFolder() } },
    });
    await station.close();
    return { env: { BORESIGHT_HOME: home } };
  },
  recording: async () => (await recording()).folder,
  rig: async () => (await renderedCameras(1, { right: 'eye-in-hand' }, 8)).folder,
  'photo.png': async () => readFileSync((await recording()).images[0]),
  shots: scratchFolder,
  session: async () => (await solvedSession()).folder,
  'robot.urdf': () =>
    Buffer.from(
      '<robot><joint name="a" type="fixed"><parent link="tool0"/><child link="camera_link"/></joint></robot>',
    ),
  'robot.csv': () => poseTable((baseFromFlange) => baseFromFlange),
  'camera.csv': () =>
    poseTable((flange) => compose(invert(compose(flange, FLANGE_FROM_CAMERA)), pose(undefined, [0.6, 0.07, 0.02]))),
  'gantry.csv': () => csv(rowsOf(fewAxesCell({ seed: 1, axes: 3 }).pairs.baseFromFlange, 'gantry:mm')),
  'seen.csv': () => csv(rowsOf(fewAxesCell({ seed: 1, axes: 3 }).pairs.cameraFromTarget, 'xyzw:m')),
  'ur5-views': () => storedViews(wornArm()),
  'joints.csv': () => csv(wornArm().views.map(({ joints }) => joints!)),
  'drive-log': () => logFolder(baseLog('turn', 3)),
  'cell.png': () =>
    encodePng(imageOf(640, 360, (x, y) => (Math.hypot(x - 482, y - 262) < 30 ? [200, 40, 40] : [99, 99, 99]))),
  'ball-session': ballSession,
  'now.png': () => encodePng(balls().first.picture.colour),
  'now-depth.png': () => encodeDepthPng(balls().first.picture.depth),
  'walk.bag'(context) {
    needData(context);
    const argument = dataPath('realsense-bag', 'single_depth_color_640x480.bag');
    return { argument, env: environmentFor(needBuild(context, newBuild())) };
  },
  async 'ws://localhost:8765'(context) {
    needPython(context, 'foxglove', 'rosbags', 'cv2');
    return { argument: (await serveRecording(await recording())).url };
  },
};
