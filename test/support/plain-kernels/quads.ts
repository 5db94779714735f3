import type { Image } from '@shared/camera/image';
import { quantile, sum } from '@shared/geometry/statistics';
import { clamp } from '@shared/geometry/units';
import type { Vec2 } from '@shared/geometry/vector';
import { pyramid, toFullSize } from '@main/vision/grid/pixels';
import { hullOf, type Blob } from '@main/vision/markers/blobs';
import { areaOf, centreOf, gap, isConvex, narrowWidth, turn, type Quad } from '@main/vision/markers/quad';
import { findBlobs } from './blobs';

const TILE = 8;

interface Extremes {
  readonly columns: number;
  readonly rows: number;
  /** For each tile, over itself and the eight around it. */
  readonly darkest: Uint8Array;
  readonly lightest: Uint8Array;
  /** A smaller difference between the two is only noise. */
  readonly leastContrast: number;
}

function tileExtremes({ data, width, height }: Image, columns: number, rows: number): [Uint8Array, Uint8Array] {
  const darkest = new Uint8Array(columns * rows);
  const lightest = new Uint8Array(columns * rows);
  for (let tile = 0; tile < darkest.length; tile++) {
    const left = (tile % columns) * TILE;
    const top = Math.floor(tile / columns) * TILE;
    const right = Math.min(width, left + TILE);
    const bottom = Math.min(height, top + TILE);
    let low = 255;
    let high = 0;
    for (let y = top; y < bottom; y++) {
      // Half the pixels, like the black squares of a chessboard, are enough to meet every line of ink.
      for (let at = y * width + left + (y & 1), end = y * width + right; at < end; at += 2) {
        if (data[at] < low) low = data[at];
        if (data[at] > high) high = data[at];
      }
    }
    darkest[tile] = low;
    lightest[tile] = Math.max(low, high);
  }
  return [darkest, lightest];
}

function localExtremes(grey: Image): Extremes {
  const [columns, rows] = [Math.ceil(grey.width / TILE), Math.ceil(grey.height / TILE)];
  const [low, high] = tileExtremes(grey, columns, rows);
  const [darkest, lightest] = [low.slice(), high.slice()];
  for (let tile = 0; tile < low.length; tile++) {
    const column = tile % columns;
    const row = (tile - column) / columns;
    for (let y = Math.max(0, row - 1); y <= Math.min(rows - 1, row + 1); y++) {
      for (let x = Math.max(0, column - 1); x <= Math.min(columns - 1, column + 1); x++) {
        darkest[tile] = Math.min(darkest[tile], low[y * columns + x]);
        lightest[tile] = Math.max(lightest[tile], high[y * columns + x]);
      }
    }
  }
  const ranges = high.map((value, tile) => value - low[tile]).filter((_, tile) => tile % 7 === 0);
  return { columns, rows, darkest, lightest, leastContrast: clamp(2 * quantile(ranges, 0.25), 10, 40) };
}

/** 1 where a pixel is less than `fraction` of the way from the darkest nearby to the lightest. */
function inkMask({ data, width, height }: Image, extremes: Extremes, fraction: number): Uint8Array {
  const { columns, darkest, lightest, leastContrast } = extremes;
  const mask = new Uint8Array(data.length);
  for (let tile = 0; tile < darkest.length; tile++) {
    const contrast = lightest[tile] - darkest[tile];
    if (contrast < leastContrast) continue;
    const threshold = Math.ceil(darkest[tile] + fraction * contrast);
    const left = (tile % columns) * TILE;
    const top = Math.floor(tile / columns) * TILE;
    const right = Math.min(width, left + TILE);
    for (let y = top; y < Math.min(height, top + TILE); y++) {
      for (let at = y * width + left, end = y * width + right; at < end; at++) mask[at] = (data[at] - threshold) >>> 31;
    }
  }
  return mask;
}

const LEAST_WIDTH_PX = 7;
const LEAST_INK_PX = 30;
/** Of the hull's area, inside the best four of its corners. A disc has 0.64. */
const LEAST_FILL = 0.75;
/** The lower threshold parts a marker from ink close beside it; the higher closes a border that glare has paled. */
const THRESHOLDS = [0.5, 0.28, 0.72];

/** Indices of the four points of the hull that enclose the most, each moved in turn to its best place. */
function widestCorners(hull: Vec2[]): number[] {
  const best = (score: (point: Vec2) => number): number =>
    hull.reduce((winner, point, i) => (score(point) > score(hull[winner]) ? i : winner), 0);
  const centre = centreOf(hull);
  const first = best((point) => gap(point, centre));
  const corners = [first, first, best((point) => gap(point, hull[first])), first];
  for (const k of [1, 3, 0, 2, 1, 3]) {
    const [before, after] = [hull[corners[(k + 3) % 4]], hull[corners[(k + 1) % 4]]];
    corners[k] = best((point) => turn(before, point, after));
  }
  return corners;
}

/** Two points on the hull between two corners, clear of both because blur rounds corners off. */
function sideBetween(hull: Vec2[], from: number, to: number): Vec2[] {
  const path = from < to ? hull.slice(from, to + 1) : [...hull.slice(from), ...hull.slice(0, to + 1)];
  const lengths = path.slice(1).map((point, i) => gap(path[i], point));
  return [0.2, 0.8].map((fraction) => {
    let [i, rest] = [0, fraction * sum(lengths)];
    while (rest > lengths[i]) rest -= lengths[i++];
    return between(path[i], path[i + 1], rest / lengths[i]);
  });
}

const between = (a: Vec2, b: Vec2, fraction: number): Vec2 => [
  a[0] + fraction * (b[0] - a[0]),
  a[1] + fraction * (b[1] - a[1]),
];

const crossing = ([a, b]: Vec2[], [c, d]: Vec2[]): Vec2 =>
  between(a, b, turn(c, d, a) / (turn(c, d, a) - turn(c, d, b)));

/** The hull runs through the centres of the outermost pixels, a little inside the edge of the ink. */
function movedOut([a, b]: Vec2[]): Vec2[] {
  const step = 0.3 / gap(a, b);
  return [a, b].map(([x, y]) => [x + step * (b[1] - a[1]), y - step * (b[0] - a[0])]);
}

function quadAround(blob: Blob): Quad | undefined {
  if (blob.runs[blob.runs.length - 1].row - blob.runs[0].row < LEAST_WIDTH_PX) return undefined;
  const hull = hullOf(blob);
  if (hull.length < 4) return undefined;
  const corners = widestCorners(hull);
  const rough = corners.map((i) => hull[i]);
  if (!isConvex(rough) || narrowWidth(rough) < LEAST_WIDTH_PX) return undefined;
  if (areaOf(rough) < LEAST_FILL * areaOf(hull)) return undefined;
  const sides = corners.map((from, k) => movedOut(sideBetween(hull, from, corners[(k + 1) % 4])));
  const quad = sides.map((side, k) => crossing(sides[(k + 3) % 4], side));
  return isConvex(quad) ? quad : undefined;
}

/** At several sizes and thresholds, so the same square may come more than once. Halved images hide noise and blur. */
export function* findQuads(grey: Image, thresholds = THRESHOLDS): Generator<Quad> {
  for (const level of pyramid(grey).reverse()) {
    const extremes = localExtremes(level.image);
    for (const fraction of thresholds) {
      for (const blob of findBlobs(inkMask(level.image, extremes, fraction), level.image, LEAST_INK_PX)) {
        const quad = quadAround(blob);
        if (quad) yield quad.map(([x, y]) => [toFullSize(level, x), toFullSize(level, y)]);
      }
    }
  }
}
