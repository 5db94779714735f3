import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import type { Setup } from '@shared/robot/setup';
import { posesOf } from '@shared/formats/poses/readings';
import { transformOf } from '@shared/formats/results/text';
import { invert, pose, rowsFromPose, vectorFromPose, type Pose } from '@shared/geometry/pose';
import { scale } from '@shared/geometry/vector';
import { decodeImage, encodeDepthPng, encodeJpeg, encodePng } from '@main/platform/image-codec';
import { scanFolder } from '@main/sessions/folder-scan';
import { readPairs } from '@main/sessions/pose-pairs';
import { findPoseFiles } from '@main/sessions/pose-sources';
import { firstFindings, readRecording } from '@main/sessions/recording';
import { folderOf, tagged, type Files } from '@test/support/files';
import { expectSamePose } from '@test/support/geometry';
import { syntheticProblem } from '@test/support/synthetic';
import { tinyPicture } from '@test/support/views';

const { colour, depth } = tinyPicture();
const [png, deepPng] = [await encodePng(colour), await encodeDepthPng(depth)];

describe('a folder of images', () => {
  const images = {
    'images/10.png': png,
    'images/2.PNG': png,
    'images/1.png': png,
    'images/Thumbs.db': 'x',
    'images/._1.png': 'x',
  };
  const csv = (...rows: string[]) =>
    ['x,y,z,qx,qy,qz,qw,image', ...rows.map((row) => row.replace(/,|$/, ',0,0,0,0,0,1,'))].join('\n');
  const xOf = async (files: Record<string, string | Uint8Array>) =>
    posesOf((await readRecording(folderOf({ ...images, ...files }))).readings[0]).map(
      ({ translation }) => translation[0],
    );

  it('is in natural order, with depth matched by number', async () => {
    const recording = await readRecording(
      folderOf({ ...images, 'depth/02.png': deepPng, 'poses.csv': csv('0.1', '0.2', '0.3') }),
    );
    expect(recording.images.map((each) => [basename(each.colour), !!each.depth])).toEqual([
      ['1.png', false],
      ['2.PNG', true],
      ['10.png', false],
    ]);
  });

  it('opens a bulky file only if there is no poses.csv that fits', async () => {
    const bulky = `# ${'x'.repeat(9000)}\n${csv('0.4,1.png', '0.5,2.png', '0.6,10.png')}`;
    const opened = async (files: Files) => {
      const { found } = await findPoseFiles(await scanFolder(folderOf({ 'log.csv': bulky, ...files })), [
        '1',
        '2',
        '3',
      ]);
      return found.map(({ name }) => name);
    };
    expect(await opened({ 'poses.csv': csv('0.1,1.png', '0.2,2.png', '0.3,10.png') })).toEqual(['poses.csv']);
    expect(await opened({ 'poses.csv': csv('0.1,1.png', '0.2,2.png') })).toEqual(['poses.csv', 'log.csv']);
  });

  it('takes poses by the image that they name, or from one file each', async () => {
    expect(await xOf({ 'poses.csv': csv('0.3,10.png', '0.9,7.png', '0.1,1.png', '0.2,C:\\run\\2.png') })).toEqual([
      0.1, 0.2, 0.3,
    ]);
    const own = (x: number) => `x: ${x}\ny: 0\nz: 0\nqw: 1\nqx: 0\nqy: 0\nqz: 0`;
    expect(await xOf({ 'poses/10.yaml': own(0.3), 'poses/2.yaml': own(0.2), 'poses/1.yaml': own(0.1) })).toEqual([
      0.1, 0.2, 0.3,
    ]);
  });

  it("takes all that industrial_calibration's cal_data.yaml states", async () => {
    const numbers = [10, 1, 2];
    const listing = stringify({
      data: numbers.map((k) => ({ image: `images/${k}.png`, pose: `poses/${k}.yaml` })),
      intrinsics: { fx: 9, fy: 9, cx: 4, cy: 3 },
      camera_mount_to_camera_guess: { x: 0, y: 0, z: 0, qx: 0, qy: 0, qz: 0, qw: 1 },
      static_camera: true,
      target_finder: { rows: 7, cols: 5, chessboard_dim: 0.036, aruco_marker_dim: 0.018, dictionary: 10 },
    });
    const poses = numbers.map((k) => [
      `poses/${k}.yaml`,
      stringify({ x: k / 10, y: 0, z: 0, qw: 1, qx: 0, qy: 0, qz: 0 }),
    ]);
    const recording = await readRecording(
      folderOf({ ...images, ...Object.fromEntries(poses), 'cal_data.yaml': listing }),
    );
    expect(recording).toMatchObject({
      setup: 'eye-to-hand',
      intrinsics: { fx: 9 },
      target: { kind: 'charuco', dictionary: '6x6_250' },
    });
    expect(posesOf(recording.readings[0]).map(({ translation }) => translation[0])).toEqual([0.1, 0.2, 1]);
  });

  const three = { 'poses.csv': csv('0.1', '0.2', '0.3') };
  const matrix = '9 0 4\n0 9 3\n0 0 1';
  it.for<[string, Files]>([
    [
      'poses for images that are not there: 7.png',
      { 'poses.csv': csv('0.3,10.png', '0.9,7.png', '0.1,1.png', '0.2,2.png') },
    ],
    ['Not used: images/3.tif and rgb/1.png', { ...three, 'images/3.tif': 'x', 'rgb/1.png': png }],
    [
      'Views 1 and 3 had no depth image. No colour image goes with the depth in 5.png',
      { ...three, 'depth/2.png': deepPng, 'depth/5.png': deepPng },
    ],
    ["The robot's poses were taken from log.txt", { 'log.txt': three['poses.csv'] }],
    ['No intrinsics were found', three],
    [
      'mtx.txt .* not used.* both dist.txt and dist2.txt could hold',
      { ...three, 'mtx.txt': matrix, 'dist.txt': '0.1 0 0 0', 'dist2.txt': '0.2 0 0 0' },
    ],
    ['mtx.txt gives no distortion', { ...three, 'mtx.txt': matrix }],
    ['camera.yaml may hold intrinsics, but was not used', { ...three, 'camera.yaml': 'fx: [9' }],
    ['from intrinsics.txt, and not from camera.txt', { ...three, 'intrinsics.txt': matrix, 'camera.txt': matrix }],
    ['The distortion was taken from dist.csv', { ...three, 'mtx.txt': matrix, 'dist.csv': '0.1,0,0,0,0' }],
    ['View 2 had another EXIF orientation.*by its own tag', { ...three, 'images/2.PNG': tagged(png, 3) }],
    ['View 2 had another EXIF orientation.*treated alike', { ...three, 'images/2.PNG': tagged(png, 6) }],
  ])('says: %s', async ([words, files]) => {
    const findings = firstFindings(await readRecording(folderOf({ ...images, ...files })));
    expect(findings.map(({ message }) => message).join(' ')).toMatch(RegExp(words));
  });

  it.for<[string, Record<string, string | Uint8Array>]>([
    [
      '1.yaml is not valid YAML',
      { 'poses/1.yaml': 'x: [', 'poses/2.yaml': '{x: 0, y: 0, z: 0, qx: 0, qy: 0, qz: 0, qw: 1}' },
    ],
    ['holds no poses.csv', {}],
    ['holds 3 images, but', { 'poses.csv': csv('0.1', '0.2') }],
    ['has no pose for 2.PNG', { 'poses.csv': csv('0.3,10.png', '0.9,7.png', '0.1,1.png') }],
    ['2.PNG is not a readable image', { 'images/2.PNG': 'text' }],
    ['the limit is 100 megapixels', { 'images/2.PNG': Buffer.from(png).fill(0x10, 16, 24) }],
  ])('is refused where it %s', ([words, files]) => expect(xOf(files)).rejects.toThrow(words));
});

it('decodes 8 and 16 bit PNG, JPEG and BMP', async () => {
  expect(decodeImage(png, 'a')).toEqual(colour);
  expect(decodeImage(await encodeJpeg(colour), 'a')).toMatchObject({ width: 8, height: 6, channels: 3 });
  const deep = decodeImage(await encodeDepthPng(depth), 'a').data;
  expect([...deep]).toEqual([...depth.data].map((value) => value >> 8));
  const bmp = Buffer.alloc(58);
  bmp.write('BM');
  for (const [at, value] of [
    [2, 58],
    [10, 54],
    [14, 40],
    [18, 1],
    [22, 1],
    [26, 0x180001],
    [54, 0x010203],
  ])
    bmp.writeUInt32LE(value, at);
  expect([...decodeImage(bmp, 'a').data]).toEqual([1, 2, 3]);
});

describe.for<Setup>(['eye-in-hand', 'eye-to-hand'])("other tools' samples, %s", (setup) => {
  const { problem, truth } = syntheticProblem({ seed: 2, setup, views: 8 });
  const pairs = problem.views.map(({ baseFromFlange }, k): Pose[] => [baseFromFlange, truth.cameraFromTarget[k]]);
  const perView = (names: string[], write: (each: Pose) => string) =>
    Object.fromEntries(
      pairs.flatMap((pair, k) => pair.map((each, side) => [`${names[side]}${k + 1}.yaml`, write(each)])),
    );
  const listOf = (side: number) => pairs.map((pair) => vectorFromPose(pair[side]).join(' '));
  const samples = pairs.map(([robot, camera]) => ({
    robot: transformOf(setup === 'eye-in-hand' ? robot : invert(robot)),
    tracking: transformOf(camera),
  }));
  const easyHandeye = { 'a.samples': stringify({ parameters: { calibration_type: '' }, samples }) };
  const calib = stringify({
    parameters: { calibration_type: setup === 'eye-in-hand' ? 'eye_in_hand' : 'eye_on_base' },
  });
  const moveIt = pairs.map(([a, b]) => ({
    effector_wrt_world: rowsFromPose(a).flat(),
    object_wrt_sensor: rowsFromPose(b).flat(),
  }));
  const zivid = ({ rotation, translation }: Pose) =>
    stringify({
      __version__: { serializer: 1, data: 1 },
      FloatMatrix: { Data: rowsFromPose(pose(rotation, scale(translation, 1000))) },
    });

  it.for<[string, Record<string, string>, string, Setup?]>([
    ['MoveIt', { 'a.yaml': stringify(moveIt) }, 'a.yaml', setup],
    [
      'one list, the camera first',
      { 'a.txt': ['Marker', ...listOf(1), 'Robot', ...listOf(0)].join('\n') },
      'a.txt',
      setup,
    ],
    ['easy_handeye2', easyHandeye, 'a.samples', setup],
    ['easy_handeye2 beside its result', { ...easyHandeye, 'a.calib': calib }, 'a.samples'],
    [
      'ViSP',
      perView(['pose_rPe_', 'pose_cPo_'], (each) =>
        stringify({ rows: 6, cols: 1, data: vectorFromPose(each).map((n) => [n]) }),
      ),
      '',
      setup,
    ],
    ['Zivid', perView(['robot_pose_', 'checkerboard_pose_in_camera_frame_'], zivid), '', setup],
  ])('%s', async ([, files, name, stated]) => {
    const read = await readPairs([join(folderOf(files), name)], { setup: stated });
    expect(read.setup).toBe(setup);
    pairs.forEach(([robot, camera], k) => {
      expectSamePose(read.pairs.baseFromFlange[k], robot, 1e-9);
      expectSamePose(read.pairs.cameraFromTarget[k], camera, 1e-9);
    });
  });

  it("refuses the camera's file given first", async () => {
    const folder = folderOf({ 'robot.txt': listOf(0).join('\n'), 'marker.txt': listOf(1).join('\n') });
    await expect(readPairs(['marker.txt', 'robot.txt'].map((name) => join(folder, name)))).rejects.toThrow(
      'By their names',
    );
  });

  it('asks for the setup that easy_handeye2 leaves out', () =>
    expect(readPairs([join(folderOf(easyHandeye), 'a.samples')])).rejects.toThrow('do not say where the camera is'));
});
