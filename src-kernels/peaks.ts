/** Peaks of the Hessian's determinant, Ixx Iyy − Ixy², in the smoothed image: positive on a spot, negative on a saddle. */
import { fan } from './fan';
import { allocate, height, image, REPLY, reserveUpTo, Span, spanOf, width } from './memory';
import { greyAt } from './pixels';

const MARGIN = 5;
const LEAST_RESPONSE = 30;

/** Eight pixels, in 16 bits each. */
function eightAt(at: usize): v128 {
  return v128.load8x8_u(at);
}

function binomialAcross(at: usize): v128 {
  return i16x8.add(i16x8.add(eightAt(at - 1), eightAt(at + 1)), i16x8.shl(eightAt(at), 1));
}

/** By the 3×3 binomial kernel. The outermost pixels mean nothing. */
function smooth(): usize {
  const smoothed = allocate(width * height);
  const eight = i16x8.splat(8);
  for (let at = width, end = width * (height - 1); at < end; at += 8) {
    const from = image + at;
    const outer = i16x8.add(inline.always(binomialAcross(from - width)), inline.always(binomialAcross(from + width)));
    const total = i16x8.add(i16x8.add(outer, i16x8.shl(inline.always(binomialAcross(from)), 1)), eight);
    const levels = i16x8.shr_u(total, 4);
    v128.store64_lane(smoothed + at, i8x16.narrow_i16x8_u(levels, levels), 0);
  }
  return smoothed;
}

/** Both the mixed and the plain second differences reach about as far, so that no direction is favoured. */
function respond(row: usize, sign: i16, response: Span<i32>): void {
  const signs = i16x8.splat(sign);
  const stride = width;
  for (let x = 0; x < stride; x += 8) {
    const at = row + x;
    const twice = i16x8.shl(eightAt(at), 1);
    const xx = i16x8.sub(i16x8.add(eightAt(at - 2), eightAt(at + 2)), twice);
    const yy = i16x8.sub(i16x8.add(eightAt(at - 2 * stride), eightAt(at + 2 * stride)), twice);
    const falling = i16x8.add(eightAt(at - stride - 1), eightAt(at + stride + 1));
    const xy = i16x8.sub(falling, i16x8.add(eightAt(at - stride + 1), eightAt(at + stride - 1)));
    const signedXx = i16x8.mul(xx, signs);
    const signedXy = i16x8.mul(xy, signs);
    const to = response.addressOf(x);
    v128.store(to, i32x4.sub(i32x4.extmul_low_i16x8_s(signedXx, yy), i32x4.extmul_low_i16x8_s(signedXy, xy)));
    v128.store(to, i32x4.sub(i32x4.extmul_high_i16x8_s(signedXx, yy), i32x4.extmul_high_i16x8_s(signedXy, xy)), 16);
  }
}

function highestOfThree(at: usize): v128 {
  return i32x4.max_s(i32x4.max_s(v128.load(at - 4), v128.load(at)), v128.load(at + 4));
}

function peakOffset(before: i32, peak: i32, after: i32): f64 {
  return ((after - before) as f64) / (2 * (2 * peak - before - after));
}

/** Looks at the peak at (x, y). If it is a clue, writes its strength and the rest from `clue[2]` on. */
type Judge = (smoothed: usize, x: f64, y: f64, clue: Span<f64>) => bool;

/** The clues that `judge` accepts, `size` numbers each, from x and y on. REPLY has their count. */
function findClues(sign: i16, size: i32, judge: Judge): Span<f64> {
  REPLY[0] = 0;
  if (min(width, height) <= 2 * MARGIN) return spanOf<f64>(0);
  const smoothed = smooth();
  let above = spanOf<i32>(width);
  let middle = spanOf<i32>(width);
  let below = spanOf<i32>(width);
  const clues = spanOf<f64>(0);
  const floor = i32x4.splat(LEAST_RESPONSE - 1);
  let count = 0;
  respond(smoothed + (MARGIN - 1) * width, sign, middle);
  respond(smoothed + MARGIN * width, sign, below);
  for (let row = MARGIN; row < height - MARGIN; row++) {
    const spare = above;
    above = middle;
    middle = below;
    below = spare;
    respond(smoothed + (row + 1) * width, sign, below);
    reserveUpTo(clues.addressOf((count + width) * size));
    for (let first = MARGIN; first < width - MARGIN; first += 4) {
      const at = middle.addressOf(first);
      const value = v128.load(at);
      if (!v128.any_true(i32x4.gt_s(value, floor))) continue;
      // Of equal neighbours, the first is the peak.
      const before = i32x4.max_s(i32x4.max_s(highestOfThree(above.addressOf(first)), v128.load(at - 4)), floor);
      const after = i32x4.max_s(highestOfThree(below.addressOf(first)), v128.load(at + 4));
      let peaks = i32x4.bitmask(v128.andnot(i32x4.gt_s(value, before), i32x4.gt_s(after, value)));
      for (; peaks !== 0; peaks &= peaks - 1) {
        const column = first + ctz(peaks);
        if (column >= width - MARGIN) break;
        const clue = clues.from(count * size);
        clue[0] = peakOffset(middle[column - 1], middle[column], middle[column + 1]) + column;
        clue[1] = peakOffset(above[column], middle[column], below[column]) + row;
        if (judge(smoothed, clue[0], clue[1], clue)) count++;
      }
    }
  }
  REPLY[0] = count;
  return clues;
}

const HALF_RING = 8;
const SADDLE_RADIUS = 2.6;
const SADDLE_RING = fan(memory.data(32 * HALF_RING, 8), 2 * HALF_RING);
const even = changetype<Span<f64>>(memory.data(8 * HALF_RING, 8));

/** Around a chessboard corner, a ring of samples is dark, bright, dark, bright, and the same after a half turn. */
function judgeSaddle(smoothed: usize, x: f64, y: f64, clue: Span<f64>): bool {
  let odd = 0.0;
  let darkest = Infinity;
  let brightest = 0.0;
  for (let k = 0; k < HALF_RING; k++) {
    const dx = SADDLE_RADIUS * SADDLE_RING[2 * k];
    const dy = SADDLE_RADIUS * SADDLE_RING[2 * k + 1];
    const near = inline.always(greyAt(smoothed, x + dx, y + dy));
    const far = inline.always(greyAt(smoothed, x - dx, y - dy));
    even[k] = (near + far) / 2;
    odd += abs(near - far) / HALF_RING;
    darkest = min(darkest, even[k]);
    brightest = max(brightest, even[k]);
  }
  clue[2] = brightest - darkest - 1.5 * odd;
  if (!(clue[2] > 3)) return false;
  const middle = (darkest + brightest) / 2;
  let rise = 0.0;
  let fall = 0.0;
  let crossings = 0;
  for (let k = 0; k < HALF_RING; k++) {
    const here = even[k] - middle;
    const next = even[(k + 1) % HALF_RING] - middle;
    if (here < 0 === next < 0) continue;
    crossings++;
    if (here < 0) rise = here / (here - next) + k;
    else fall = here / (here - next) + k;
  }
  clue[3] = (Math.PI * rise) / HALF_RING;
  clue[4] = (Math.PI * (fall > rise ? fall : fall + HALF_RING)) / HALF_RING;
  return crossings === 2;
}

/** x, y, strength, and the angles of the two edges. */
export function findSaddles(): Span<f64> {
  return findClues(-1, 5, judgeSaddle);
}

const SPOT_RAYS = 8;
const SPOT_RADIUS = 3.0;
const SPOT_RING = fan(memory.data(16 * SPOT_RAYS, 8), SPOT_RAYS);
let spotPolarity = 1.0;

/** A spot is darker than all of a ring around it, or with a polarity of −1 brighter. */
function judgeSpot(smoothed: usize, x: f64, y: f64, clue: Span<f64>): bool {
  const centre = greyAt(smoothed, x, y);
  let strength = Infinity;
  for (let k = 0; k < SPOT_RAYS && strength > 4; k++) {
    const ring = greyAt(smoothed, x + SPOT_RADIUS * SPOT_RING[2 * k], y + SPOT_RADIUS * SPOT_RING[2 * k + 1]);
    strength = min(strength, spotPolarity * (ring - centre));
  }
  clue[2] = strength;
  return strength > 4;
}

/** x, y and strength. */
export function findSpots(polarity: f64): Span<f64> {
  spotPolarity = polarity;
  return findClues(1, 3, judgeSpot);
}
