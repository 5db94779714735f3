import { allocate, height, image, width } from './memory';

/** Lanes that spread four pixels over four words. Read from memory, because V8 rebuilds a constant at each use. */
const SPREAD = memory.data<u8>([0, 1, 2, 128, 3, 4, 5, 128, 6, 7, 8, 128, 9, 10, 11, 128]);
const WEIGHTS = memory.data<u32>([0x00ff00ff, (29 << 16) | 77, 150, 0x00800080]);

/** (77 R + 150 G + 29 B) / 256, rounded. */
export function greyFromRgb(rgb: usize, grey: usize, pixels: i32): void {
  const spread = v128.load(SPREAD);
  const lowBytes = v128.load32_splat(WEIGHTS);
  const redAndBlue = v128.load32_splat(WEIGHTS, 4);
  const green = v128.load32_splat(WEIGHTS, 8);
  const half = v128.load32_splat(WEIGHTS, 12);
  for (const end = grey + pixels; grey < end; grey += 8, rgb += 24) {
    const first = i8x16.swizzle(v128.load(rgb), spread);
    const second = i8x16.swizzle(v128.load(rgb, 12), spread);
    const sums = i16x8.narrow_i32x4_u(
      i32x4.add(i32x4.dot_i16x8_s(v128.and(first, lowBytes), redAndBlue), i16x8.mul(i16x8.shr_u(first, 8), green)),
      i32x4.add(i32x4.dot_i16x8_s(v128.and(second, lowBytes), redAndBlue), i16x8.mul(i16x8.shr_u(second, 8), green)),
    );
    const levels = i16x8.shr_u(i16x8.add(sums, half), 8);
    v128.store64_lane(grey, i8x16.narrow_i16x8_u(levels, levels), 0);
  }
}

/** The rounded mean of each 2×2 block of the image. */
export function halve(): usize {
  const columns = width >> 1;
  const halved = allocate(columns * (height >> 1));
  const two = i16x8.splat(2);
  for (let row = 0; row < height >> 1; row++) {
    let from = image + 2 * row * width;
    for (let to = halved + row * columns, end = to + columns; to < end; to += 8, from += 16) {
      const upper = i16x8.extadd_pairwise_i8x16_u(v128.load(from));
      const lower = i16x8.extadd_pairwise_i8x16_u(v128.load(from + width));
      const means = i16x8.shr_u(i16x8.add(i16x8.add(upper, lower), two), 2);
      v128.store64_lane(to, i8x16.narrow_i16x8_u(means, means), 0);
    }
  }
  return halved;
}

/** Bilinear, in pixels of the held image's size. NaN outside them. */
export function greyAt(pixels: usize, x: f64, y: f64): f64 {
  if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) return NaN;
  const column = x as i32;
  const row = y as i32;
  const above = pixels + row * width + column;
  const below = above + width;
  const upperLeft = load<u8>(above) as f64;
  const lowerLeft = load<u8>(below) as f64;
  const upper = upperLeft + (x - column) * ((load<u8>(above, 1) as f64) - upperLeft);
  const lower = lowerLeft + (x - column) * ((load<u8>(below, 1) as f64) - lowerLeft);
  return upper + (y - row) * (lower - upper);
}
