import { BLACK, CONTRAST, LOG_BLUR, PARAMETERS, REACH, tail, type Pattern } from '@main/vision/markers/pattern-model';

interface Sample {
  p: number;
  q: number;
  cellsX: number;
  cellsY: number;
  skew: number;
}

const [SPREAD, LIGHT_X, LIGHT_Y] = [11, 12, 13];
const MARGIN = 1;

/** The lines between cells that one pixel's blur reaches, along one axis. */
class Reached {
  /** The cell before the first line. */
  first = 0;
  count = 0;
  /** How far the pixel is past each line, in units of the blur's reach. */
  readonly past: Float64Array;
  /** The share of the blur past each line, and its first and second derivatives by `past`. */
  readonly share: Float64Array;
  readonly kernel: Float64Array;
  readonly bend: Float64Array;

  constructor(private readonly cells: number) {
    [this.past, this.share, this.kernel, this.bend] = Array.from({ length: 4 }, () => new Float64Array(cells));
  }

  moveTo(at: number, reach: number): void {
    this.first = Math.min(this.cells - 1, Math.max(0, at - reach)) | 0;
    this.count = (Math.min(this.cells - 1, Math.max(0, at + reach)) | 0) - this.first;
    for (let i = 0; i < this.count; i++) {
      const t = (at - this.first - 1 - i) / reach;
      const rest = 1 - t * t;
      this.past[i] = t;
      this.share[i] = tail(-t);
      this.kernel[i] = (35 / 32) * rest * rest * rest;
      this.bend[i] = (-105 / 16) * t * rest * rest;
    }
  }
}

export class PlainPatternModel {
  /** ∂grey/∂parameters at the last sample given to `grey`. */
  readonly slope = new Float64Array(PARAMETERS);
  readonly side: number;
  private readonly stride: number;
  private readonly padded: Uint8Array;
  private parameters: Float64Array = new Float64Array(PARAMETERS);
  private reach = REACH;
  private readonly columns: Reached;
  private readonly rows: Reached;

  constructor({ side, cells, hasCornerSquares }: Pattern) {
    this.side = side;
    this.stride = side + 2 * MARGIN;
    [this.columns, this.rows] = [new Reached(this.stride), new Reached(this.stride)];
    this.padded = new Uint8Array(this.stride ** 2).fill(1);
    const last = this.stride - 1;
    if (hasCornerSquares)
      for (const at of [0, last, last * this.stride, last * this.stride + last]) this.padded[at] = 0;
    for (let y = 0; y < side; y++) {
      this.padded.set(cells.subarray(y * side, (y + 1) * side), (y + MARGIN) * this.stride + MARGIN);
    }
  }

  use(parameters: Float64Array): void {
    this.parameters = parameters;
    this.reach = REACH * Math.exp(parameters[LOG_BLUR]);
  }

  grey({ p, q, cellsX, cellsY, skew }: Sample): number {
    const { parameters: g, slope, padded, stride, side, columns, rows } = this;
    const perW = 1 / (g[6] * p + g[7] * q + 1);
    const x = (g[0] * p + g[1] * q + g[2]) * perW;
    const y = (g[3] * p + g[4] * q + g[5]) * perW;
    const reachX = this.reach * cellsX;
    const reachY = this.reach * cellsY;
    columns.moveTo(x + side / 2 + MARGIN, reachX);
    rows.moveTo(y + side / 2 + MARGIN, reachY);

    // m is the first cell reached, plus a blurred step at each line and a blurred corner where two lines cross.
    const first = rows.first * stride + columns.first;
    const correlation = skew / REACH ** 2;
    let m = padded[first];
    let alongX = 0;
    let alongY = 0;
    let inwards = 0;
    for (let i = 0; i < columns.count; i++) {
      const step = padded[first + i + 1] - padded[first + i];
      m += step * columns.share[i];
      alongX += step * columns.kernel[i];
      inwards += step * columns.kernel[i] * columns.past[i];
    }
    for (let j = 0, at = first; j < rows.count; j++, at += stride) {
      const step = padded[at + stride] - padded[at];
      m += step * rows.share[j];
      let byRow = step * rows.kernel[j];
      for (let i = 0; i < columns.count; i++) {
        const corner = padded[at + stride + i + 1] - padded[at + stride + i] - padded[at + i + 1] + padded[at + i];
        if (corner === 0) continue;
        m += corner * (columns.share[i] * rows.share[j] + correlation * columns.kernel[i] * rows.kernel[j]);
        const byColumn = corner * (columns.kernel[i] * rows.share[j] + correlation * columns.bend[i] * rows.kernel[j]);
        byRow += corner * (columns.share[i] * rows.kernel[j] + correlation * columns.kernel[i] * rows.bend[j]);
        alongX += byColumn;
        inwards += byColumn * columns.past[i];
      }
      alongY += byRow;
      inwards += byRow * rows.past[j];
    }

    const contrast = g[CONTRAST] + g[LIGHT_X] * x + g[LIGHT_Y] * y;
    const byM = contrast + g[SPREAD] * (1 - 2 * m);
    const byX = ((byM * alongX) / reachX + m * g[LIGHT_X]) * perW;
    const byY = ((byM * alongY) / reachY + m * g[LIGHT_Y]) * perW;
    slope[0] = byX * p;
    slope[1] = byX * q;
    slope[2] = byX;
    slope[3] = byY * p;
    slope[4] = byY * q;
    slope[5] = byY;
    slope[6] = -(byX * x + byY * y) * p;
    slope[7] = -(byX * x + byY * y) * q;
    slope[LOG_BLUR] = -byM * inwards;
    slope[BLACK] = 1;
    slope[CONTRAST] = m;
    slope[SPREAD] = m * (1 - m);
    slope[LIGHT_X] = m * x;
    slope[LIGHT_Y] = m * y;
    return g[BLACK] + m * contrast + g[SPREAD] * m * (1 - m);
  }
}
