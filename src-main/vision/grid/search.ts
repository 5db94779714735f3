/** The search that corners and dots share: clues in a small copy of the image suggest seeds, and the rest is predicted and measured. */
import type { Image } from '@shared/camera/image';
import { mean } from '@shared/geometry/statistics';
import { Clues, type Clue } from './clues';
import { Lattice, length2, type LatticeNode, type NodeFinder } from './lattice';
import { cropAround, pyramid, type Crop, type Level } from './pixels';

/** Rough places for the four nodes of one square. */
export type Seed = readonly LatticeNode[];

export interface Search<Kind extends Clue, Node extends LatticeNode> {
  /** How small a copy of the image is still worth searching, in pixels across. */
  leastSide: number;
  findClues(level: Level): Kind[];
  seedsAt(clues: Clues<Kind>, clue: Kind): Iterable<Seed>;
  find: NodeFinder<Node>;
}

const MOST_CLUES = 2500;
const SEEDS_PER_LEVEL = 250;
/**
 * A lattice of this many nodes is no accident. A larger board would be among the few strongest clues that are left,
 * and if it were the target, its squares would show in a copy of the image this many pixels across.
 */
const [SURE_NODES, SEEDS_ONCE_SURE, LARGEST_SIDE_ONCE_SURE] = [20, 25, 900];
const NEARBY_STEPS = 2.5;

/** Gaps are not searched once the lattice has the `expected` number of nodes. */
function growFromSeed<Node extends LatticeNode>(
  seed: Seed,
  find: NodeFinder<Node>,
  expected: number,
): Lattice<Node> | undefined {
  const rough = new Lattice(seed);
  const none = new Lattice<Node>([]);
  const nodes: Node[] = [];
  for (const { i, j } of seed) {
    const frame = rough.frameAt(i, j);
    const node = frame && find(i, j, frame, none);
    if (!node) return undefined;
    nodes.push(node);
  }
  const lattice = new Lattice(nodes).grow(find);
  return lattice.size >= expected ? lattice : lattice.growAcrossGaps(find);
}

function* searchCrop<Kind extends Clue, Node extends LatticeNode>(
  { image, left, top }: Crop,
  { leastSide, findClues, seedsAt, find }: Search<Kind, Node>,
  { expected = Infinity, isSure = (): boolean => false } = {},
): Generator<Lattice<Node>> {
  const known: Node[] = [];
  for (const level of pyramid(image, leastSide)) {
    if (isSure() && Math.min(level.image.width, level.image.height) > LARGEST_SIDE_ONCE_SURE) return;
    const clues = findClues(level)
      .sort((first, second) => second.strength - first.strength)
      .slice(0, MOST_CLUES);
    const byPlace = new Clues(clues);
    const taken = new Set<Kind>();
    const take = (nodes: readonly Node[]): void => {
      for (const { x, y } of nodes)
        byPlace.near(x - left, y - top, 2 * level.factor, 0, (clue) => void taken.add(clue));
    };
    take(known);
    let tried = 0;
    for (const clue of clues) {
      if (taken.has(clue)) continue;
      if (++tried > (isSure() ? SEEDS_ONCE_SURE : SEEDS_PER_LEVEL)) break;
      for (const seed of seedsAt(byPlace, clue)) {
        const lattice = growFromSeed(
          seed.map(({ i, j, x, y }) => ({ i, j, x: x + left, y: y + top })),
          find,
          expected,
        );
        if (!lattice) continue;
        yield lattice;
        // It was not the board, but may be the part of it on one side of something wide.
        const { size } = lattice;
        if (lattice.growAcrossGaps(find, 2).size > size) yield lattice;
        if (lattice.size > 8) {
          known.push(...lattice.nodes);
          take(lattice.nodes);
        }
        break;
      }
    }
  }
}

function middleSquare(lattice: Lattice): Seed | undefined {
  const { nodes } = lattice;
  const midI = mean(nodes.map(({ i }) => i));
  const midJ = mean(nodes.map(({ j }) => j));
  const away = ({ i, j }: LatticeNode): number => length2([i + 0.5 - midI, j + 0.5 - midJ]);
  for (const { i, j } of nodes.sort((one, other) => away(one) - away(other))) {
    const square = lattice.around(i + 0.5, j + 0.5, 0.5);
    if (square.length === 4) return square;
  }
  return undefined;
}

/**
 * Every lattice in the image, those that are cheapest to find first: where the `previous` frame had it, then near that
 * place, then anywhere. Stop asking once one of them is the board.
 */
export function* searchLattices<Kind extends Clue, Node extends LatticeNode>(
  grey: Image,
  search: Search<Kind, Node>,
  previous?: Lattice,
): Generator<Lattice<Node>> {
  const square = previous && middleSquare(previous);
  if (square) {
    const followed = growFromSeed(square, search.find, previous.size);
    if (followed) yield followed;
    const [first, ...others] = square;
    const step = mean(others.slice(0, 2).map(({ x, y }) => length2([x - first.x, y - first.y])));
    const nearby = cropAround(grey, first.x, first.y, NEARBY_STEPS * step);
    yield* searchCrop(nearby, { ...search, leastSide: 0.7 * search.leastSide }, { expected: previous.size });
  }
  yield* searchCrop({ image: grey, left: 0, top: 0 }, search);
}

/** The lattice with the most nodes that any of the searches finds, if it has four. */
export function largestLattice<Kind extends Clue, Node extends LatticeNode>(
  grey: Image,
  searches: readonly Search<Kind, Node>[],
): Lattice<Node> | undefined {
  let best: Lattice<Node> | undefined;
  const isSure = (): boolean => (best?.size ?? 0) >= SURE_NODES;
  for (const search of searches) {
    for (const lattice of searchCrop({ image: grey, left: 0, top: 0 }, search, { isSure })) {
      if (lattice.size > (best?.size ?? 3)) best = lattice;
    }
  }
  return best;
}
