/** A dot, roughly: rays leave its centre through the lattice's local homography, and each finds the edge. */
import { fan } from './fan';
import { image, REPLY, Span } from './memory';
import { greyAt } from './pixels';

const RAYS = 12;
const DIRECTIONS = fan(memory.data(16 * RAYS, 8), RAYS);
const SAMPLES = 20;
/** A larger origin dot reaches past half a step. */
const SAMPLE_STEP = 0.7 / SAMPLES;
const LEAST_CONTRAST = 8.0;

/** For each ray, the rise from the centre at each sample. The first is the centre's own. */
const profiles = changetype<Span<f64>>(memory.data(8 * RAYS * (SAMPLES + 1), 8));
/** One number for each ray. */
const byRay = changetype<Span<f64>>(memory.data(8 * RAYS, 8));

/** Sorts them, with NaN last. */
function medianOfRays(): f64 {
  for (let next = 1; next < RAYS; next++) {
    const value = byRay[next];
    let at = next;
    for (; at > 0 && (isNaN(byRay[at - 1]) || byRay[at - 1] > value); at--) byRay[at] = byRay[at - 1];
    byRay[at] = value;
  }
  return (byRay[RAYS / 2 - 1] + byRay[RAYS / 2]) / 2;
}

/** Leaves the radius of each ray in `byRay`, and gives their mean. */
function radiiAt(rise: f64): f64 {
  let total = 0.0;
  for (let ray = 0; ray < RAYS; ray++) {
    const profile = profiles.from(ray * (SAMPLES + 1));
    let k = 1;
    while (k < SAMPLES && profile[k] <= rise) k++;
    const beyond = (profile[k] - rise) / (profile[k] - profile[k - 1]);
    byRay[ray] = profile[k] > rise ? SAMPLE_STEP * ((k as f64) - beyond) : NaN;
    total += byRay[ray];
  }
  return total / RAYS;
}

/** The amplitude of cos(order θ) in the radii, or with an `axis` of 1 of the sine. */
function harmonic(order: i32, axis: i32): f64 {
  let total = 0.0;
  for (let ray = 0; ray < RAYS; ray++) total += byRay[ray] * DIRECTIONS[2 * ((order * ray) % RAYS) + axis];
  return (2 * total) / RAYS;
}

function deformation(order: i32): f64 {
  return Math.hypot(harmonic(order, 0), harmonic(order, 1));
}

/** Whether a round dot covers the frame's origin. REPLY has its centre, radius, contrast and blur. */
export function findDot(
  x: f64,
  y: f64,
  ax: f64,
  ay: f64,
  bx: f64,
  by: f64,
  tiltS: f64,
  tiltT: f64,
  polarity: f64,
): bool {
  for (let iteration = 0; iteration < 3; iteration++) {
    const inside = greyAt(image, x, y);
    for (let ray = 0; ray < RAYS; ray++) {
      const s = SAMPLE_STEP * DIRECTIONS[2 * ray];
      const t = SAMPLE_STEP * DIRECTIONS[2 * ray + 1];
      let peak = 0.0;
      for (let k = 1; k <= SAMPLES; k++) {
        const out = (k as f64) / (1 + (tiltS * s + tiltT * t) * k);
        const level = inline.always(greyAt(image, x + (ax * s + bx * t) * out, y + (ay * s + by * t) * out));
        const rise = polarity * (level - inside);
        profiles[ray * (SAMPLES + 1) + k] = rise;
        if (rise > peak) peak = rise;
      }
      byRay[ray] = peak;
    }
    const contrast = medianOfRays();
    const radius = radiiAt(contrast / 2);
    if (!(contrast > LEAST_CONTRAST && radius > 0)) return false;
    const s = harmonic(1, 0);
    const t = harmonic(1, 1);
    const w = 1 + tiltS * s + tiltT * t;
    x += (ax * s + bx * t) / w;
    y += (ay * s + by * t) / w;
    if (deformation(1) > 0.15 * radius) continue;
    // An oval, a triangle, a square.
    if (deformation(2) > 0.18 * radius || deformation(3) > 0.1 * radius || deformation(4) > 0.1 * radius) return false;
    radiiAt(contrast / 4);
    REPLY[0] = x;
    REPLY[1] = y;
    REPLY[2] = radius;
    REPLY[3] = polarity * contrast;
    REPLY[4] = radius - medianOfRays();
    return true;
  }
  return false;
}
