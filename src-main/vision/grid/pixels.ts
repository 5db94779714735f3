import type { Image } from '@shared/camera/image';
import { clamp } from '@shared/geometry/units';
import { kernels, kernelsOn } from '@main/vision/kernels/kernels';
import type { Frame } from './lattice';

/** Bilinear, on a grey image. NaN outside it. */
export function greyAt({ data, width, height }: Image, x: number, y: number): number {
  if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) return NaN;
  const column = x | 0;
  const row = y | 0;
  const at = row * width + column;
  const upper = data[at] + (x - column) * (data[at + 1] - data[at]);
  const lower = data[at + width] + (x - column) * (data[at + width + 1] - data[at + width]);
  return upper + (y - row) * (lower - upper);
}

/** At the point (s, t) steps from the frame's origin. */
export function greyInFrame(grey: Image, { x, y, a, b, tilt }: Frame, s: number, t: number): number {
  const w = 1 + tilt[0] * s + tilt[1] * t;
  return greyAt(grey, x + (a[0] * s + b[0] * t) / w, y + (a[1] * s + b[1] * t) / w);
}

/** So few that they are still in the cache when they are converted. */
const PIXELS_AT_ONCE = 8192;

/** As `toGrey`, several times faster. `into` has a byte for each pixel. */
export function greyOf({ width, height, channels, data }: Image, into?: Uint8Array): Image {
  if (channels === 1) return { width, height, channels, data };
  const pixels = width * height;
  const own = kernels();
  const grey = own.call.holdImage(width, height);
  const rgb = own.call.allocate(3 * PIXELS_AT_ONCE);
  const part = own.bytes(rgb);
  for (let first = 0; first < pixels; first += PIXELS_AT_ONCE) {
    const count = Math.min(PIXELS_AT_ONCE, pixels - first);
    part.set(data.subarray(3 * first, 3 * (first + count)));
    own.call.greyFromRgb(rgb, grey + first, count);
  }
  into?.set(own.bytes(grey, pixels));
  return (own.held = { width, height, channels: 1, data: into ?? own.bytes(grey, pixels).slice() });
}

function halve(grey: Image): Image {
  const width = grey.width >> 1;
  const height = grey.height >> 1;
  const own = kernelsOn(grey);
  return { width, height, channels: 1, data: own.bytes(own.call.halve(), width * height).slice() };
}

/** A grey image made smaller by a whole `factor`. */
export interface Level {
  readonly image: Image;
  readonly factor: number;
}

export const toFullSize = ({ factor }: Level, coordinate: number): number => (coordinate + 0.5) * factor - 0.5;

/** From the coarsest, which is the cheapest to search and at least `leastSide` across, to the image itself. */
export function pyramid(grey: Image, leastSide = 100): Level[] {
  const levels = [{ image: grey, factor: 1 }];
  while (Math.min(levels[0].image.width, levels[0].image.height) >= 2 * leastSide) {
    levels.unshift({ image: halve(levels[0].image), factor: 2 * levels[0].factor });
  }
  return levels;
}

export interface Crop {
  readonly image: Image;
  readonly left: number;
  readonly top: number;
}

/** The part of a grey image within `reach` of a pixel along each axis. */
export function cropAround(grey: Image, x: number, y: number, reach: number): Crop {
  const [left, right] = [x - reach, x + reach].map((edge) => clamp(Math.round(edge), 0, grey.width));
  const [top, bottom] = [y - reach, y + reach].map((edge) => clamp(Math.round(edge), 0, grey.height));
  const width = right - left;
  const height = bottom - top;
  const data = new Uint8Array(width * height);
  for (let row = 0, at = top * grey.width + left; row < height; row++, at += grey.width) {
    data.set(grey.data.subarray(at, at + width), row * width);
  }
  return { image: { width, height, channels: 1, data }, left, top };
}

export function negativeOf(grey: Image): Image {
  const data = new Uint8Array(grey.data);
  const words = new Int32Array(data.buffer, 0, data.length >> 2);
  for (let at = 0; at < words.length; at++) words[at] = ~words[at];
  for (let at = 4 * words.length; at < data.length; at++) data[at] = 255 - data[at];
  return { ...grey, data };
}
