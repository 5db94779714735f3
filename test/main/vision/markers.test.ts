import { expect, test } from 'vitest';
import { toGrey } from '@shared/camera/image';
import { numericJacobian } from '@shared/optimize/least-squares';
import { Random } from '@shared/geometry/random';
import { dictionaryOf } from '@shared/targets/dictionary';
import { drawMarker, drawQrCode, drawTarget } from '@shared/targets/draw';
import { layoutOf } from '@shared/targets/layout';
import { qrId } from '@shared/targets/qr-id';
import { parseTarget } from '@shared/targets/spec';
import type { MarkerTarget } from '@shared/targets/target';
import { detectMarkers } from '@main/vision/markers/detect';
import { markerPattern } from '@main/vision/markers/read';
import { recogniseMarkers } from '@main/vision/markers/recognise';
import { detectQrCodes } from '@main/vision/qr/detect';
import { readImage } from '../../support/drawn-markers';
import { flatImage, imageOf, retouched } from '../../support/flat-images';
import { countQrCodes, PHOTOS, markersInPhoto } from '../../support/marker-photos';
import { dataPath, needData } from '../../support/needs';
import { PlainPatternModel } from '@test/support/plain-kernels/pattern';

const markers = (spec: string) => parseTarget(spec) as MarkerTarget;
const GRID = markers('apriltag:36h11:40mm:4x3:10mm:20');
const gridImage = flatImage([[drawTarget(GRID), [30.3, 40.6]]]);
const idsOf = (found: { markers: readonly { id: number }[] }) => found.markers.map(({ id }) => id);

test('the slopes of the pattern model match finite differences', () => {
  const random = new Random(1);
  const model = new PlainPatternModel(markerPattern(dictionaryOf('5x5_50'), 7));
  const parameters = [0.2, 0.03, 0.1, -0.02, 0.18, -0.2, 0.002, -0.001, 0.9, 30, 170, 12, 1.5, -2];
  for (let i = 0; i < 100; i++) {
    const sample = {
      p: random.uniform(-22, 22),
      q: random.uniform(-22, 22),
      grey: 0,
      cellsX: 0.2,
      cellsY: 0.1,
      skew: 0.4,
    };
    const greyWith = (at: Float64Array) => (model.use(at), [model.grey(sample)]);
    const { data } = numericJacobian(greyWith, parameters, 1e-7);
    greyWith(Float64Array.from(parameters));
    data.forEach((slope, k) => expect(Math.abs(model.slope[k] - slope)).toBeLessThan(1e-4 * (1 + Math.abs(slope))));
  }
});

test('a printed grid has its corners where its layout says', () => {
  const layout = layoutOf(GRID);
  const { points } = detectMarkers(gridImage, GRID);
  expect(points).toHaveLength(48);
  for (const { id, u, v } of points) {
    const [x, y] = (layout.kind === 'board' && layout.points.get(id)) || [NaN, NaN];
    expect(Math.hypot(u - 30.3 - 1500 * x, v - 40.6 - 1500 * y)).toBeLessThan(0.05);
  }
});

test('a grid keeps a marker whose outline is spoiled, and drops one that is hidden', () => {
  const isPen = (x: number, y: number) => Math.abs(x - 135) < 4 && y > 95 && y < 120;
  const isHand = (x: number, y: number) => x > 275 && y > 185;
  const image = retouched(gridImage, (grey, x, y) => (isPen(x, y) ? 35 : isHand(x, y) ? 120 : grey));
  expect(idsOf(detectMarkers(image, { ...GRID, grid: undefined }))).not.toContain(25);
  expect(idsOf(detectMarkers(image, GRID))).toEqual([20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30]);
});

test('a grid tells its own marker from a stray copy', () => {
  const image = flatImage([
    [drawTarget(GRID), [30, 40]],
    [drawMarker('36h11', 20, 0.04), [400, 300]],
  ]);
  const { points, warnings } = detectMarkers(image, GRID);
  expect([points.length, warnings]).toEqual([48, []]);
  expect(points[0].u).toBeCloseTo(30, 1);
});

test('loose copies of one id give a warning and no points', () => {
  const image = flatImage([3, 3, 5].map((id, i) => [drawMarker('4x4_50', id, 0.04), [80 + 120 * i, 100]]));
  const { points, warnings } = detectMarkers(image, markers('aruco:4x4_50:40mm'));
  expect(points.map(({ id }) => id)).toEqual([20, 21, 22, 23]);
  expect(warnings).toMatchObject([{ code: 'duplicate-id', message: expect.stringContaining('Marker 3') }]);
});

test.for(['4x4_50', '5x5_250', '6x6_1000', '7x7_100', 'original', 'mip_36h12', '16h5', '25h9', '36h10', '36h11'])(
  'the dictionary %s is recognised from one marker',
  (dictionary) => {
    const drawing = drawMarker(dictionary, dictionaryOf(dictionary).count - 2, 0.04);
    const recognised = recogniseMarkers(flatImage([[drawing, [60.2, 60.7]]], { width: 120, height: 120 }));
    expect([recognised?.dictionary, recognised?.grid]).toEqual([dictionary, undefined]);
  },
);

test('a grid is recognised though its first marker is hidden', () => {
  const recognised = recogniseMarkers(retouched(gridImage, (grey, x, y) => (x < 95 && y < 105 ? 210 : grey)));
  expect(recognised).toMatchObject({ ...GRID, grid: { ...GRID.grid, gap: expect.closeTo(0.01, 4) } });
});

test('a chessboard, QR codes, noise and a one-pixel image hold no markers', async () => {
  const random = new Random(2);
  const chessboard = flatImage([[drawTarget(parseTarget('chessboard:6x4:25mm')), [80, 80]]]);
  const blank = [imageOf(160, 120, () => random.integer(256)), imageOf(1, 1, () => 0)];
  for (const image of [chessboard, flatImage([[drawTarget({ kind: 'qr' }), [30, 40]]]), ...blank]) {
    expect(recogniseMarkers(image)).toBeUndefined();
  }
  for (const image of blank) expect((await detectQrCodes(image)).points).toEqual([]);
});

test('a QR code takes its id from any payload, and copies are not used', async () => {
  const payloads = ['Landmark 7', 'https://example.com/bin/Größe-12', 'twin', 'twin'];
  const image = flatImage(payloads.map((text, i) => [drawQrCode(text, 0.06), [70.4 + 115 * i, 100]]));
  const { points, markers, warnings } = await detectQrCodes(image);
  expect(new Set(points.map(({ id }) => id >> 2))).toEqual(new Set([7, qrId(payloads[1])]));
  expect(markers.map(({ label }) => label).sort()).toEqual([...payloads].sort());
  expect(points[0]).toMatchObject({ u: expect.closeTo(25.4, 1), v: expect.closeTo(55, 1) });
  expect(warnings).toMatchObject([{ code: 'duplicate-id' }]);
});

test('at least 118 of the 120 codes in the real QR recording are read', async (context) => {
  needData(context);
  expect(await countQrCodes()).toBeGreaterThanOrEqual(118);
});

test.for(PHOTOS)('every marker in the photo $file is found', async (photo, context) => {
  needData(context);
  expect(await markersInPhoto(photo)).toEqual(photo.ids);
});

test.for([
  ['aruco-photos/singlemarkersoriginal.jpg', '6x6_250'],
  ['panda-d435-apriltag/images/03.png', '36h11'],
  ['ur5-qr-paper/images/03.png', undefined],
])('%s is recognised as %s', ([file = '', dictionary], context) => {
  needData(context);
  expect(recogniseMarkers(toGrey(readImage(dataPath(file))))?.dictionary).toBe(dictionary);
});
