/** Finds lattices of dots: a spot and two of its neighbours are a seed if the dots look round on the plane they span. */
import type { Image } from '@shared/camera/image';
import { median } from '@shared/geometry/statistics';
import type { Vec2 } from '@shared/geometry/vector';
import type { Clue, Clues } from '@main/vision/grid/clues';
import { cross2, length2, stepsFrom, type Lattice, type NodeFinder } from '@main/vision/grid/lattice';
import { toFullSize, type Level } from '@main/vision/grid/pixels';
import { searchLattices, type Search, type Seed } from '@main/vision/grid/search';
import { kernelsOn } from '@main/vision/kernels/kernels';
import { findDot, type Dot } from './dot';

const NEIGHBOURS = 6;
const SMALLEST_STEP_PX = 5;
/** A large dot is a spot only in a very small copy of the image. */
const LEAST_SIDE = 25;

/** A spot is darker than all of a ring around it, or with a `polarity` of −1 brighter. */
export function findSpots(level: Level, polarity: number): Clue[] {
  const own = kernelsOn(level.image);
  const found = own.doubles(own.call.findSpots(polarity), 3 * own.reply[0]);
  const spots: Clue[] = [];
  for (let at = 0; at < found.length; at += 3) {
    spots.push({ x: toFullSize(level, found[at]), y: toFullSize(level, found[at + 1]), strength: found[at + 2] });
  }
  return spots;
}

function dotFinder(grey: Image, polarity: number): NodeFinder<Dot> {
  return (i, j, frame, lattice) => {
    if (Math.min(length2(frame.a), length2(frame.b)) < SMALLEST_STEP_PX) return undefined;
    const dot = findDot(grey, i, j, frame, polarity);
    if (!dot || stepsFrom(frame, dot) > 0.2) return undefined;
    const neighbours = lattice.around(i, j, 2);
    if (neighbours.length === 0) return dot;
    const size = dot.radius / median(neighbours.map(({ radius }) => radius));
    const depth = dot.contrast / median(neighbours.map(({ contrast }) => contrast));
    return size > 0.65 && size < 3 && depth > 0.3 ? dot : undefined;
  };
}

/** Nearest first. */
function waysToNeighbours(spots: Clues<Clue>, from: Clue): Vec2[] {
  const ways: Vec2[] = [];
  let farthest = Infinity;
  spots.near(from.x, from.y, Infinity, 0.5 * from.strength, (_spot, dx, dy) => {
    const length = Math.sqrt(dx * dx + dy * dy);
    if (length < SMALLEST_STEP_PX || length >= farthest) return undefined;
    let at = Math.min(ways.length, NEIGHBOURS - 1);
    for (; at > 0 && length2(ways[at - 1]) > length; at--) ways[at] = ways[at - 1];
    ways[at] = [dx, dy];
    if (ways.length === NEIGHBOURS) farthest = length2(ways[NEIGHBOURS - 1]);
    return farthest;
  });
  return ways;
}

/** The nearest spot gives one axis. Under a steep tilt the other need not lead to the second nearest, so a few are offered. */
function seedsAt(spots: Clues<Clue>, spot: Clue): Seed[] {
  const [nearest, ...others] = waysToNeighbours(spots, spot);
  const node = (i: number, j: number, [dx, dy]: Vec2): Seed[0] => ({ i, j, x: spot.x + dx, y: spot.y + dy });
  return others
    .filter(
      (way) =>
        Math.abs(cross2(nearest, way)) > 0.4 * length2(nearest) * length2(way) && length2(way) < 4 * length2(nearest),
    )
    .map((way) => {
      const j = Math.sign(cross2(nearest, way));
      return [
        node(0, 0, [0, 0]),
        node(1, 0, nearest),
        node(0, j, way),
        node(1, j, [nearest[0] + way[0], nearest[1] + way[1]]),
      ];
    });
}

/** For dark dots, and for bright ones. */
export const dotSearches = (grey: Image): Search<Clue, Dot>[] =>
  [1, -1].map((polarity) => ({
    leastSide: LEAST_SIDE,
    findClues: (level) => findSpots(level, polarity),
    seedsAt,
    find: dotFinder(grey, polarity),
  }));

export function* findDotLattices(grey: Image, previous?: Lattice): Generator<Lattice<Dot>> {
  for (const search of dotSearches(grey)) yield* searchLattices(grey, search, previous);
}
