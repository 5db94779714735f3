import type { Image } from '@shared/camera/image';
import { mean, median } from '@shared/geometry/statistics';
import type { Dot } from '@main/vision/dots/dot';
import { fan, harmonic, movedFrame } from '@main/vision/dots/outline';
import { length2, type Frame } from '@main/vision/grid/lattice';
import { greyAt, greyInFrame } from '@main/vision/grid/pixels';

const RAYS = fan(12);
const SAMPLES = 20;
/** A larger origin dot reaches past half a step. */
const SAMPLE_STEP = 0.7 / SAMPLES;
const LEAST_CONTRAST = 8;
/** The most that each harmonic may be of the radius: an oval, a triangle, a square. */
const MOST_DEFORMATION = [
  [2, 0.18],
  [3, 0.1],
  [4, 0.1],
];

const profiles = RAYS.map(() => new Float64Array(SAMPLES + 1));

/** Fills the profiles with the rise from the centre, and gives the typical highest rise. */
function scan(grey: Image, frame: Frame, polarity: number): number {
  const inside = greyAt(grey, frame.x, frame.y);
  const peaks = RAYS.map(([s, t], ray) => {
    let peak = 0;
    for (let k = 1; k <= SAMPLES; k++) {
      const rise = polarity * (greyInFrame(grey, frame, s * k * SAMPLE_STEP, t * k * SAMPLE_STEP) - inside);
      profiles[ray][k] = rise;
      if (rise > peak) peak = rise;
    }
    return peak;
  });
  return median(peaks);
}

function radiiAt(rise: number): number[] {
  return profiles.map((profile) => {
    let k = 1;
    while (k < SAMPLES && profile[k] <= rise) k++;
    return profile[k] > rise ? SAMPLE_STEP * (k - (profile[k] - rise) / (profile[k] - profile[k - 1])) : NaN;
  });
}

/** `polarity` is 1 for dark dots and −1 for bright. Undefined unless a round dot covers the frame's origin. */
export function findDot(grey: Image, i: number, j: number, start: Frame, polarity: number): Dot | undefined {
  let frame = start;
  for (let iteration = 0; iteration < 3; iteration++) {
    const contrast = scan(grey, frame, polarity);
    const radii = radiiAt(contrast / 2);
    const radius = mean(radii);
    if (!(contrast > LEAST_CONTRAST && radius > 0)) return undefined;
    const offset = harmonic(radii, 1);
    frame = movedFrame(frame, offset);
    if (length2(offset) > 0.15 * radius) continue;
    if (MOST_DEFORMATION.some(([order, most]) => length2(harmonic(radii, order)) > most * radius)) return undefined;
    const blur = radius - median(radiiAt(contrast / 4));
    return { i, j, x: frame.x, y: frame.y, radius, contrast: polarity * contrast, blur };
  }
  return undefined;
}
