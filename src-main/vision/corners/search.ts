/** Finds lattices of chessboard corners: four saddles around one square are a seed, and the rest is predicted and measured. */
import type { Image } from '@shared/camera/image';
import { isInImage } from '@shared/camera/intrinsics';
import type { Vec2 } from '@shared/geometry/vector';
import type { Clues } from '@main/vision/grid/clues';
import { cross2, length2, stepsFrom, type Lattice, type LatticeNode, type NodeFinder } from '@main/vision/grid/lattice';
import { searchLattices, type Search, type Seed } from '@main/vision/grid/search';
import { edgeSpacings, measureCorner, type Corner, type EdgeWindow } from './corner';
import { findSaddles, type Saddle } from './saddles';

const SMALLEST_SQUARE_PX = 3.5;
const LEAST_CONTRAST = 4;
const EDGE_TOLERANCE = 0.35;
/** Of a saddle's neighbours, over its own. */
const LEAST_STRENGTH = 0.35;

/** `clearance` is the share of a square, beside each edge, that holds nothing else. */
export function cornerFinder(grey: Image, clearance: number): NodeFinder<Corner> {
  const window = (side: Vec2, spacing: number): EdgeWindow => ({
    length: Math.max(3.5, 0.5 * length2(side)),
    halfWidth: Math.max(2.5, clearance * spacing),
  });
  return (i, j, frame, lattice) => {
    const spacings = edgeSpacings(frame);
    const size = Math.min(spacings[0], spacings[1]);
    if (size < SMALLEST_SQUARE_PX || !isInImage(grey, [frame.x, frame.y], 2)) return undefined;
    const corner = measureCorner(grey, i, j, frame, {
      windows: [window(frame.a, spacings[0]), window(frame.b, spacings[1])],
      maxScans: 7,
      tolerance: Math.max(0.2, 0.01 * size),
    });
    if (!corner || corner.contrast < LEAST_CONTRAST) return undefined;
    const neighbours = lattice.around(i, j, 1);
    const faint = neighbours.length > 0 && neighbours.every(({ contrast }) => corner.contrast < 0.3 * contrast);
    return stepsFrom(frame, corner) < 0.25 && !faint ? corner : undefined;
  };
}

/** The nearest saddle along one of `from`'s edges that shares that edge and has its colours the other way round. */
function neighbourAlong(saddles: Clues<Saddle>, from: Saddle, edge: 0 | 1, sign: number): Saddle | undefined {
  const along: Vec2 = [sign * from.edges[edge][0], sign * from.edges[edge][1]];
  const wedge = {
    leastDistance: SMALLEST_SQUARE_PX,
    slope: EDGE_TOLERANCE,
    leastStrength: LEAST_STRENGTH * from.strength,
  };
  return saddles.ahead(
    from,
    along,
    wedge,
    ({ x, y, edges }, distance) =>
      Math.abs((x - from.x) * edges[1 - edge][1] - (y - from.y) * edges[1 - edge][0]) <= EDGE_TOLERANCE * distance &&
      Math.abs(cross2(from.edges[1 - edge], edges[edge])) <= 1.5 * EDGE_TOLERANCE,
  );
}

/** The fourth corner of a square. Perspective moves it off the parallelogram, so a saddle near there is a better guess. */
function opposite(saddles: Clues<Saddle>, from: Saddle, first: LatticeNode, second: LatticeNode): LatticeNode {
  const a: Vec2 = [first.x - from.x, first.y - from.y];
  const b: Vec2 = [second.x - from.x, second.y - from.y];
  const guess = { x: first.x + b[0], y: first.y + b[1] };
  let { x, y } = guess;
  let least = 0.25 * Math.min(length2(a), length2(b));
  saddles.near(guess.x, guess.y, least, LEAST_STRENGTH * from.strength, (other, dx, dy) => {
    const miss = length2([dx, dy]);
    if (miss < least) [x, y, least] = [other.x, other.y, miss];
    return least;
  });
  return { i: first.i, j: second.j, x, y };
}

/** Each square that touches the saddle. */
function* seedsAt(saddles: Clues<Saddle>, saddle: Saddle): Generator<Seed> {
  const sides = (edge: 0 | 1): LatticeNode[] =>
    [1, -1].flatMap((sign) => {
      const other = neighbourAlong(saddles, saddle, edge, sign);
      return other ? [{ i: edge ? 0 : sign, j: edge ? sign : 0, x: other.x, y: other.y }] : [];
    });
  const alongI = sides(0);
  const alongJ = alongI.length > 0 ? sides(1) : [];
  const origin = { i: 0, j: 0, x: saddle.x, y: saddle.y };
  for (const first of alongI) {
    for (const second of alongJ) yield [origin, first, second, opposite(saddles, saddle, first, second)];
  }
}

export const cornerSearch = (grey: Image, clearance: number): Search<Saddle, Corner> => ({
  leastSide: 100,
  findClues: findSaddles,
  seedsAt,
  find: cornerFinder(grey, clearance),
});

export const findCornerLattices = (grey: Image, clearance: number, previous?: Lattice): Iterable<Lattice<Corner>> =>
  searchLattices(grey, cornerSearch(grey, clearance), previous);
