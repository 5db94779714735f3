/**
 * The last, exact measurement of a lattice's corners, with windows fitted to the blur of each edge.
 * A lens bends the lines, which puts the chord between two edges beside the corner by
 * ½ κ ⟨v²⟩; the curvature κ is read from the neighbouring corners.
 */
import type { Image } from '@shared/camera/image';
import { median } from '@shared/geometry/statistics';
import type { Vec2 } from '@shared/geometry/vector';
import type { ImagePoint } from '@shared/targets/detection';
import { cross2, Lattice, length2, type Frame, type LatticeNode } from '@main/vision/grid/lattice';
import { withoutSpoilt } from '@main/vision/grid/noise';
import type { Pattern } from '@main/vision/grid/pattern';
import { edgeSpacings, measureCorner, type Corner, type EdgeWindow } from './corner';
import { covariancesOf } from './covariance';

const LEAST_HALF_WIDTH = 3;
const SHORTEST_ARM = 2.5;
const LONGEST_ARM = 40;
const MAX_ROUNDS = 5;
const LIVE_SCANS = 8;

interface Polish {
  /** The share of a square, beside each edge, that holds nothing else. */
  readonly clearance: number;
  /** A tracked frame reads only some of the pixels along long edges. Its covariances grow to match. */
  readonly live: boolean;
}

type Axis = 0 | 1;

/** How far from the corner its edges can run both ways before their windows leave the image. */
function roomInImage(grey: Image, { x, y, axes }: Corner, axis: Axis, halfWidth: number): number {
  const dx = Math.abs(axes[axis][0]);
  const dy = Math.abs(axes[axis][1]);
  const scan = halfWidth / Math.max(dx, dy);
  const roomX = Math.min(x, grey.width - 1 - x) - 1 - (dx >= dy ? 0 : scan);
  const roomY = Math.min(y, grey.height - 1 - y) - 1 - (dx >= dy ? scan : 0);
  return Math.min(roomX / dx, roomY / dy);
}

function fittedWindow(grey: Image, corner: Corner, frame: Frame, axis: Axis, { clearance }: Polish): EdgeWindow {
  const spread = (corner.edges[2 * axis].spread + corner.edges[2 * axis + 1].spread) / 2;
  const widest = clearance * edgeSpacings(frame)[axis];
  const halfWidth = Math.max(LEAST_HALF_WIDTH, Math.min(widest, 4 * Math.sqrt(Math.max(0, spread))));
  const side = length2(axis ? frame.b : frame.a);
  const wanted = Math.max(3.5, Math.min(0.55 * side, Math.max(LONGEST_ARM, 8 * halfWidth)));
  return {
    halfWidth,
    length: Math.min(wanted, roomInImage(grey, corner, axis, halfWidth)),
  };
}

function isAlike(used: EdgeWindow, fitted: EdgeWindow): boolean {
  const change = fitted.halfWidth / used.halfWidth;
  return change > 0.6 && change < 1.15;
}

/** A window far too wide or too narrow misjudges the blur as well, so the fit is repeated until it holds. */
function remeasure(grey: Image, rough: Corner, frame: Frame, polish: Polish): Corner | undefined {
  const fit = (corner: Corner): [EdgeWindow, EdgeWindow] => [
    fittedWindow(grey, corner, frame, 0, polish),
    fittedWindow(grey, corner, frame, 1, polish),
  ];
  const maxScans = polish.live ? LIVE_SCANS : Infinity;
  let corner = rough;
  let windows = fit(rough);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (!(Math.min(windows[0].length, windows[1].length) >= SHORTEST_ARM)) return undefined;
    const start = { x: corner.x, y: corner.y, a: corner.axes[0], b: corner.axes[1], tilt: frame.tilt };
    const exact = measureCorner(grey, corner.i, corner.j, start, { windows, maxScans, tolerance: 0.06 });
    if (!exact) return undefined;
    const used = windows;
    corner = exact;
    windows = fit(exact);
    if (isAlike(used[0], windows[0]) && isAlike(used[1], windows[1])) break;
  }
  return corner;
}

/** Clockwise positive, in 1/px: the median over triples of corners nearby, so that noise and one bad corner drop out. */
function curvature(bends: Lattice<LatticeNode & { bend: number[] }>, { i, j }: Corner, axis: Axis): number {
  const near = bends
    .around(i, j, 1)
    .map(({ bend }) => bend[axis])
    .filter((bend) => !Number.isNaN(bend));
  return near.length >= 2 ? median(near) : 0;
}

/** NaN at the end of a line. */
function bendAt(lattice: Lattice<Corner>, { i, j, x, y }: Corner, axis: Axis): number {
  const before = lattice.at(i - 1 + axis, j - axis);
  const after = lattice.at(i + 1 - axis, j + axis);
  if (!before || !after) return NaN;
  const into: Vec2 = [x - before.x, y - before.y];
  const out: Vec2 = [after.x - x, after.y - y];
  return (2 * cross2(into, out)) / (length2(into) * length2(out) * (length2(into) + length2(out)));
}

export function polishCorners(grey: Image, lattice: Lattice<Corner>, placed: Pattern, polish: Polish): ImagePoint[] {
  const own = placed.select(lattice);
  const corners = own.nodes.flatMap((corner) => {
    const frame = own.frameAt(corner.i, corner.j);
    return (frame && remeasure(grey, corner, frame, polish)) ?? [];
  });
  const exact = new Lattice(corners);
  const bends = new Lattice(
    corners.map((corner) => {
      const { i, j, x, y } = corner;
      return { i, j, x, y, bend: [bendAt(exact, corner, 0), bendAt(exact, corner, 1)] };
    }),
  );
  const covariances = covariancesOf(corners);
  const points = corners.map((corner, index): ImagePoint => {
    const { 0: a, 1: b } = corner.axes;
    // ⟨v²⟩ under the edge's fading is 0.3 of its squared length.
    const sagA = (0.15 * curvature(bends, corner, 0) * corner.lengths[0] ** 2) / cross2(a, b);
    const sagB = (0.15 * curvature(bends, corner, 1) * corner.lengths[1] ** 2) / cross2(a, b);
    return {
      id: placed.idAt(corner.i, corner.j) ?? -1,
      u: corner.x - sagA * b[0] + sagB * a[0],
      v: corner.y - sagA * b[1] + sagB * a[1],
      covariance: covariances[index],
    };
  });
  return withoutSpoilt(points);
}
