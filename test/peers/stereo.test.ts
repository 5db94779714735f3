import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { jointsIn } from '@shared/formats/results/urdf';
import { invert, poseFromRows } from '@shared/geometry/pose';
import { norm } from '@shared/geometry/vector';
import { exportResult } from '@main/sessions/export';
import { openSession } from '@main/sessions/session';
import { boresight, scratchFolder } from '@test/support/cli';
import { expectSamePose } from '@test/support/geometry';
import { findProgram, need, needPython } from '@test/support/needs';
import { renderedCameras } from '@test/support/rendered-cameras';
import { errorOf, squaredMahalanobis } from '@test/support/synthetic';

const { folder, mounts, leftFromSecond } = await renderedCameras(1, { right: 'eye-in-hand', top: 'eye-to-hand' });
const TARGET = ['--target', 'charuco:9x7:30mm:22mm:5x5_100', '--json'];
const cameras = (...given: string[]) => given.flatMap((each) => ['--camera', each]);

it("two wrist cameras agree with the truth and with stereoCalibrate, and OpenCV and ROS read the pair's files", async (context) => {
  const python = needPython(context, 'cv2', 'yaml', 'camera_calibration_parsers');
  const [out, exports] = [join(scratchFolder(), 'session'), scratchFolder()];
  const { json, status } = await boresight([
    'calibrate',
    folder,
    ...cameras('left=left', 'right=right'),
    ...TARGET,
    '--out',
    out,
  ]);
  expect([status, json.cameras.map(({ name }: { name: string }) => name)]).toEqual([0, ['left', 'right']]);
  const { setup, transform, covariance, intrinsics, verdict } = json;
  expect(json.cameras[0]).toMatchObject({ setup, transform, covariance, intrinsics, verdict });
  const between = poseFromRows(json.cameraPairs[0].matrix);
  const session = await openSession(out);
  for (const format of ['opencv-stereo', 'ros-stereo'])
    writeFileSync(join(exports, format), (await exportResult(session, { format })).bytes);
  const peer = JSON.parse(execFileSync(python, [join(import.meta.dirname, 'stereo.py'), folder, exports]).toString());

  expect(errorOf(leftFromSecond, between).mm).toBeLessThan(0.1);
  expect(errorOf(invert(poseFromRows(peer.calibrated)), between).mm).toBeLessThan(0.1);
  expect(errorOf(invert(poseFromRows(peer.calibrated)), between).deg).toBeLessThan(0.02);
  expectSamePose(poseFromRows(peer.exported), invert(between), 1e-9);
  expect(peer).toMatchObject({ names: ['left', 'right'], baseline: expect.closeTo(norm(between.translation), 9) });
  expect(peer.rotationGap).toBeLessThan(1e-9);
  expect(peer.rowGapPx).toBeLessThan(0.2);
  expect(peer.boardScale).toBeCloseTo(1, 2);
  expect(peer.nearest).toBeGreaterThan(0.2);

  const again = await boresight(['calibrate', out, '--json']);
  expect([again.json.cameras, again.json.cameraPairs]).toEqual([json.cameras, json.cameraPairs]);
});

it('a fixed camera joins wrist cameras that miss some views, and one URDF holds them all', async (context) => {
  const checkUrdf = need(context, findProgram('check_urdf'), 'check_urdf, from liburdfdom-tools');
  const [copy, out] = [scratchFolder(), join(scratchFolder(), 'session')];
  cpSync(folder, copy, { recursive: true });
  const rows = readFileSync(join(folder, 'poses.csv'), 'utf8').trim().split('\n');
  const named = rows.map((row, view) => `${String(view).padStart(3, '0')}.png,${row}`);
  writeFileSync(join(copy, 'poses.csv'), ['image,x,y,z,rx,ry,rz', ...named].join('\n'));
  for (const image of ['top/images/000.png', 'top/images/005.png', 'left/images/002.png']) rmSync(join(copy, image));
  const given = cameras('top=top,eye-to-hand', 'left=left');
  const { json, stderr } = await boresight(['calibrate', copy, ...given, ...TARGET, '--out', out]);
  expect(json.cameras, stderr).toMatchObject([
    { setup: 'eye-to-hand', transform: { parent: 'base' }, views: { total: 14, rejected: [0, 5] } },
    { setup: 'eye-in-hand', transform: { child: 'left_color_optical_frame' }, views: { rejected: [2] } },
  ]);
  expect(squaredMahalanobis(mounts[2], poseFromRows(json.transform.matrix), json.covariance)).toBeLessThan(22.5);

  const path = join(scratchFolder(), 'all.urdf');
  // The second export replaces the first.
  for (let count = 0; count < 2; count++)
    expect((await boresight(['export', out, '--use', 'refined', '--out', path])).status).toBe(0);
  expect(execFileSync(checkUrdf, [path]).toString()).toMatch(/root Link: base has 2 child/);
  const fixed = jointsIn(path, readFileSync(path, 'utf8')).filter(({ isFixed }) => isFixed);
  fixed.forEach(({ parentFromChild }, k) =>
    expectSamePose(parentFromChild!, poseFromRows(json.cameras[k].transform.matrix), 1e-9),
  );
  const session = await openSession(out);
  const all = JSON.parse((await exportResult(session, { format: 'json' })).text!);
  expect(all.cameras).toMatchObject([{ name: 'top' }, { name: 'left', transform: { parent: 'tool0' } }]);
  expect((await exportResult(session, { format: 'yaml' })).text).toContain('name: "left"');
  expect(await exportResult(session, { format: 'urscript', camera: 'left' })).toMatchObject({ parent: 'tool0' });
  expect((await exportResult(session, { format: 'urscript' })).remarks.join()).toMatch(/"top" only/);
  await expect(exportResult(session, { format: 'ros-stereo' })).rejects.toThrow(/no pose between two/);
  await expect(exportResult(session, { format: 'urdf', camera: 'lift' })).rejects.toThrow(/no camera called "lift"/);
});

it.for([
  [['a=left', 'A=right'], /Two cameras are called/],
  [['a=left', 'b=left'], /same folder/],
  [['a=left', 'b=lift'], /"b", is not a folder/],
  [['a b=left'], /cannot be a camera's name/],
  [['a=left,eye-on-hand'], /eye-in-hand or eye-to-hand/],
] as const)('--camera %j is refused', async ([given, cause]) => {
  const { status, stdout, stderr } = await boresight(['calibrate', folder, ...cameras(...given), ...TARGET]);
  expect([status, JSON.stringify(stdout + stderr).replaceAll('\\', '')]).toEqual([2, expect.stringMatching(cause)]);
});
