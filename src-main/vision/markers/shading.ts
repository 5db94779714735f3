/**
 * Glare and the edges of shadows, which vary too fast for the fit's own plane of light. Around each corner of a
 * cell, a line   seen = offset + gain · expected   is fitted, and undone in the pixels nearby.
 */
import { clamp } from '@shared/geometry/units';
import { GREY, SAMPLE_SIZE } from './pattern-model';

/** Gives samples the greys that they would have had in even light. `places` has x and y of each, in cells from the centre. */
export type Relight = (samples: Float64Array, places: Float64Array) => void;

/** Corners further away count this much less for each step, and decide only where nothing is nearer. */
const FALL_OFF = 0.03;
const LEAST_GAIN = 0.15;

/** The sums of 1, expected, seen, expected² and expected · seen. */
const MOMENTS = 5;

const corners = new Int32Array(4);
const weights = new Float64Array(4);

/** Fills in the four corners around the k-th place, and their bilinear weights. */
function findCornersAround(places: Float64Array, k: number, side: number): void {
  const x = clamp(places[2 * k] + side / 2, 0, side - 1e-9);
  const y = clamp(places[2 * k + 1] + side / 2, 0, side - 1e-9);
  const right = x - (x | 0);
  const down = y - (y | 0);
  for (let c = 0; c < 4; c++) {
    corners[c] = ((y | 0) + (c >> 1)) * (side + 1) + (x | 0) + (c & 1);
    weights[c] = (c & 1 ? right : 1 - right) * (c >> 1 ? down : 1 - down);
  }
}

function momentsOf(samples: Float64Array, places: Float64Array, expected: Float64Array, side: number): Float64Array {
  const moments = new Float64Array((side + 1) ** 2 * MOMENTS);
  for (let k = 0; k < expected.length; k++) {
    const seen = samples[k * SAMPLE_SIZE + GREY];
    findCornersAround(places, k, side);
    for (let c = 0; c < 4; c++) {
      const at = corners[c] * MOMENTS;
      moments[at] += weights[c];
      moments[at + 1] += weights[c] * expected[k];
      moments[at + 2] += weights[c] * seen;
      moments[at + 3] += weights[c] * expected[k] * expected[k];
      moments[at + 4] += weights[c] * expected[k] * seen;
    }
  }
  return moments;
}

const WEIGHT_BY_STEPS = [0, 1, 2, 3, 4].map((steps) => FALL_OFF ** steps);

function lineAt(moments: Float64Array, column: number, row: number, side: number): { gain: number; offset: number } {
  const pooled = [0, 0, 0, 0, 0];
  for (let y = Math.max(0, row - 2); y <= Math.min(side, row + 2); y++) {
    for (let x = Math.max(0, column - 2); x <= Math.min(side, column + 2); x++) {
      const weight = WEIGHT_BY_STEPS[Math.abs(x - column) + Math.abs(y - row)];
      for (let k = 0; k < MOMENTS; k++) pooled[k] += weight * moments[(y * (side + 1) + x) * MOMENTS + k];
    }
  }
  const { 1: expected, 2: seen, 3: squared, 4: product } = pooled.map((total) => total / pooled[0]);
  const gain = Math.max(LEAST_GAIN, (product - expected * seen) / (squared - expected * expected));
  return Number.isFinite(gain) ? { gain, offset: seen - gain * expected } : { gain: 1, offset: 0 };
}

/** From samples, their places, and the greys that were `expected` of them. */
export function fitShading(samples: Float64Array, places: Float64Array, expected: Float64Array, side: number): Relight {
  const span = side + 1;
  const moments = momentsOf(samples, places, expected, side);
  const lines = Array.from({ length: span * span }, (_, at) => lineAt(moments, at % span, Math.floor(at / span), side));
  return (relit, at) => {
    for (let k = 0; 2 * k < at.length; k++) {
      findCornersAround(at, k, side);
      let gain = 0;
      let offset = 0;
      for (let c = 0; c < 4; c++) {
        gain += weights[c] * lines[corners[c]].gain;
        offset += weights[c] * lines[corners[c]].offset;
      }
      relit[k * SAMPLE_SIZE + GREY] = (relit[k * SAMPLE_SIZE + GREY] - offset) / gain;
    }
  };
}
