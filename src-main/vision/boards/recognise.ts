/** Reads a board's kind, counts and dictionary from the largest lattice in an image. */
import type { Image } from '@shared/camera/image';
import { median } from '@shared/geometry/statistics';
import { DEFAULT_TARGET, type CircleTarget } from '@shared/targets/target';
import type { Corner } from '@main/vision/corners/corner';
import { cornerSearch } from '@main/vision/corners/search';
import { dotSearches } from '@main/vision/dots/search';
import { Lattice } from '@main/vision/grid/lattice';
import { greyInFrame, negativeOf } from '@main/vision/grid/pixels';
import { placePattern } from '@main/vision/grid/place';
import { largestLattice } from '@main/vision/grid/search';
import { circlePattern } from './circles';
import type { BoardTarget } from './finder';
import { recogniseCharuco } from './recognise-charuco';
import { measureMarkerShare, whiteSquares } from './squares';

const NARROW_CLEARANCE = 0.12;
const LEAST_NODES = 9;
const LEAST_SHARE_FILLED = 0.8;
const PLACEHOLDER = DEFAULT_TARGET.square;

/** How many lines the values span, leaving out a stray or two beyond the ends. */
function countLines(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const fullest = Math.max(...counts.values());
  const lines = [...counts].filter(([, count]) => count > 0.25 * fullest).map(([value]) => value);
  return Math.max(...lines) - Math.min(...lines) + 1;
}

const fills = ({ size }: Lattice, columns: number, rows: number): boolean =>
  size >= Math.max(LEAST_NODES, LEAST_SHARE_FILLED * columns * rows);

/** The longer side gives the columns. */
function filledRectangle(lattice: Lattice): { columns: number; rows: number } | undefined {
  const counts = [countLines(lattice.nodes.map(({ i }) => i)), countLines(lattice.nodes.map(({ j }) => j))];
  const [columns, rows] = [Math.max(...counts), Math.min(...counts)];
  return rows >= 3 && fills(lattice, columns, rows) ? { columns, rows } : undefined;
}

const markerShareOf = (grey: Image, lattice: Lattice<Corner>): number | undefined =>
  measureMarkerShare(grey, whiteSquares(lattice), median(lattice.nodes.map(({ contrast }) => contrast)));

/** The negative has the same corners, with black and white squares one step on. */
function negativeCharuco(grey: Image, corners: Lattice<Corner>): BoardTarget | undefined {
  const negative = negativeOf(grey);
  const lattice = new Lattice(corners.nodes.map((corner) => ({ ...corner, i: corner.i + 1 })));
  const share = markerShareOf(negative, lattice);
  const board = share ? recogniseCharuco(negative, lattice, share) : undefined;
  return board && { ...board, negative: true };
}

function cornerBoard(grey: Image, lattice: Lattice<Corner>): BoardTarget | undefined {
  const share = markerShareOf(grey, lattice);
  const charuco = share ? recogniseCharuco(grey, lattice, share) : undefined;
  // In negative, a ChArUco board passes for a chessboard.
  const marked = charuco ?? negativeCharuco(grey, lattice);
  if (marked || share) return marked;
  const counts = filledRectangle(lattice);
  return counts && { kind: 'chessboard', ...counts, square: PLACEHOLDER };
}

/** A staggered grid has twice as many lines one way as it has columns. Which way that is shows only by trying. */
function dotBoard(grey: Image, lattice: Lattice): CircleTarget | undefined {
  const { nodes } = lattice;
  const lines = [countLines(nodes.map(({ i, j }) => i + j)), countLines(nodes.map(({ i, j }) => i - j))];
  const staggered = [lines, [...lines].reverse()]
    .filter(([halfColumns, rows]) => halfColumns % 2 === 0 && fills(lattice, halfColumns / 2, rows))
    .map(([halfColumns, rows]) => ({ columns: halfColumns / 2, rows, asymmetric: true }));
  return [...staggered, filledRectangle(lattice)]
    .flatMap((counts): CircleTarget[] => (counts ? [{ kind: 'circles', ...counts, spacing: PLACEHOLDER }] : []))
    .find((board) => placePattern(circlePattern(board), lattice, grey, () => undefined).length > 0);
}

/** The necks between large dots pass for corners, but the black beside them does not reach into the corner. */
function hasPointedSquares(grey: Image, lattice: Lattice<Corner>): boolean {
  const paleness = lattice.nodes.flatMap(({ i, j, contrast }) => {
    const frame = lattice.frameAt(i, j);
    const towardsBlack = (i + j) & 1 ? 1 : -1;
    const levelAt = (out: number): number => (frame ? greyInFrame(grey, frame, out, towardsBlack * out) : NaN);
    return (levelAt(0.1) - levelAt(0.4)) / contrast;
  });
  return median(paleness.filter(Number.isFinite)) < 0.5;
}

export function recogniseBoard(grey: Image): BoardTarget | undefined {
  // Corners come first, because a chessboard's black squares pass for dots when they are blurred.
  const corners = largestLattice(grey, [cornerSearch(grey, NARROW_CLEARANCE)]);
  const board = corners && cornerBoard(grey, corners);
  const pointed = corners && hasPointedSquares(grey, corners);
  if (board && (pointed || board.kind === 'charuco')) return board;
  const dots = largestLattice(grey, dotSearches(grey));
  return (dots && !(pointed && corners.size > dots.size / 2) ? dotBoard(grey, dots) : undefined) ?? board;
}
