/** The model of src-main/vision/markers/pattern-model.ts, which gives its equations and its layout. */
import { Span, spanOf } from './memory';

const LOG_BLUR = 8;
const BLACK = 9;
const CONTRAST = 10;
const SPREAD = 11;
const LIGHT_X = 12;
const LIGHT_Y = 13;
const PARAMETERS = 14;
/** The triweight kernel (1 − t²)³ ends at three standard deviations. */
const REACH = 3.0;

@unmanaged
class Sample {
  p: f64;
  q: f64;
  grey: f64;
  cellsX: f64;
  cellsY: f64;
  skew: f64;
}

/** A line between cells that a pixel's blur reaches. */
@unmanaged
class Line {
  /** How far the pixel is past it, in units of the blur's reach. */
  past: f64;
  /** The share of the blur past it, and its first and second derivatives by `past`. */
  share: f64;
  kernel: f64;
  bend: f64;
}

function itemAt<T>(list: usize, index: i32): T {
  return changetype<T>(list + index * offsetof<T>());
}

/** ∂grey/∂parameters at the last sample. */
const slope = changetype<Span<f64>>(memory.data(PARAMETERS * sizeof<f64>(), 16));

let cells = changetype<Span<u8>>(0);
let stride = 0;
let g = changetype<Span<f64>>(0);
let reach = 0.0;
let columns: usize = 0;
let rows: usize = 0;

function use(padded: Span<u8>, across: i32, parameters: Span<f64>): void {
  cells = padded;
  stride = across;
  g = parameters;
  reach = REACH * Math.exp(parameters[LOG_BLUR]);
  columns = spanOf<f64>(4 * across).addressOf(0);
  rows = spanOf<f64>(4 * across).addressOf(0);
}

function cellAt(place: f64): i32 {
  return place > 0 ? (place < stride - 1 ? (place as i32) : stride - 1) : 0;
}

function fillLines(lines: usize, count: i32, pastFirst: f64, perReach: f64): void {
  for (let i = 0; i < count; i++) {
    const line = itemAt<Line>(lines, i);
    const t = (pastFirst - i) * perReach;
    const square = t * t;
    const rest = 1 - square;
    line.past = t;
    line.share = 0.5 + (t * (35 + square * (-35 + square * (21 - 5 * square)))) / 32;
    line.kernel = (35.0 / 32) * rest * rest * rest;
    line.bend = (-105.0 / 16) * t * rest * rest;
  }
}

function greyOf(sample: Sample): f64 {
  const p = sample.p;
  const q = sample.q;
  const perW = 1 / (g[6] * p + g[7] * q + 1);
  const x = (g[0] * p + g[1] * q + g[2]) * perW;
  const y = (g[3] * p + g[4] * q + g[5]) * perW;
  const reachX = reach * sample.cellsX;
  const reachY = reach * sample.cellsY;
  const perReachX = 1 / reachX;
  const perReachY = 1 / reachY;
  const atX = x + 0.5 * stride;
  const atY = y + 0.5 * stride;
  const firstColumn = inline.always(cellAt(atX - reachX));
  const firstRow = inline.always(cellAt(atY - reachY));
  const columnCount = inline.always(cellAt(atX + reachX)) - firstColumn;
  const rowCount = inline.always(cellAt(atY + reachY)) - firstRow;
  inline.always(fillLines(columns, columnCount, atX - firstColumn - 1, perReachX));
  inline.always(fillLines(rows, rowCount, atY - firstRow - 1, perReachY));

  // m is the first cell reached, plus a blurred step at each line and a blurred corner where two lines cross.
  const correlation = sample.skew * (1 / (REACH * REACH));
  let upper = cells.from(firstRow * stride + firstColumn);
  let m = upper[0] as f64;
  let alongX = 0.0;
  let alongY = 0.0;
  let inwards = 0.0;
  for (let i = 0; i < columnCount; i++) {
    const column = itemAt<Line>(columns, i);
    const step = ((upper[i + 1] as i32) - upper[i]) as f64;
    m += step * column.share;
    alongX += step * column.kernel;
    inwards += step * column.kernel * column.past;
  }
  for (let j = 0; j < rowCount; j++) {
    const row = itemAt<Line>(rows, j);
    const lower = upper.from(stride);
    const step = ((lower[0] as i32) - upper[0]) as f64;
    m += step * row.share;
    let byRow = step * row.kernel;
    for (let i = 0; i < columnCount; i++) {
      const corner = ((lower[i + 1] as i32) - lower[i] - upper[i + 1] + upper[i]) as f64;
      if (corner === 0) continue;
      const column = itemAt<Line>(columns, i);
      m += corner * (column.share * row.share + correlation * column.kernel * row.kernel);
      const byColumn = corner * (column.kernel * row.share + correlation * column.bend * row.kernel);
      byRow += corner * (column.share * row.kernel + correlation * column.kernel * row.bend);
      alongX += byColumn;
      inwards += byColumn * column.past;
    }
    alongY += byRow;
    inwards += byRow * row.past;
    upper = lower;
  }

  const contrast = g[CONTRAST] + g[LIGHT_X] * x + g[LIGHT_Y] * y;
  const byM = contrast + g[SPREAD] * (1 - 2 * m);
  const byX = (byM * alongX * perReachX + m * g[LIGHT_X]) * perW;
  const byY = (byM * alongY * perReachY + m * g[LIGHT_Y]) * perW;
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

/** The grey that the model gives each sample. */
export function predictPattern(
  padded: Span<u8>,
  across: i32,
  parameters: Span<f64>,
  samples: usize,
  count: i32,
): Span<f64> {
  use(padded, across, parameters);
  const greys = spanOf<f64>(count);
  for (let k = 0; k < count; k++) greys[k] = greyOf(itemAt<Sample>(samples, k));
  return greys;
}

/** Σ a b, over a `count` that divides by four. */
function dot(a: Span<f64>, b: Span<f64>, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  for (let k = 0; k < count; k += 4) {
    even = f64x2.add(even, f64x2.mul(v128.load(a.addressOf(k)), v128.load(b.addressOf(k))));
    odd = f64x2.add(odd, f64x2.mul(v128.load(a.addressOf(k), 16), v128.load(b.addressOf(k), 16)));
  }
  const total = f64x2.add(even, odd);
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/**
 * With Cauchy weights w that halve at a residual r of `outlier`: Σ r², then Σ w JᵀJ, then Σ w r J for each edge.
 * An edge's samples stop before its entry in `ends`.
 */
export function linearisePattern(
  padded: Span<u8>,
  across: i32,
  parameters: Span<f64>,
  samples: usize,
  ends: Span<i32>,
  edges: i32,
  outlier: f64,
): Span<f64> {
  use(padded, across, parameters);
  const size = 1 + PARAMETERS * (PARAMETERS + edges);
  const result = spanOf<f64>(size);
  // √w J, a parameter to a row, filled up with zeros.
  const length = edges > 0 ? (ends[edges - 1] + 3) & ~3 : 0;
  const scaled = spanOf<f64>(PARAMETERS * length);
  memory.fill(result.addressOf(0), 0, size * sizeof<f64>());
  const perOutlier = 1 / (outlier * outlier);
  let k = 0;
  for (let edge = 0; edge < edges; edge++) {
    const score = result.from(1 + PARAMETERS * (PARAMETERS + edge));
    for (; k < ends[edge]; k++) {
      const sample = itemAt<Sample>(samples, k);
      const residual = sample.grey - greyOf(sample);
      const weight = 1 / (1 + residual * residual * perOutlier);
      const root = sqrt(weight);
      for (let i = 0; i < PARAMETERS; i++) {
        score[i] += weight * residual * slope[i];
        scaled[i * length + k] = root * slope[i];
      }
      result[0] += residual * residual;
    }
  }
  for (; k < length; k++) for (let i = 0; i < PARAMETERS; i++) scaled[i * length + k] = 0;
  const information = result.from(1);
  for (let i = 0; i < PARAMETERS; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = dot(scaled.from(i * length), scaled.from(j * length), length);
      information[i * PARAMETERS + j] = entry;
      information[j * PARAMETERS + i] = entry;
    }
  }
  return result;
}
