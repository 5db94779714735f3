/** A chessboard corner, measured from its four edges. src-kernels/corner.ts has the method. */
import type { Image } from '@shared/camera/image';
import type { Vec2, Vec3 } from '@shared/geometry/vector';
import { cross2, length2, type Frame, type LatticeNode } from '@main/vision/grid/lattice';
import { kernelsOn } from '@main/vision/kernels/kernels';

/** In pixels. */
export interface EdgeWindow {
  /** Along the edge. */
  readonly length: number;
  /** To each side of it. */
  readonly halfWidth: number;
}

interface CornerEdge {
  /** The step in grey level, towards the bright side. */
  readonly contrast: number;
  /** The edge's mean squared width inside the window, in px². */
  readonly spread: number;
  /**
   * How the edge winds about the straight line: the scans' moments under three polynomials, in grey level · px.
   * Each has the noise that the edge's place has, and none moves it.
   */
  readonly winding: Vec3;
  /** The variance of that place across the edge, for each unit of variance in `winding`. */
  readonly leverage: number;
}

/** In a lattice of corners, the square between (i, j) and (i + 1, j + 1) is white when i + j is even. */
export interface Corner extends LatticeNode {
  /** Along +i, −i, +j and −j. */
  readonly edges: readonly CornerEdge[];
  /** Unit vectors along i and j. */
  readonly axes: readonly [Vec2, Vec2];
  /** Of the edges along i and along j, in pixels. */
  readonly lengths: Vec2;
  /** Of the weakest edge. */
  readonly contrast: number;
}

export interface CornerSearch {
  /** For the edges along i and along j. */
  readonly windows: readonly [EdgeWindow, EdgeWindow];
  /** The most rows or columns of pixels to read along an edge. */
  readonly maxScans: number;
  /** Iteration stops at a step shorter than this, in pixels. */
  readonly tolerance: number;
}

/** How many pixels lie between neighbouring edges along i, and between those along j. */
export function edgeSpacings({ a, b }: Frame): Vec2 {
  const area = cross2(a, b);
  return [area / length2(a), area / length2(b)];
}

const edgeAt = (reply: Float64Array, at: number): CornerEdge => ({
  contrast: reply[at],
  spread: reply[at + 1],
  winding: [reply[at + 2], reply[at + 3], reply[at + 4]],
  leverage: reply[at + 5],
});

/** Undefined unless four edges of the right colours meet near the frame's origin. */
export function measureCorner(
  grey: Image,
  i: number,
  j: number,
  { x, y, a, b }: Frame,
  { windows: { 0: alongA, 1: alongB }, maxScans, tolerance }: CornerSearch,
): Corner | undefined {
  const { call, reply } = kernelsOn(grey);
  // prettier-ignore
  const isFound = call.measureCorner(
    x, y, a[0], a[1], b[0], b[1], (i + j) & 1 ? -1 : 1,
    alongA.length, alongA.halfWidth, alongB.length, alongB.halfWidth, maxScans, tolerance,
  );
  if (!isFound) return undefined;
  const axisA: Vec2 = [reply[2], reply[3]];
  const axisB: Vec2 = [reply[4], reply[5]];
  return {
    i,
    j,
    x: reply[0],
    y: reply[1],
    edges: [edgeAt(reply, 7), edgeAt(reply, 16), edgeAt(reply, 25), edgeAt(reply, 34)],
    axes: [axisA, axisB],
    lengths: [alongA.length, alongB.length],
    contrast: reply[6],
  };
}
