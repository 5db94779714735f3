import type { Image } from '@shared/camera/image';
import type { Vec2 } from '@shared/geometry/vector';
import type { Saddle } from '@main/vision/corners/saddles';
import { fan } from '@main/vision/dots/outline';
import { greyAt, toFullSize, type Level } from '@main/vision/grid/pixels';

const MARGIN = 5;
const LEAST_RESPONSE = 30;

/** By the 3×3 binomial kernel. */
function smooth({ data: source, width, height }: Image): Image {
  const data = new Uint8Array(source.length);
  let left = 0;
  let middle = 0;
  for (let at = width; at < source.length - width - 1; at++) {
    const right = source[at + 1 - width] + 2 * source[at + 1] + source[at + 1 + width];
    data[at] = (left + 2 * middle + right + 8) >> 4;
    left = middle;
    middle = right;
  }
  return { width, height, channels: 1, data };
}

/** Both the mixed and the plain second differences reach about as far, so that no direction is favoured. */
function curvatures({ data, width }: Image, sign: number): Int32Array {
  const response = new Int32Array(data.length);
  const twoRows = 2 * width;
  for (let at = twoRows; at < data.length - twoRows; at++) {
    const xx = data[at - 2] + data[at + 2] - 2 * data[at];
    const yy = data[at - twoRows] + data[at + twoRows] - 2 * data[at];
    const xy = data[at - width - 1] + data[at + width + 1] - data[at - width + 1] - data[at + width - 1];
    response[at] = sign * (xx * yy - xy * xy);
  }
  return response;
}

function isPeak(response: Int32Array, at: number, width: number): boolean {
  const value = response[at];
  if (value <= response[at - 1] || value < response[at + 1]) return false;
  for (let k = -1; k <= 1; k++) if (value <= response[at - width + k] || value < response[at + width + k]) return false;
  return true;
}

function peaksIn(response: Int32Array, width: number, height: number): number[] {
  const peaks: number[] = [];
  for (let row = MARGIN; row < height - MARGIN; row++) {
    for (let at = row * width + MARGIN, end = (row + 1) * width - MARGIN; at < end; at++) {
      if (response[at] >= LEAST_RESPONSE && isPeak(response, at, width)) peaks.push(at);
    }
  }
  return peaks;
}

const peakOffset = (before: number, peak: number, after: number): number =>
  (after - before) / (2 * (2 * peak - before - after));

/** Calls `visit` with the sub-pixel place and the height of each peak in a smoothed image. */
function forEachPeak(
  image: Image,
  kind: 'spot' | 'saddle',
  visit: (x: number, y: number, response: number) => void,
): void {
  const { width, height } = image;
  const response = curvatures(image, kind === 'spot' ? 1 : -1);
  for (const at of peaksIn(response, width, height)) {
    const x = (at % width) + peakOffset(response[at - 1], response[at], response[at + 1]);
    const y = Math.floor(at / width) + peakOffset(response[at - width], response[at], response[at + width]);
    visit(x, y, response[at]);
  }
}

const RING_SAMPLES = 16;
const RING_RADIUS = 2.6;
const direction = (sample: number): Vec2 => {
  const angle = (2 * Math.PI * sample) / RING_SAMPLES;
  return [Math.cos(angle), Math.sin(angle)];
};
const RING = Array.from({ length: RING_SAMPLES }, (_, sample) => direction(sample));

const HALF_RING = RING_SAMPLES / 2;
const even = new Float64Array(HALF_RING);

function readRing(image: Image, x: number, y: number): Pick<Saddle, 'edges' | 'strength'> | undefined {
  let odd = 0;
  let darkest = Infinity;
  let brightest = 0;
  for (let k = 0; k < HALF_RING; k++) {
    const dx = RING_RADIUS * RING[k][0];
    const dy = RING_RADIUS * RING[k][1];
    const near = greyAt(image, x + dx, y + dy);
    const far = greyAt(image, x - dx, y - dy);
    even[k] = (near + far) / 2;
    odd += Math.abs(near - far) / HALF_RING;
    darkest = Math.min(darkest, even[k]);
    brightest = Math.max(brightest, even[k]);
  }
  const strength = brightest - darkest - 1.5 * odd;
  if (!(strength > 3)) return undefined;
  const middle = (darkest + brightest) / 2;
  let rise = 0;
  let fall = 0;
  let crossings = 0;
  for (let k = 0; k < HALF_RING; k++) {
    const here = even[k] - middle;
    const next = even[(k + 1) % HALF_RING] - middle;
    if (here < 0 === next < 0) continue;
    crossings++;
    if (here < 0) rise = k + here / (here - next);
    else fall = k + here / (here - next);
  }
  if (crossings !== 2) return undefined;
  return { strength, edges: [direction(rise), direction(fall > rise ? fall : fall + HALF_RING)] };
}

export function findSaddles(level: Level): Saddle[] {
  const image = smooth(level.image);
  const saddles: Saddle[] = [];
  forEachPeak(image, 'saddle', (x, y) => {
    const ring = readRing(image, x, y);
    if (ring)
      saddles.push({ x: toFullSize(level, x), y: toFullSize(level, y), edges: ring.edges, strength: ring.strength });
  });
  return saddles;
}

const SPOT_RING = fan(8);
const SPOT_RADIUS = 3;

export function findSpots(level: Level, polarity: number) {
  const image = smooth(level.image);
  const spots: { x: number; y: number; strength: number }[] = [];
  forEachPeak(image, 'spot', (x, y) => {
    const centre = greyAt(image, x, y);
    let strength = Infinity;
    for (let k = 0; k < SPOT_RING.length && strength > 4; k++) {
      strength = Math.min(
        strength,
        polarity * (greyAt(image, x + SPOT_RADIUS * SPOT_RING[k][0], y + SPOT_RADIUS * SPOT_RING[k][1]) - centre),
      );
    }
    if (strength > 4) spots.push({ x: toFullSize(level, x), y: toFullSize(level, y), strength });
  });
  return spots;
}
