import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lineFormat, parseRequest, verdictLine } from '@shared/formats/pose-lines';
import { parsePosition } from '@shared/formats/poses/position';
import { pose, type Pose } from '@shared/geometry/pose';
import { rotationZ } from '@shared/geometry/rotation';
import { scale } from '@shared/geometry/vector';
import { encodePng } from '@main/platform/image-codec';
import { readPoints } from '@main/sessions/points';
import { readPairs } from '@main/sessions/pose-pairs';
import { readRecording } from '@main/sessions/recording';
import { fewAxesCell } from '@test/support/few-axes';
import { folderOf } from '@test/support/files';
import { expectClose, expectSamePose } from '@test/support/geometry';
import { ballCell, csv, planeCell, rowsOf, tipCell, touchedCell } from '@test/support/point-cells';
import { tinyPicture } from '@test/support/views';

const pathsOf = (files: Record<string, string>) => {
  const folder = folderOf(files);
  return Object.keys(files).map((name) => join(folder, name));
};
const said = ({ findings }: { findings: { message: string }[] }) => findings.map(({ message }) => message).join(' ');

describe('poses of few axes', () => {
  const [gantry, scara] = ([3, 4] as const).map((axes) => fewAxesCell({ seed: 1, axes, views: 10 }).pairs);
  const read = (pairs: typeof scara, header: string, format: string) =>
    readPairs(
      pathsOf({
        'robot.csv': csv(header, rowsOf(pairs.baseFromFlange, format)),
        'camera.csv': csv('', rowsOf(pairs.cameraFromTarget, 'rotvec:m:rad')),
      }),
      { poseFormat: pairs === scara ? '/rotvec' : undefined },
    );

  it.for([
    ['X,Y,Z,R', 'scara:mm:deg', /millimetres and one turn R about Z, counted from X towards Y, in degrees/],
    ['', 'scara-cw:m:rad', /metres and one turn R about Z, counted from Y towards X, in radians/],
    ['x (mm),y (mm),z (mm),U (deg)', 'scara-cw:mm:deg', /from Y towards X, in degrees, the only reading that agrees/],
    ['x,y,z', 'gantry:in', /inches/],
    ['', 'gantry:m', /metres and positions/],
  ] as const)('are read under "%s" as %s, and say so', async ([header, format, words]) => {
    const pairs = format.startsWith('gantry') ? gantry : scara;
    const found = await read(pairs, header, format);
    found.pairs.baseFromFlange.forEach((each, k) => expectSamePose(each, pairs.baseFromFlange[k], 1e-6));
    expect(said(found)).toMatch(words);
  });

  it('are refused where R never changes, since its direction is then unknown', async () => {
    const turned = gantry.baseFromFlange.map(({ translation }) => pose<'base', 'flange'>(rotationZ(1), translation));
    await expect(read({ ...gantry, baseFromFlange: turned }, 'X,Y,Z,R', 'scara:mm:deg')).rejects.toThrow(
      'several ways',
    );
  });

  it("are found beside the target's poses in one table", async () => {
    const [robot, camera] = [rowsOf(scara.baseFromFlange, 'scara:mm:deg'), rowsOf(scara.cameraFromTarget, 'xyzw:m')];
    const header = `X,Y,Z,R,${'x y z qx qy qz qw'.replace(/\w+/g, 'marker_$&').replaceAll(' ', ',')}`;
    const paths = pathsOf({
      'all.csv': csv(
        header,
        robot.map((row, k) => [...row, ...camera[k]]),
      ),
    });
    expect(await readPoints(paths, {})).toBeUndefined();
    expectSamePose((await readPairs(paths)).pairs.baseFromFlange[3], scara.baseFromFlange[3], 1e-6);
  });

  it("are refused where the column of R is empty, and do not pass for a gantry's", async () => {
    const rows = rowsOf(scara.baseFromFlange, 'scara:mm:deg').map((row) => `${row.slice(0, 3)},`);
    const paths = pathsOf({
      'robot.csv': ['X,Y,Z,R', ...rows].join('\n'),
      'camera.csv': csv('x,y,z,qx,qy,qz,qw', rowsOf(scara.cameraFromTarget, 'xyzw:m')),
    });
    await expect(readPairs(paths)).rejects.toThrow(/column "R".*holds no numbers/);
  });

  it('are not made of whole poses that lack a part of their rotation', async () => {
    await expect(readPairs(pathsOf({ 'a.csv': 'x,y,z,qx,qy\n1,2,3,0,1\n2,3,4,1,0\n' }))).rejects.toThrow('No poses');
  });

  it('count in a folder of images only where it has no whole poses', async () => {
    const image = await encodePng(tinyPicture(1).colour);
    const images = Object.fromEntries(scara.baseFromFlange.map((_, k) => [`${k}.png`, image]));
    const short = { ...images, 'positions.csv': csv('', rowsOf(scara.baseFromFlange, 'scara:mm:deg')) };
    const spellings = async (files: typeof images | object) =>
      (await readRecording(folderOf(files as typeof images), {})).readings.map(({ format }) => format.spelling);
    expect(await spellings(short)).toEqual(['scara', 'scara-cw']);
    expect(
      await spellings({ ...short, 'arm.csv': csv('x,y,z,qx,qy,qz,qw', rowsOf(scara.baseFromFlange, 'xyzw:m')) }),
    ).toEqual(['xyzw']);
  });

  it('come from a robot that calls in, which must state its units and gets a whole pose back', () => {
    const format = lineFormat('scara:mm:deg');
    const request = parseRequest('pose 10 0 5 90', format) as { baseFromFlange: Pose };
    expectSamePose(request.baseFromFlange, pose(rotationZ(Math.PI / 2), [0.01, 0, 0.005]));
    expect(
      verdictLine('pass', request.baseFromFlange, lineFormat('gantry:mm')).split(' ').slice(1).map(Number),
    ).toEqual([10, 0, 5, expect.closeTo(0), expect.closeTo(0), 90]);
    expect(() => lineFormat('scara:mm')).toThrow('lacks its units');
  });
});

describe('points', () => {
  const { points } = touchedCell(1);
  const [robot, camera] = [rowsOf(points.baseFromFlange, 'gantry:mm'), points.inCamera];
  const fixed = { setup: 'eye-to-hand' } as const;

  it.for<Record<string, string>>([
    { 'robot.csv': csv('x,y,z', robot), 'camera.csv': csv('', camera) },
    {
      'both.csv': csv(
        'cam_x,cam_y,cam_z,robot_x,robot_y,robot_z',
        camera.map((row, k) => [...row, ...robot[k]]),
      ),
    },
  ])('in millimetres and in metres are told apart', async (files) => {
    const read = (await readPoints(pathsOf(files), fixed))!;
    expect(read.points).toMatchObject({
      kind: 'touched',
      inCamera: camera.map((row) => row.map((each) => expect.closeTo(each, 6))),
    });
    expectSamePose(read.points.baseFromFlange[5], points.baseFromFlange[5], 1e-6);
    expect(said(read)).toMatch(/robot's numbers .* as millimetres.* camera's numbers .* as metres/);
  });

  it('whose size suits several units are refused until one is stated', async () => {
    const small = (rows: readonly (readonly number[])[], factor: number) =>
      csv(
        '',
        rows.map((row) => row.map((each) => factor * each)),
      );
    const paths = pathsOf({ 'a.csv': small(robot, 0.2), 'b.csv': small(camera, 200) });
    await expect(readPoints(paths, fixed)).rejects.toThrow('cannot tell');
    expectClose(
      (await readPoints(paths, { ...fixed, poseFormat: 'mm' }))!.points.baseFromFlange[0].translation,
      scale(points.baseFromFlange[0].translation, 0.2),
      1e-6,
    );
  });

  it("of a ball settle how the robot's rotations are written", async () => {
    const ball = ballCell(1, 'eye-to-hand', { count: 8 }).points;
    const files = {
      'robot.csv': csv('X,Y,Z,Rx,Ry,Rz', rowsOf(ball.baseFromFlange, 'yaskawa')),
      'ball.csv': csv('x,y,z', ball.inCamera),
    };
    expectSamePose((await readPoints(pathsOf(files), fixed))!.points.baseFromFlange[2], ball.baseFromFlange[2], 1e-6);
  });

  it.for(['u,v,x,y', 'pixel_x,pixel_y,robot_x,robot_y', 'px,py,X (mm),Y (mm),Z (mm)', 'Column,Row,X,Y,Z', ''])(
    'of a plane are read under "%s"',
    async (header) => {
      const plane = planeCell(1).points;
      const width = header.split(',').length === 4 ? 4 : 5;
      const rows = rowsOf(plane.baseFromFlange, 'gantry:mm').map((row, k) =>
        [...plane.pixels[k], ...row].slice(0, width),
      );
      const read = (await readPoints(pathsOf({ 'points.csv': csv(header, rows) }), {
        points: header ? undefined : 'plane',
      }))!;
      expect(read.points).toMatchObject({
        hasHeight: width === 5,
        pixels: plane.pixels.map((pixel) => pixel.map((each) => expect.closeTo(each, 6))),
      });
      const [x, y, z] = plane.baseFromFlange[4].translation;
      expectClose(read.points.baseFromFlange[4].translation, [x, y, width === 5 ? z : 0], 1e-6);
    },
  );

  it("of a pointer settle how the robot's rotations are written", async () => {
    const { baseFromFlange } = tipCell(1).points;
    const read = await readPoints(pathsOf({ 'poses.txt': csv('', rowsOf(baseFromFlange, 'kuka')) }), { points: 'tip' });
    expectSamePose(read!.points.baseFromFlange[1], baseFromFlange[1], 1e-6);
  });
});

it('reads a typed position with its one unit, and nothing else', () => {
  const length = fc.integer({ min: -2e6, max: 2e6 }).map((steps) => steps / 1000);
  fc.assert(
    fc.property(fc.tuple(length, length, length), fc.constantFrom(',', ' ', ', ', 'mm,', ';'), (position, gap) =>
      expectClose(parsePosition(`${position.join(gap)}mm`), scale(position, 0.001)),
    ),
    { seed: 1 },
  );
  for (const text of ['1,2,3', '1,2mm', '1,5,2,5,3,5mm', '1m,2,3mm', '1,2,3kg'])
    expect(() => parsePosition(text)).toThrow('not a position');
});
