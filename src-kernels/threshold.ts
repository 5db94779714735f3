/** Ink and paper, told apart by the darkest and lightest pixels nearby. Flat areas count as paper. */
import { allocate, height, image, Span, spanOf, width } from './memory';

const TILE = 8;

let columns = 0;
let rows = 0;
/** For each tile, over itself and the eight around it. */
let darkest: usize = 0;
let lightest: usize = 0;
/** A smaller difference between the two is only noise. */
let leastContrast = 0.0;

/** Half the pixels, like the black squares of a chessboard, are enough to meet every line of ink. */
function tileExtremes(): void {
  const even = i16x8.splat(0x00ff);
  const odd = v128.not(even);
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let row = 0; row < rows; row++) {
    const bottom = min(height, (row + 1) * TILE);
    // Two tiles at a time.
    for (let column = 0; column < columns; column += 2) {
      const inside = i8x16.lt_s(lanes, i8x16.splat(min(16, width - column * TILE) as i8));
      let low = i8x16.splat(-1);
      let high = i8x16.splat(0);
      for (let y = row * TILE; y < bottom; y++) {
        const pixels = v128.load(image + y * width + column * TILE);
        const counted = v128.and(y & 1 ? odd : even, inside);
        low = i8x16.min_u(low, v128.or(pixels, v128.not(counted)));
        high = i8x16.max_u(high, v128.and(pixels, counted));
      }
      for (let bits = 32; bits >= 8; bits >>= 1) {
        low = i8x16.min_u(low, i64x2.shr_u(low, bits));
        high = i8x16.max_u(high, i64x2.shr_u(high, bits));
      }
      high = i8x16.max_u(low, high);
      const tile = row * columns + column;
      v128.store8_lane(darkest + tile, low, 0);
      v128.store8_lane(darkest + tile + 1, low, 8);
      v128.store8_lane(lightest + tile, high, 0);
      v128.store8_lane(lightest + tile + 1, high, 8);
    }
  }
}

function rangeOfRank(counts: Span<i32>, rank: i32): f64 {
  let range = 0;
  for (; rank >= counts[range]; range++) rank -= counts[range];
  return range;
}

/** The lower quartile of the ranges within every seventh tile. */
function quietRange(): f64 {
  const counts = spanOf<i32>(256);
  memory.fill(counts.addressOf(0), 0, 256 * sizeof<i32>());
  let last = -1;
  for (let tile = 0; tile < columns * rows; tile += 7, last++) {
    counts[(load<u8>(lightest + tile) as i32) - load<u8>(darkest + tile)] += 1;
  }
  const below = rangeOfRank(counts, last >> 2);
  return below + ((rangeOfRank(counts, (last + 3) >> 2) - below) * (last & 3)) / 4;
}

function extremeOf(one: v128, other: v128, isLightest: bool): v128 {
  return isLightest ? i8x16.max_u(one, other) : i8x16.min_u(one, other);
}

/** Each tile's extreme, taken over the eight around it too. */
function widened(own: usize, isLightest: bool): usize {
  const wide = allocate(columns * rows);
  const line = allocate(columns + 2) + 1;
  for (let row = 0; row < rows; row++) {
    const above = own + max(0, row - 1) * columns;
    const below = own + min(rows - 1, row + 1) * columns;
    for (let x = 0; x < columns; x += 16) {
      const outer = extremeOf(v128.load(above + x), v128.load(below + x), isLightest);
      v128.store(line + x, extremeOf(outer, v128.load(own + row * columns + x), isLightest));
    }
    store<u8>(line - 1, load<u8>(line));
    store<u8>(line + columns, load<u8>(line + columns - 1));
    for (let x = 0; x < columns; x += 16) {
      const outer = extremeOf(v128.load(line + x - 1), v128.load(line + x + 1), isLightest);
      v128.store(wide + row * columns + x, extremeOf(outer, v128.load(line + x), isLightest));
    }
  }
  return wide;
}

/** Comes before `inkMask`. */
export function findLocalExtremes(): void {
  columns = (width + TILE - 1) / TILE;
  rows = (height + TILE - 1) / TILE;
  darkest = allocate(columns * rows);
  lightest = allocate(columns * rows);
  tileExtremes();
  leastContrast = min(max(2 * quietRange(), 10), 40);
  darkest = widened(darkest, false);
  lightest = widened(lightest, true);
}

/** Set where a pixel is less than `fraction` of the way from the darkest nearby to the lightest. */
export function inkMask(fraction: f64): usize {
  const mask = allocate(width * height);
  const thresholds = allocate(columns * TILE);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const dark = load<u8>(darkest + row * columns + column) as f64;
      const contrast = (load<u8>(lightest + row * columns + column) as f64) - dark;
      const threshold = contrast < leastContrast ? 0 : (ceil(dark + fraction * contrast) as i32);
      v128.store64_lane(thresholds + column * TILE, i8x16.splat(threshold as i8), 0);
    }
    for (let y = row * TILE, bottom = min(height, y + TILE); y < bottom; y++) {
      for (let x = 0, at = y * width; x < width; x += 16, at += 16) {
        v128.store(mask + at, i8x16.lt_u(v128.load(image + at), v128.load(thresholds + x)));
      }
    }
  }
  return mask;
}
