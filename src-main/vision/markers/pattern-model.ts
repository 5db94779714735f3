/**
 * The grey of a pixel that looks at a known pattern of cells.
 *   (x, y) = H⁻¹ (p, q)                 the pixel's place on the pattern, in cells from its centre
 *   m = the pattern there, white as 1, under a near-Gaussian blur of deviation σ pixels
 *       (on a tilted pattern the blur is skewed, by a correlation ρ that enters to first order)
 *   grey = black + m (contrast + lightX x + lightY y) + spread · m (1 − m)
 * `spread` moves every edge towards the ink or the paper, as gamma, overexposure and bleeding ink do. A fit to the
 * outline alone would read that as a change of size, and so of distance.
 */
import type { Matrix } from '@shared/geometry/matrix';
import { kernels } from '@main/vision/kernels/kernels';

/** A square of cells on white paper: row by row, with white as 1. */
export interface Pattern {
  readonly side: number;
  readonly cells: Uint8Array;
  /** Black squares touch its corners from outside. */
  readonly hasCornerSquares?: boolean;
}

/**
 * Samples are packed, with these numbers each:
 *   p, q             a pixel, without lens distortion and about the middle of the pattern
 *   grey
 *   cellsX, cellsY   how many cells a step of one pixel crosses at most, along each of the pattern's axes
 *   skew             the cosine between those two steps, which is the blur's ρ
 */
export const [P, Q, GREY, CELLS_X, CELLS_Y, SKEW, SAMPLE_SIZE] = [0, 1, 2, 3, 4, 5, 6];

export interface EdgeSamples {
  readonly samples: Float64Array;
  /** For each edge, how many samples it and those before it have. */
  readonly ends: Int32Array;
}

/** For residuals r with weights w. */
export interface NormalEquations {
  /** Σ w JᵀJ */
  readonly information: Matrix;
  /** Σ w r J, one edge after another. */
  readonly scores: Float64Array;
  /** Σ r² */
  readonly squares: number;
}

/** The first eight parameters are H⁻¹, row by row, whose last entry is 1. The last three are spread, lightX and lightY. */
export const [LOG_BLUR, BLACK, CONTRAST, PARAMETERS] = [8, 9, 10, 14];

const MARGIN = 1;
/** The triweight kernel (1 − t²)³ ends at three standard deviations. */
export const REACH = 3;

/** The share of the kernel that lies beyond t ≥ −1. */
export function tail(t: number): number {
  const square = t * t;
  return t < 1 ? 0.5 - (t * (35 + square * (-35 + square * (21 - 5 * square)))) / 32 : 0;
}

export class PatternModel {
  readonly side: number;
  private readonly stride: number;
  private readonly padded: Uint8Array;

  constructor({ side, cells, hasCornerSquares }: Pattern) {
    this.side = side;
    this.stride = side + 2 * MARGIN;
    this.padded = new Uint8Array(this.stride ** 2).fill(1);
    const last = this.stride - 1;
    if (hasCornerSquares)
      for (const at of [0, last, last * this.stride, last * this.stride + last]) this.padded[at] = 0;
    for (let y = 0; y < side; y++) {
      this.padded.set(cells.subarray(y * side, (y + 1) * side), (y + MARGIN) * this.stride + MARGIN);
    }
  }

  /** Also for the paper just outside the pattern. */
  cell(column: number, row: number): number {
    return this.padded[(row + MARGIN) * this.stride + column + MARGIN];
  }

  greys(parameters: Float64Array, samples: Float64Array): Float64Array {
    const own = kernels();
    const count = samples.length / SAMPLE_SIZE;
    const address = own.call.predictPattern(
      own.copyOf(this.padded),
      this.stride,
      own.copyOf(parameters),
      own.copyOf(samples),
      count,
    );
    return own.doubles(address, count).slice();
  }

  /** With Cauchy weights, which halve at a residual of `outlier` grey levels. */
  linearise(parameters: Float64Array, { samples, ends }: EdgeSamples, outlier: number): NormalEquations {
    const own = kernels();
    const [cells, ...inputs] = [this.padded, parameters, samples, ends].map((array) => own.copyOf(array));
    const address = own.call.linearisePattern(cells, this.stride, ...inputs, ends.length, outlier);
    const sums = own.doubles(address, 1 + PARAMETERS * (PARAMETERS + ends.length)).slice();
    const firstScore = 1 + PARAMETERS ** 2;
    return {
      squares: sums[0],
      information: { rows: PARAMETERS, cols: PARAMETERS, data: sums.subarray(1, firstScore) },
      scores: sums.subarray(firstScore),
    };
  }
}
