/**
 * One of the four edges that leave a chessboard corner. Its place is the centroid of the image's gradient g across it,
 *   Σ H(v) g(p) u B(u / w) = 0,   B(s) = (1 − s²)²,
 * summed over whole pixels p at distance u from the edge and v along it; H fades both ends. Nothing is interpolated,
 * and light that changes along the edge changes only the weights. g is taken along the crossing edge, which hides that one.
 */
import { height, image, width } from './memory';

/** Laid out as src-main/vision/corners/corner.ts reads it, where the fields are explained. */
@unmanaged
export class Edge {
  contrast: f64;
  spread: f64;
  linear: f64;
  quadratic: f64;
  cubic: f64;
  leverage: f64;
  /** A point on the edge, about halfway along the window. */
  x: f64;
  y: f64;
  /** How far that point lies from where the edge was expected, in pixels. */
  moved: f64;
}

function total(lanes: v128): f64 {
  const first = (f32x4.extract_lane(lanes, 0) as f64) + f32x4.extract_lane(lanes, 1);
  return first + f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
}

function fourAt(at: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at)));
}

/** As in src-main/vision/grid/edge.ts, which explains it. */
function stiffnessOf(mass: f64, moment: f64, slope: f64): f64 {
  const offset = min(0.9, abs(moment / mass));
  return max(slope + (4 * mass * offset * offset) / (1 - offset * offset), 0.35 * mass);
}

/**
 * `along` leaves (x, y) on the edge and `bright` runs along the crossing edge to the bright side; both are unit vectors.
 * The window is `length` along the edge and w = `halfWidth` to each side, and at most `maxScans` rows or columns are read.
 */
export function measureEdge(
  edge: Edge,
  x: f64,
  y: f64,
  alongX: f64,
  alongY: f64,
  brightX: f64,
  brightY: f64,
  length: f64,
  halfWidth: f64,
  maxScans: f64,
): bool {
  // m counts scans, along whichever image axis is nearer to the edge, and n runs along a scan, four pixels at a time.
  const flat = abs(alongX) >= abs(alongY);
  const m0 = flat ? x : y;
  const n0 = flat ? y : x;
  const alongM = flat ? alongX : alongY;
  const rise = (flat ? alongY : alongX) / alongM;
  const stride = width;
  const mLast = ((flat ? width : height) - 2) as f64;
  const nLast = ((flat ? height : width) - 2) as f64;
  const cosine = abs(alongM);
  const gain = cosine / (2 * abs(alongX * brightY - alongY * brightX));
  const gainX = f32x4.splat((gain * brightX) as f32);
  const gainY = f32x4.splat((gain * brightY) as f32);
  const span = halfWidth / cosine;
  const extent = alongM * length;
  const step = max(1, ceil(abs(extent) / maxScans));
  const perPixel = 1 / span;
  const lanes = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(perPixel as f32));
  const perFour = f32x4.splat((4 * perPixel) as f32);
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const lowByte = i32x4.splat(255);

  let weights = 0.0;
  let squaredWeights = 0.0;
  let centre = 0.0;
  let masses = zero;
  let moments = zero;
  let firstPowers = zero;
  let spreads = zero;
  let linears = zero;
  let quadratics = zero;
  let cubics = zero;
  const mEnd = min(mLast, max(m0, m0 + extent));
  for (let m = max(1, ceil(min(m0, m0 + extent))); m <= mEnd; m += step) {
    const expected = n0 + (m - m0) * rise;
    const first = ceil(expected - span);
    const last = floor(expected + span);
    if (!(first >= 1 && last <= nLast)) continue;
    const fromMiddle = (2 * (m - m0)) / extent - 1;
    const weight = 1 - fromMiddle * fromMiddle;
    const fading = f32x4.splat(weight as f32);
    let at = image + (flat ? (first as i32) * stride + (m as i32) : (m as i32) * stride + (first as i32));
    let s = f32x4.add(f32x4.splat(((first - expected) * perPixel) as f32), lanes);
    let scanMoments = zero;
    for (let left = (last - first) as i32; left >= 0; left -= 4) {
      let dx: v128;
      let dy: v128;
      if (flat) {
        // A word of each row holds the pixel and its two neighbours.
        let words = v128.load32_zero(at - 1);
        words = v128.load32_lane(at - 1 + stride, words, 1);
        words = v128.load32_lane(at - 1 + 2 * stride, words, 2);
        words = v128.load32_lane(at - 1 + 3 * stride, words, 3);
        const own = v128.and(i32x4.shr_u(words, 8), lowByte);
        const above = i32x4.replace_lane(i32x4.shuffle(own, own, 0, 0, 1, 2), 0, load<u8>(at - stride));
        const below = i32x4.replace_lane(i32x4.shuffle(own, own, 1, 2, 3, 3), 3, load<u8>(at + 4 * stride));
        dx = i32x4.sub(v128.and(i32x4.shr_u(words, 16), lowByte), v128.and(words, lowByte));
        dy = i32x4.sub(below, above);
        at += 4 * stride;
      } else {
        dx = i32x4.sub(fourAt(at + 1), fourAt(at - 1));
        dy = i32x4.sub(fourAt(at + stride), fourAt(at - stride));
        at += 4;
      }
      const g = f32x4.add(f32x4.mul(gainX, f32x4.convert_i32x4_s(dx)), f32x4.mul(gainY, f32x4.convert_i32x4_s(dy)));
      // Lanes past the end of the scan get no weight.
      const bell = f32x4.pmax(zero, f32x4.sub(one, f32x4.mul(s, s)));
      const once = f32x4.mul(f32x4.mul(g, fading), bell);
      const weighted = f32x4.mul(once, bell);
      const turned = f32x4.mul(weighted, s);
      firstPowers = f32x4.add(firstPowers, once);
      masses = f32x4.add(masses, weighted);
      scanMoments = f32x4.add(scanMoments, turned);
      spreads = f32x4.add(spreads, f32x4.mul(turned, s));
      s = f32x4.add(s, perFour);
    }
    weights += weight;
    squaredWeights += weight * weight;
    centre += weight * (m - m0);
    moments = f32x4.add(moments, scanMoments);
    linears = f32x4.add(linears, f32x4.mul(scanMoments, f32x4.splat(fromMiddle as f32)));
    quadratics = f32x4.add(quadratics, f32x4.mul(scanMoments, f32x4.splat((4 - 5 * weight) as f32)));
    cubics = f32x4.add(cubics, f32x4.mul(scanMoments, f32x4.splat((fromMiddle * (4 - 7 * weight)) as f32)));
  }
  const mass = total(masses);
  if (!(mass > 0 && weights > 0.5)) return false;

  const moment = total(moments);
  const stiffness = stiffnessOf(mass, moment, 5 * mass - 4 * total(firstPowers));
  const shift = (moment * halfWidth) / stiffness;
  const m = m0 + centre / weights;
  const n = n0 + (m - m0) * rise + shift / cosine;
  edge.x = flat ? m : n;
  edge.y = flat ? n : m;
  edge.moved = abs(shift);
  edge.contrast = mass / weights;
  edge.spread = (total(spreads) / mass) * halfWidth * halfWidth;
  // s, 5s² − 1 and 7s³ − 3s are orthogonal under H. Each is divided by its RMS under H².
  edge.linear = (halfWidth * total(linears)) / sqrt(squaredWeights / 7);
  edge.quadratic = (halfWidth * total(quadratics)) / sqrt((squaredWeights * 16) / 21);
  edge.cubic = (halfWidth * total(cubics)) / sqrt((squaredWeights * 80) / 231);
  edge.leverage = squaredWeights / (stiffness * stiffness);
  return true;
}
