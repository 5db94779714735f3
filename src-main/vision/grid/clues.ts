import type { Vec2 } from '@shared/geometry/vector';

/** A place that may be a node, in the pixels of the image that the level was made from. */
export interface Clue {
  readonly x: number;
  readonly y: number;
  readonly strength: number;
}

interface Wedge {
  readonly leastDistance: number;
  /** Of its sides. */
  readonly slope: number;
  readonly leastStrength: number;
}

/** Clues in order of x, so that those near a place are found without looking at all of them. */
export class Clues<Kind extends Clue> {
  private readonly clues: Kind[];
  private readonly xs: Float64Array;
  private readonly ys: Float64Array;
  private readonly strengths: Float64Array;

  constructor(clues: readonly Kind[]) {
    this.clues = clues.toSorted((one, other) => one.x - other.x);
    this.xs = new Float64Array(this.clues.map(({ x }) => x));
    this.ys = new Float64Array(this.clues.map(({ y }) => y));
    this.strengths = new Float64Array(this.clues.map(({ strength }) => strength));
  }

  /**
   * Visits those of at least `leastStrength` that lie within `reach` of (x, y) along each axis, with the way to each.
   * A visit may give a shorter reach for the rest.
   */
  near(
    x: number,
    y: number,
    reach: number,
    leastStrength: number,
    visit: (clue: Kind, dx: number, dy: number) => number | undefined,
  ): void {
    const { xs, ys, strengths } = this;
    const first = this.firstFrom(x);
    for (let step = 1; step >= -1; step -= 2) {
      for (
        let at = step > 0 ? first : first - 1;
        at >= 0 && at < xs.length && step * (xs[at] - x) <= reach;
        at += step
      ) {
        if (Math.abs(ys[at] - y) > reach || strengths[at] < leastStrength) continue;
        reach = visit(this.clues[at], xs[at] - x, ys[at] - y) ?? reach;
      }
    }
  }

  /** The nearest that `accepts` takes, in the wedge that leaves `from` along the unit vector `along`. */
  ahead(
    from: Clue,
    along: Vec2,
    { leastDistance, slope, leastStrength }: Wedge,
    accepts: (clue: Kind, distance: number) => boolean,
  ): Kind | undefined {
    const { xs, ys, strengths } = this;
    const { x, y } = from;
    const { 0: alongX, 1: alongY } = along;
    const first = this.firstFrom(x);
    let nearest: Kind | undefined;
    let least = Number.MAX_VALUE;
    for (let step = 1; step >= -1; step -= 2) {
      // How far the wedge reaches to this side, for each pixel ahead.
      const spread = step * alongX + slope * Math.abs(alongY);
      for (let at = step > 0 ? first : first - 1; at >= 0 && at < xs.length; at += step) {
        const dx = xs[at] - x;
        if (step * dx > spread * least) break;
        const dy = ys[at] - y;
        const distance = dx * alongX + dy * alongY;
        if (Math.abs(dx * alongY - dy * alongX) > slope * distance || distance > least) continue;
        if (distance < leastDistance || strengths[at] < leastStrength || !accepts(this.clues[at], distance)) continue;
        nearest = this.clues[at];
        least = distance;
      }
    }
    return nearest;
  }

  private firstFrom(x: number): number {
    let first = 0;
    for (let end = this.xs.length; first < end;) {
      const middle = (first + end) >> 1;
      if (this.xs[middle] < x) first = middle + 1;
      else end = middle;
    }
    return first;
  }
}
