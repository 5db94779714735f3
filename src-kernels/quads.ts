/** Patches of ink with a four-sided outline, good to about a pixel. Outlines run clockwise as the image is seen. */
import { blobsOf, Run } from './blobs';
import { allocate, height, releaseFrom, REPLY, Span, spanOf, width } from './memory';
import { findLocalExtremes, inkMask } from './threshold';

const LEAST_WIDTH_PX = 7;
const LEAST_INK_PX = 30;
/** Of the hull's area, inside the best four of its corners. A disc has 0.64. */
const LEAST_FILL = 0.75;

/** A point is a vector of two doubles. */
type Point = v128;
type Points = Span<v128>;

const corners = changetype<Span<i32>>(memory.data(4 * sizeof<i32>(), 4));
const rough = changetype<Points>(memory.data(4 * sizeof<v128>(), 16));
/** Two points on each side. */
const sides = changetype<Points>(memory.data(8 * sizeof<v128>(), 16));

function pointAt(x: f64, y: f64): Point {
  return f64x2.replace_lane(f64x2.splat(x), 1, y);
}

function xOf(point: Point): f64 {
  return f64x2.extract_lane(point, 0);
}

function yOf(point: Point): f64 {
  return f64x2.extract_lane(point, 1);
}

function gap(a: Point, b: Point): f64 {
  const way = f64x2.sub(a, b);
  return sqrt(xOf(way) * xOf(way) + yOf(way) * yOf(way));
}

/** Twice the area of the triangle: positive if it runs clockwise. */
function turn(a: Point, b: Point, c: Point): f64 {
  const toB = f64x2.sub(b, a);
  const toC = f64x2.sub(c, a);
  return xOf(toB) * yOf(toC) - yOf(toB) * xOf(toC);
}

function between(a: Point, b: Point, fraction: f64): Point {
  return f64x2.add(a, f64x2.mul(f64x2.splat(fraction), f64x2.sub(b, a)));
}

function areaOf(polygon: Points, count: i32): f64 {
  let twice = 0.0;
  for (let i = 1; i < count - 1; i++) twice += turn(polygon[0], polygon[i], polygon[i + 1]);
  return twice / 2;
}

function isConvex(quad: Points): bool {
  for (let k = 0; k < 4; k++) if (!(turn(quad[k], quad[(k + 1) & 3], quad[(k + 2) & 3]) > 0)) return false;
  return true;
}

/** The distance between the nearer pair of opposite sides. */
function narrowWidth(quad: Points): f64 {
  const longer = max(gap(quad[0], quad[1]) + gap(quad[2], quad[3]), gap(quad[1], quad[2]) + gap(quad[3], quad[0]));
  return (2 * areaOf(quad, 4)) / longer;
}

/** The centres of the first and the last pixel of each row. Gives their count. */
function rowEnds(blob: Run, ends: Points): i32 {
  let count = 0;
  let row = -1;
  for (let run: Run | null = blob; run; run = run.next) {
    if (run.row !== row) {
      row = run.row;
      ends[count] = pointAt(run.start, row);
      count += 2;
    }
    ends[count - 1] = pointAt(run.end - 1, row);
  }
  return count;
}

/** Andrew's monotone chain, for points in order of y and then x. Gives the hull's count. */
function hullOf(points: Points, count: i32, hull: Points): i32 {
  let size = 0;
  for (let pass = 0; pass < 2; pass++) {
    const first = size;
    for (let i = 0; i < count; i++) {
      const point = points[pass === 0 ? i : count - 1 - i];
      while (size > first + 1 && inline.always(turn(hull[size - 2], hull[size - 1], point)) <= 0) size--;
      hull[size++] = point;
    }
    size--;
  }
  return size;
}

function farthestFrom(point: Point, hull: Points, count: i32): i32 {
  let best = 0;
  for (let i = 1; i < count; i++) if (gap(hull[i], point) > gap(hull[best], point)) best = i;
  return best;
}

function moveCorner(k: i32, hull: Points, count: i32): void {
  const before = hull[corners[(k + 3) & 3]];
  const after = hull[corners[(k + 1) & 3]];
  let best = 0;
  for (let i = 1; i < count; i++) if (turn(before, hull[i], after) > turn(before, hull[best], after)) best = i;
  corners[k] = best;
}

/** The four points of the hull that enclose the most, each moved in turn to its best place. */
function findWidestCorners(hull: Points, count: i32): void {
  let total = f64x2.splat(0);
  for (let i = 0; i < count; i++) total = f64x2.add(total, hull[i]);
  corners[0] = farthestFrom(f64x2.div(total, f64x2.splat(count)), hull, count);
  corners[2] = farthestFrom(hull[corners[0]], hull, count);
  for (let pass = 0; pass < 3; pass++) {
    moveCorner(1 - (pass & 1), hull, count);
    moveCorner(3 - (pass & 1), hull, count);
  }
}

/** The point a `fraction` of the way along the hull between two corners. */
function alongHull(hull: Points, count: i32, from: i32, to: i32, fraction: f64): Point {
  let length = 0.0;
  for (let i = from; i !== to; i = (i + 1) % count) length += gap(hull[i], hull[(i + 1) % count]);
  let rest = fraction * length;
  let at = from;
  for (; rest > gap(hull[at], hull[(at + 1) % count]); at = (at + 1) % count) {
    rest -= gap(hull[at], hull[(at + 1) % count]);
  }
  return between(hull[at], hull[(at + 1) % count], rest / gap(hull[at], hull[(at + 1) % count]));
}

function quadAround(hull: Points, count: i32, quad: Points): bool {
  findWidestCorners(hull, count);
  for (let k = 0; k < 4; k++) rough[k] = hull[corners[k]];
  if (!isConvex(rough) || narrowWidth(rough) < LEAST_WIDTH_PX) return false;
  if (areaOf(rough, 4) < LEAST_FILL * areaOf(hull, count)) return false;
  for (let k = 0; k < 4; k++) {
    // Clear of both corners, because blur rounds them off.
    const a = alongHull(hull, count, corners[k], corners[(k + 1) & 3], 0.2);
    const b = alongHull(hull, count, corners[k], corners[(k + 1) & 3], 0.8);
    // The hull runs through the centres of the outermost pixels, a little inside the edge of the ink.
    const step = 0.3 / gap(a, b);
    const out = pointAt(step * (yOf(b) - yOf(a)), -step * (xOf(b) - xOf(a)));
    sides[2 * k] = f64x2.add(a, out);
    sides[2 * k + 1] = f64x2.add(b, out);
  }
  for (let k = 0; k < 4; k++) {
    const before = sides.from(2 * ((k + 3) & 3));
    const fromFirst = turn(sides[2 * k], sides[2 * k + 1], before[0]);
    const fromSecond = turn(sides[2 * k], sides[2 * k + 1], before[1]);
    quad[k] = between(before[0], before[1], fromFirst / (fromFirst - fromSecond));
  }
  return isConvex(quad);
}

/** The four corners of each, for each of the thresholds in turn. REPLY has their count. */
export function findQuads(thresholds: Span<f64>, thresholdCount: i32): Points {
  const quads = spanOf<v128>(4 * (1 + thresholdCount * ((width * height) / LEAST_INK_PX)));
  const ends = spanOf<v128>(2 * height);
  const hull = spanOf<v128>(4 * height);
  let found = 0;
  findLocalExtremes();
  for (let k = 0; k < thresholdCount; k++) {
    const blobs = allocate(0);
    let blob = blobsOf(inkMask(thresholds[k]), LEAST_INK_PX);
    while (blob) {
      const count = rowEnds(blob, ends);
      blob = blob.nextBlob;
      if (count <= 2 * LEAST_WIDTH_PX) continue;
      const size = hullOf(ends, count, hull);
      if (size >= 4 && quadAround(hull, size, quads.from(4 * found))) found++;
    }
    releaseFrom(blobs);
  }
  REPLY[0] = found;
  return quads;
}
