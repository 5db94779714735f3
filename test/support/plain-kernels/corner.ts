import type { Image } from '@shared/camera/image';
import type { Vec2, Vec3 } from '@shared/geometry/vector';
import type { Corner, CornerSearch } from '@main/vision/corners/corner';
import { stiffnessOf } from '@main/vision/grid/edge';
import { cross2, length2, type Frame } from '@main/vision/grid/lattice';

interface EdgeWindow {
  length: number;
  halfWidth: number;
  maxScans: number;
}

interface CornerEdge {
  x: number;
  y: number;
  moved: number;
  contrast: number;
  spread: number;
  winding: Vec3;
  leverage: number;
}

/** For s, 5s² − 1 and 7s³ − 3s, which are orthogonal under H: their RMS under H². */
const WINDING_NORMS = [1 / 7, 16 / 21, 80 / 231].map(Math.sqrt);

/** `along` leaves (x, y) on the edge and `bright` runs along the crossing edge to the bright side; both are unit vectors. */
function measureEdge(
  { data, width, height }: Image,
  x: number,
  y: number,
  along: Vec2,
  bright: Vec2,
  { length, halfWidth, maxScans }: EdgeWindow,
): CornerEdge | undefined {
  // m counts scans, along whichever image axis is nearer to the edge, and n runs along a scan.
  const flat = Math.abs(along[0]) >= Math.abs(along[1]);
  const m0 = flat ? x : y;
  const n0 = flat ? y : x;
  const alongM = along[flat ? 0 : 1];
  const alongN = along[flat ? 1 : 0];
  const mStride = flat ? 1 : width;
  const nStride = flat ? width : 1;
  const mLast = (flat ? width : height) - 2;
  const nLast = (flat ? height : width) - 2;
  const cosine = Math.abs(alongM);
  const gain = cosine / (2 * Math.abs(along[0] * bright[1] - along[1] * bright[0]));
  const gainM = gain * bright[flat ? 0 : 1];
  const gainN = gain * bright[flat ? 1 : 0];
  const span = halfWidth / cosine;
  const perPixel = 1 / span;
  const extent = alongM * length;
  const step = Math.max(1, Math.ceil(Math.abs(extent) / maxScans));

  let weights = 0;
  let squaredWeights = 0;
  let centre = 0;
  let mass = 0;
  let moment = 0;
  let slope = 0;
  let spread = 0;
  let linear = 0;
  let quadratic = 0;
  let cubic = 0;
  const mEnd = Math.min(mLast, Math.max(m0, m0 + extent));
  for (let m = Math.max(1, Math.ceil(Math.min(m0, m0 + extent))); m <= mEnd; m += step) {
    const edge = n0 + ((m - m0) * alongN) / alongM;
    const first = Math.ceil(edge - span);
    const last = Math.floor(edge + span);
    if (first < 1 || last > nLast) continue;
    let scanMass = 0;
    let scanMoment = 0;
    let scanSlope = 0;
    let scanSpread = 0;
    for (let n = first, at = m * mStride + first * nStride; n <= last; n++, at += nStride) {
      const g = gainM * (data[at + mStride] - data[at - mStride]) + gainN * (data[at + nStride] - data[at - nStride]);
      const s = (n - edge) * perPixel;
      const bell = 1 - s * s;
      const weighted = g * bell * bell;
      scanMass += weighted;
      scanMoment += weighted * s;
      scanSpread += weighted * s * s;
      scanSlope += g * bell * (5 * bell - 4);
    }
    const fromMiddle = (2 * (m - m0)) / extent - 1;
    const weight = 1 - fromMiddle * fromMiddle;
    weights += weight;
    squaredWeights += weight * weight;
    centre += weight * (m - m0);
    mass += weight * scanMass;
    slope += weight * scanSlope;
    spread += weight * scanSpread;
    const current = weight * scanMoment * halfWidth;
    moment += current;
    linear += current * fromMiddle;
    quadratic += current * (4 - 5 * weight);
    cubic += current * fromMiddle * (4 - 7 * weight);
  }
  if (!(mass > 0 && weights > 0.5)) return undefined;

  const stiffness = stiffnessOf(mass, moment / halfWidth, slope);
  const m = m0 + centre / weights;
  const n = n0 + ((m - m0) * alongN) / alongM + moment / stiffness / cosine;
  const size = Math.sqrt(squaredWeights);
  return {
    x: flat ? m : n,
    y: flat ? n : m,
    moved: Math.abs(moment / stiffness),
    contrast: mass / weights,
    spread: (spread / mass) * halfWidth ** 2,
    winding: [
      linear / (size * WINDING_NORMS[0]),
      quadratic / (size * WINDING_NORMS[1]),
      cubic / (size * WINDING_NORMS[2]),
    ],
    leverage: squaredWeights / stiffness ** 2,
  };
}

const MAX_ITERATIONS = 8;
/** The contrast of the weakest edge over that of the strongest. */
const LEAST_BALANCE = 0.3;
const HOPELESS_BALANCE = 0.08;
const LEAST_AXIS_COSINE = Math.cos(0.45);

const scaled = (v: Vec2, factor: number): Vec2 => [v[0] * factor, v[1] * factor];
const unit = (v: Vec2): Vec2 => scaled(v, 1 / length2(v));
const agrees = (a: Vec2, b: Vec2): boolean => a[0] * b[0] + a[1] * b[1] > LEAST_AXIS_COSINE * length2(b);

export function measureCorner(
  grey: Image,
  i: number,
  j: number,
  frame: Frame,
  { windows: [first, second], maxScans, tolerance }: CornerSearch,
): Corner | undefined {
  const windows = [
    { ...first, maxScans },
    { ...second, maxScans },
  ];
  const sign = (i + j) & 1 ? -1 : 1;
  let { x, y } = frame;
  let a = unit(frame.a);
  let b = unit(frame.b);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const right = measureEdge(grey, x, y, a, scaled(b, sign), windows[0]);
    const left = right && measureEdge(grey, x, y, scaled(a, -1), scaled(b, -sign), windows[0]);
    const down = left && measureEdge(grey, x, y, b, scaled(a, sign), windows[1]);
    const up = down && measureEdge(grey, x, y, scaled(b, -1), scaled(a, -sign), windows[1]);
    if (!right || !left || !down || !up) return undefined;
    const contrast = Math.min(right.contrast, left.contrast, down.contrast, up.contrast);
    const balance = contrast / Math.max(right.contrast, left.contrast, down.contrast, up.contrast);
    if (balance < HOPELESS_BALANCE) return undefined;
    a = unit([right.x - left.x, right.y - left.y]);
    b = unit([down.x - up.x, down.y - up.y]);
    const reach = cross2([up.x - left.x, up.y - left.y], b) / cross2(a, b);
    const step = length2([left.x + reach * a[0] - x, left.y + reach * a[1] - y]);
    x = left.x + reach * a[0];
    y = left.y + reach * a[1];
    if (!agrees(a, frame.a) || !agrees(b, frame.b) || !(cross2(a, b) > 0.15)) return undefined;
    // Arms that move opposite ways hide their errors from the first step.
    if ((iteration > 0 ? step : Math.max(right.moved, left.moved, down.moved, up.moved)) > tolerance) continue;
    if (balance < LEAST_BALANCE) return undefined;
    const edges = [right, left, down, up].map(({ x, y, moved, ...edge }) => edge);
    const lengths: Vec2 = [windows[0].length, windows[1].length];
    return { i, j, x, y, edges, axes: [a, b], lengths, contrast };
  }
  return undefined;
}
