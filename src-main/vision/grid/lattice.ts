/**
 * A board's points as seen in an image, under whole-number indices (i, j) whose origin and turn are not yet known.
 * Near any index the board maps into the image by a homography, fitted to the nearest nodes only, so that lens
 * distortion and a bent board do not matter.
 */
import type { Vec2 } from '@shared/geometry/vector';
import { kernels } from '@main/vision/kernels/kernels';
import { IndexGrid } from './index-grid';

export interface LatticeNode {
  readonly i: number;
  readonly j: number;
  readonly x: number;
  readonly y: number;
}

/** A place on the board: the point (s, t) steps away is seen at (x, y) + (a s + b t) / (1 + tilt · (s, t)). */
export interface Frame {
  readonly x: number;
  readonly y: number;
  readonly a: Vec2;
  readonly b: Vec2;
  readonly tilt: Vec2;
}

export const cross2 = (a: Vec2, b: Vec2): number => a[0] * b[1] - a[1] * b[0];
export const length2 = (a: Vec2): number => Math.sqrt(a[0] * a[0] + a[1] * a[1]);

export function pixelInFrame({ x, y, a, b, tilt }: Frame, s: number, t: number): Vec2 {
  const w = 1 + tilt[0] * s + tilt[1] * t;
  return [x + (a[0] * s + b[0] * t) / w, y + (a[1] * s + b[1] * t) / w];
}

/** How many steps of the lattice lie between the frame's origin and a pixel. */
export function stepsFrom({ x, y, a, b }: Frame, pixel: { x: number; y: number }): number {
  const miss: Vec2 = [pixel.x - x, pixel.y - y];
  return length2([cross2(miss, b), cross2(a, miss)]) / cross2(a, b);
}

export const STEPS: readonly Vec2[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** Indices are right-handed as seen: turning from i to j is clockwise in the image. */
export class Lattice<Node extends LatticeNode = LatticeNode> {
  private readonly inOrder: Node[] = [];
  private readonly byIndex = new IndexGrid<Node>();

  /** No two `nodes` have the same index. */
  constructor(nodes: readonly Node[]) {
    for (const node of nodes) this.add(node);
  }

  get nodes(): Node[] {
    return this.inOrder.slice();
  }

  get size(): number {
    return this.inOrder.length;
  }

  at(i: number, j: number): Node | undefined {
    return this.byIndex.get(i, j);
  }

  /** The nodes at most `reach` steps away along each axis. */
  around(i: number, j: number, reach: number): Node[] {
    const found: Node[] = [];
    for (let row = Math.ceil(j - reach) | 0; row <= j + reach; row++) {
      for (let column = Math.ceil(i - reach) | 0; column <= i + reach; column++) {
        const node = this.at(column, row);
        if (node) found.push(node);
      }
    }
    return found;
  }

  /** At any place on the board, whole or not. Undefined if too few nodes are near it. */
  frameAt(i: number, j: number): Frame | undefined {
    const own = kernels();
    const { nodes, reply } = own;
    for (let reach = 2; reach <= 4; reach++) {
      const near = this.around(i, j, reach);
      for (let k = 0; k < near.length; k++) {
        nodes[4 * k] = near[k].i - i;
        nodes[4 * k + 1] = near[k].j - j;
        nodes[4 * k + 2] = near[k].x;
        nodes[4 * k + 3] = near[k].y;
      }
      if (near.length < Math.min(5, this.size) || !own.call.fitFrame(near.length)) continue;
      const a: Vec2 = [reply[2], reply[3]];
      const b: Vec2 = [reply[4], reply[5]];
      return cross2(a, b) > 0 ? { x: reply[0], y: reply[1], a, b, tilt: [reply[6], reply[7]] } : undefined;
    }
    return undefined;
  }

  /** Adds the node that `find` sees at an empty index, if it sees one. */
  probe(i: number, j: number, find: NodeFinder<Node>): Node | undefined {
    const frame = this.at(i, j) ? undefined : this.frameAt(i, j);
    const node = frame && find(i, j, frame, this);
    if (node) this.add(node);
    return node;
  }

  /** Spreads outwards as far as `find` sees nodes. An index is tried again whenever it gains a neighbour. */
  grow(find: NodeFinder<Node>): this {
    const queue = this.nodes;
    for (const { i, j } of queue) {
      for (const { 0: di, 1: dj } of STEPS) {
        const node = Math.max(Math.abs(i), Math.abs(j)) < 500 && this.probe(i + di, j + dj, find);
        if (node) queue.push(node);
      }
    }
    return this;
  }

  /** Goes on growing beyond a cable, a finger or a streak of glare that hides `gap` lines of nodes. */
  growAcrossGaps(find: NodeFinder<Node>, gap = 1): this {
    for (let before = 5; this.size > before;) {
      before = this.size;
      for (const { i, j } of this.nodes) {
        for (const { 0: di, 1: dj } of STEPS) {
          if (!this.at(i + di, j + dj)) this.probe(i + (gap + 1) * di, j + (gap + 1) * dj, find);
        }
      }
      if (this.size > before) this.grow(find);
    }
    return this;
  }

  private add(node: Node): void {
    this.inOrder.push(node);
    this.byIndex.set(node.i, node.j, node);
  }
}

/** Looks for the node (i, j), which the nodes so far put at `frame`. */
export type NodeFinder<Node extends LatticeNode> = (
  i: number,
  j: number,
  frame: Frame,
  lattice: Lattice<Node>,
) => Node | undefined;

/** The index after a number of quarter turns, which keep a lattice right-handed. */
export function turnIndex(i: number, j: number, quarters: number): Vec2 {
  const { 0: cos, 1: sin } = STEPS[quarters & 3];
  // Adding 0 keeps −0 out, which V8 would not treat as a whole number.
  return [cos * i - sin * j + 0, sin * i + cos * j + 0];
}
