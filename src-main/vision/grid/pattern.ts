import type { Vec2 } from '@shared/geometry/vector';
import { IndexGrid } from './index-grid';
import { Lattice, turnIndex, type LatticeNode } from './lattice';

export interface Cell {
  readonly i: number;
  readonly j: number;
  readonly id: number;
}

/** Lays a pattern on a lattice: turn it by `quarters`, then shift it. */
export interface LatticeOffset {
  readonly quarters: number;
  readonly shift: Vec2;
}

/** Which id a board has at each of its indices. */
export class Pattern {
  private readonly ids = new IndexGrid<number>();

  constructor(readonly cells: readonly Cell[]) {
    for (const { i, j, id } of cells) this.ids.set(i, j, id);
  }

  /** Ids run row by row. */
  static ofRows(
    columns: number,
    rows: number,
    indexOf = (column: number, row: number): Vec2 => [column, row],
  ): Pattern {
    return new Pattern(
      Array.from({ length: columns * rows }, (_, id) => {
        const [i, j] = indexOf(id % columns, Math.floor(id / columns));
        return { i, j, id };
      }),
    );
  }

  idAt(i: number, j: number): number | undefined {
    return this.ids.get(i, j);
  }

  /** The nodes that are points of the board. One without neighbours is more likely a trick of what hides them. */
  select<Node extends LatticeNode>(lattice: Lattice<Node>): Lattice<Node> {
    const own = new Lattice(lattice.nodes.filter(({ i, j }) => this.idAt(i, j) !== undefined));
    return new Lattice(own.nodes.filter(({ i, j }) => own.around(i, j, 1).length > 1));
  }

  placed({ quarters, shift }: LatticeOffset): Pattern {
    return new Pattern(
      this.cells.map((cell) => {
        const { 0: i, 1: j } = turnIndex(cell.i, cell.j, quarters);
        return { i: i + shift[0], j: j + shift[1], id: cell.id };
      }),
    );
  }
}

/** The least and the greatest i, and the same of j, leaving out a number of `strays` at each end. */
export function indexRanges(cells: readonly { i: number; j: number }[], strays = 0): Vec2[] {
  return [cells.map(({ i }) => i), cells.map(({ j }) => j)].map((indices) => {
    const values = new Int32Array(indices).sort();
    return [values[strays], values[values.length - 1 - strays]];
  });
}
