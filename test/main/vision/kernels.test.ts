import { expect, test } from 'vitest';
import { toGrey, type Image } from '@shared/camera/image';
import { Random } from '@shared/geometry/random';
import { dictionaryOf } from '@shared/targets/dictionary';
import { measureCorner } from '@main/vision/corners/corner';
import { findSaddles } from '@main/vision/corners/saddles';
import { findDot } from '@main/vision/dots/dot';
import { findSpots } from '@main/vision/dots/search';
import { Lattice, pixelInFrame, type Frame } from '@main/vision/grid/lattice';
import { greyOf, negativeOf, pyramid } from '@main/vision/grid/pixels';
import { findBlobs } from '@main/vision/markers/blobs';
import { findQuads } from '@main/vision/markers/find-quads';
import { PARAMETERS, PatternModel } from '@main/vision/markers/pattern-model';
import { markerPattern } from '@main/vision/markers/read';
import * as plainBlobs from '@test/support/plain-kernels/blobs';
import * as plainCorner from '@test/support/plain-kernels/corner';
import * as plainDot from '@test/support/plain-kernels/dot';
import * as plainFrame from '@test/support/plain-kernels/frame';
import { PlainPatternModel } from '@test/support/plain-kernels/pattern';
import * as plainPeaks from '@test/support/plain-kernels/peaks';
import * as plainQuads from '@test/support/plain-kernels/quads';

/** Below, at and above the widths of the vectors, the tiles and the margins. */
const SIZES = [1, 2, 7, 10, 11, 16, 17, 31, 48, 65].flatMap((width, k, all) => [
  [width, all[(k + 4) % all.length]],
  [width, 40],
]);
const SEEDS = [1, 2, 3, 4, 5, 6];

function imageOf(width: number, height: number, levelAt: (x: number, y: number) => number): Image {
  const levels = Uint8ClampedArray.from({ length: width * height }, (_, at) =>
    levelAt(at % width, Math.floor(at / width)),
  );
  return { width, height, channels: 1, data: new Uint8Array(levels.buffer) };
}

const noise = (random: Random) =>
  SIZES.map(([width, height]) => imageOf(width, height, () => random.uniform(-20, 275)));

/** A noisy, sheared board that runs off the image on every side, and the frames of its nodes. */
function board(random: Random, print: (s: number, t: number) => number) {
  const [width, height] = [Math.round(random.uniform(200, 260)), Math.round(random.uniform(200, 230))];
  const [turn, step, shear] = [random.uniform(0, 7), random.uniform(12, 30), random.uniform(1.2, 1.9)];
  const [a, b] = [turn, turn + shear].map((angle) => [step * Math.cos(angle), step * Math.sin(angle)] as const);
  const area = a[0] * b[1] - a[1] * b[0];
  const image = imageOf(width, height, (u, v) => {
    const [x, y] = [u - 100, v - 100];
    return 128 + 90 * print((x * b[1] - y * b[0]) / area, (y * a[0] - x * a[1]) / area) + random.uniform(-6, 6);
  });
  const nodes = Array.from({ length: 17 * 17 }, (_, k) => {
    const [i, j] = [(k % 17) - 8, Math.floor(k / 17) - 8];
    const [x, y] = [0, 1].map((axis) => 100 + i * a[axis] + j * b[axis] + random.uniform(-1, 1));
    const frame: Frame = { x, y, a, b, tilt: [random.uniform(-0.02, 0.02), random.uniform(-0.02, 0.02)] };
    return { i, j, frame };
  });
  return { image, nodes, step };
}

const wave = (at: number) => Math.tanh(5 * Math.sin(Math.PI * at));
const chequers = (s: number, t: number) => wave(s) * wave(t);
const dots = (s: number, t: number) => Math.tanh(15 * (Math.hypot(s - Math.round(s), t - Math.round(t)) - 0.27));
const squares = (s: number, t: number) =>
  Math.tanh(15 * (Math.max(Math.abs(s - Math.round(s)), Math.abs(t - Math.round(t))) - 0.36));

function leaves(value: unknown, path = ''): [string, unknown][] {
  if (typeof value !== 'object' || !value) return [[path, value]];
  const entries = Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1));
  return entries.flatMap(([key, each]) => leaves(each, `${path}/${key}`));
}

/** The same shape, and the same numbers to within `tolerance` of 1 or of their size. */
function expectAlike(actual: unknown, expected: unknown, tolerance = 1e-9) {
  const [ours, theirs] = [leaves(actual), leaves(expected)];
  expect(ours.map(([path]) => path).join()).toBe(theirs.map(([path]) => path).join());
  const differences = ours.flatMap(([path, value], k) => {
    const other = theirs[k][1];
    const isClose = Math.abs(Number(value) - Number(other)) <= tolerance * (1 + Math.abs(Number(other)));
    return Object.is(value, other) || isClose ? [] : { path, value, other };
  });
  expect(differences.slice(0, 3)).toEqual([]);
}

test('grey, negative and halved images are those of the formulas, to the bit', () => {
  const random = new Random(1);
  for (const [width, height] of [...SIZES, [211, 103]]) {
    const { data } = imageOf(3 * width, height, () => random.uniform(-40, 295));
    const colour = { width, height, channels: 3, data } as const;
    const grey = toGrey(colour);
    expect(greyOf(colour)).toEqual(grey);
    expect(greyOf(colour, new Uint8Array(width * height))).toEqual(grey);
    expect(negativeOf(grey).data).toEqual(grey.data.map((level) => 255 - level));
    const pair = (x: number, y: number) => grey.data[y * width + x] + grey.data[y * width + x + 1];
    const halved = imageOf(width >> 1, height >> 1, (x, y) => (pair(2 * x, 2 * y) + pair(2 * x, 2 * y + 1) + 2) >> 2);
    if (halved.data.length > 0) expect(pyramid(grey, 1).at(-2)?.image).toEqual(halved);
  }
});

test('saddles and spots are those of the plain version', () => {
  const random = new Random(2);
  const images = [...noise(random), board(random, chequers).image, board(random, dots).image];
  const levels = images.map((image) => ({ image, factor: 2 }));
  const saddles = levels.map(findSaddles);
  expect(saddles.flat().length).toBeGreaterThan(100);
  expectAlike(saddles, levels.map(plainPeaks.findSaddles));
  for (const polarity of [1, -1]) {
    const spots = levels.map((level) => findSpots(level, polarity));
    expect(spots.flat().length).toBeGreaterThan(50);
    expectAlike(
      spots,
      levels.map((level) => plainPeaks.findSpots(level, polarity)),
    );
  }
});

test.each(SEEDS)('corners are those of the plain version, to single precision (seed %i)', (seed) => {
  const { image, nodes, step } = board(new Random(seed), chequers);
  const windows = [
    { length: 0.5 * step, halfWidth: 0.25 * step },
    { length: 0.4 * step, halfWidth: 3 },
  ] as const;
  const search = { windows, maxScans: seed % 2 ? 7 : Infinity, tolerance: 0.06 };
  // Every fifth is looked for with its colours the wrong way round.
  const [ours, theirs] = [measureCorner, plainCorner.measureCorner].map((measure) =>
    nodes.map(({ i, j, frame }, k) => measure(image, k % 5 ? i : i + 1, j, frame, search)),
  );
  expect(ours.filter(Boolean).length).toBeGreaterThan(20);
  expectAlike(ours, theirs, 1e-3);
  const places = (corners: typeof ours) => corners.map((corner) => corner && [corner.x, corner.y]);
  expectAlike(places(ours), places(theirs), 1e-6);
});

test.each(SEEDS)('dots are those of the plain version (seed %i)', (seed) => {
  const polarity = seed % 2 ? 1 : -1;
  const { image, nodes } = board(new Random(seed), (s, t) => polarity * (s > 2.5 ? chequers : dots)(s, t));
  const [ours, theirs] = [findDot, plainDot.findDot].map((find) =>
    nodes.map(({ i, j, frame }) => find(image, i, j, frame, polarity)),
  );
  expect(ours.filter(Boolean).length).toBeGreaterThan(15);
  expectAlike(ours, theirs);
});

test('frames are those of the plain version, and a line of nodes has none', () => {
  const random = new Random(3);
  const { frame } = board(random, () => 0).nodes[0];
  const nodeAt = (i: number, j: number) => {
    const [x, y] = pixelInFrame(frame, i, j).map((at) => at + random.uniform(-0.3, 0.3));
    return { i, j, x, y };
  };
  const lattice = new Lattice(Array.from({ length: 42 }, (_, k) => nodeAt(k % 7, Math.floor(k / 7))));
  for (let k = 0; k < 50; k++) {
    const [i, j] = [random.uniform(0, 6), random.uniform(0, 5)];
    expectAlike(lattice.frameAt(i, j), plainFrame.fitFrame(lattice.around(i, j, 2), i, j), 1e-7);
  }
  expect(new Lattice([0, 1, 2, 3, 4].map((i) => nodeAt(i, 0))).frameAt(2, 0)).toBeUndefined();
});

test('blobs are those of the plain version', () => {
  const random = new Random(4);
  for (const [width, height] of SIZES) {
    for (const labels of [1.2, 2.6]) {
      const { data } = imageOf(width, height, () => random.uniform(0, labels));
      expect(findBlobs(data, { width, height }, 3)).toEqual(plainBlobs.findBlobs(data, { width, height }, 3));
    }
  }
});

test.each(SEEDS)('quads are those of the plain version (seed %i)', (seed) => {
  const random = new Random(seed);
  const { image } = board(random, (s, t) => (s > 0 ? squares(s, t) : 0.15 * dots(s, t)));
  const images = seed === 1 ? [image, ...noise(random)] : [image];
  expect(findQuads(image).length).toBeGreaterThan(20);
  expectAlike(
    images.map((each) => findQuads(each)),
    images.map((each) => [...plainQuads.findQuads(each)]),
  );
});

test.each([0.2, 0.9, 1.8])('the pattern model sums what the plain version gives (log of blur %f)', (logBlur) => {
  const random = new Random(5);
  const pattern = markerPattern(dictionaryOf('5x5_50'), 7, logBlur > 1 ? 2 : 1);
  const parameters = Float64Array.of(0.2, 0.03, 0.1, -0.02, 0.18, -0.2, 0.002, -0.001, logBlur, 30, 170, 12, 1.5, -2);
  const [ends, outlier] = [Int32Array.of(10, 11, 50, 101), 40];
  const plain = new PlainPatternModel(pattern);
  plain.use(parameters);
  const samples: number[] = [];
  const greys: number[] = [];
  const [information, scores] = [PARAMETERS, ends.length].map((rows) => new Float64Array(rows * PARAMETERS));
  let total = 0;
  for (let k = 0; k < 101; k++) {
    const [p, q, grey] = [random.uniform(-35, 35), random.uniform(-35, 35), random.uniform(0, 255)];
    const [cellsX, cellsY, skew] = [random.uniform(0.1, 0.3), random.uniform(0.1, 0.3), random.uniform(-0.5, 0.5)];
    samples.push(p, q, grey, cellsX, cellsY, skew);
    greys.push(plain.grey({ p, q, cellsX, cellsY, skew }));
    const residual = grey - greys[k];
    const weight = 1 / (1 + (residual / outlier) ** 2);
    total += residual ** 2;
    plain.slope.forEach((slope, i) => {
      scores[ends.findIndex((end) => k < end) * PARAMETERS + i] += weight * residual * slope;
      plain.slope.forEach((other, j) => (information[i * PARAMETERS + j] += weight * slope * other));
    });
  }
  const model = new PatternModel(pattern);
  expectAlike(model.greys(parameters, Float64Array.from(samples)), greys);
  const sums = model.linearise(parameters, { samples: Float64Array.from(samples), ends }, outlier);
  expectAlike([sums.squares, sums.information.data, sums.scores], [total, information, scores], 1e-7);
});
