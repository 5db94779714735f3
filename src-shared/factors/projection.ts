/**
 * The lens as a variable, and the whitening that gives a measured pixel's error unit variance.
 * A change of the lens is: relative focal length, relative aspect, cx, cy, and then the model's coefficients.
 */
import { lensOf, type Intrinsics } from '@shared/camera/intrinsics';
import type { Vec2, Vec3 } from '@shared/geometry/vector';
import type { Prior } from '@shared/optimize/graph';
import type { Manifold } from '@shared/optimize/variable';
import type { ImagePoint } from '@shared/targets/detection';

const PINHOLE_SIZE = 4;

export const lensSize = ({ distortion }: Intrinsics): number => PINHOLE_SIZE + distortion.length;

/** Writes ∂(u, v)/∂lens, two rows of `lensSize`, into `byLens`. `pixel` is the point's own prediction. */
export function lensJacobian(camera: Intrinsics, point: Vec3, pixel: Vec2, byLens: Float64Array): void {
  const { fx, fy, cx, cy, distortion } = camera;
  const ofV = PINHOLE_SIZE + distortion.length;
  byLens[0] = byLens[1] = pixel[0] - cx;
  byLens[ofV] = pixel[1] - cy;
  byLens[ofV + 1] = cy - pixel[1];
  byLens[2] = byLens[ofV + 3] = 1;
  byLens[3] = byLens[ofV + 2] = 0;
  lensOf(camera).coefficientJacobian(
    distortion,
    point[0] / point[2],
    point[1] / point[2],
    byLens,
    PINHOLE_SIZE,
    ofV + PINHOLE_SIZE,
  );
  for (let k = PINHOLE_SIZE; k < ofV; k++) {
    byLens[k] *= fx;
    byLens[ofV + k] *= fy;
  }
}

export function changeLens(camera: Intrinsics, change: ArrayLike<number>, offset = 0): Intrinsics {
  const at = (index: number): number => change[offset + index];
  return {
    ...camera,
    fx: camera.fx * Math.exp(at(0) + at(1)),
    fy: camera.fy * Math.exp(at(0) - at(1)),
    cx: camera.cx + at(2),
    cy: camera.cy + at(3),
    distortion: camera.distortion.map((value, k) => value + at(PINHOLE_SIZE + k)),
  };
}

export function lensVariable(stated: Intrinsics): Manifold<Intrinsics> {
  return {
    size: lensSize(stated),
    initial: stated,
    retract: changeLens,
    local(lens, origin) {
      const x = Math.log(lens.fx / origin.fx);
      const y = Math.log(lens.fy / origin.fy);
      const coefficients = lens.distortion.map((value, k) => value - origin.distortion[k]);
      return [(x + y) / 2, (x - y) / 2, lens.cx - origin.cx, lens.cy - origin.cy, ...coefficients];
    },
  };
}

/** How far an ordinary factory calibration is off: one standard deviation of each number of a change. */
export const factoryDeviations = (camera: Intrinsics): number[] => [
  ...[0.01, 0.001, 0.008 * camera.fx, 0.008 * camera.fx],
  ...Object.values(lensOf(camera).coefficients),
];

export type LensTrust = 'fixed' | 'stated' | 'guessed';

/**
 * A width of 1 is an ordinary factory calibration. Narrower is a careful one, and wider is a data sheet's. No stated
 * centre is exact, but a rectified image's zero distortion can be.
 */
// prettier-ignore
const WIDTHS = {
  stated: { pinhole: [[0.25, 0.5], [1, 0.4], [5, 0.1]], distortion: [[0.01, 0.4], [0.25, 0.2], [1, 0.3], [5, 0.1]] },
  guessed: { pinhole: [[5, 0.7], [30, 0.3]], distortion: [[1, 0.5], [5, 0.5]] },
} as const;

export function lensPriors(variable: Manifold<Intrinsics>, trust: LensTrust): Prior[] {
  if (trust === 'fixed') return [];
  const deviations = factoryDeviations(variable.initial);
  return [
    { variable, deviations: deviations.slice(0, PINHOLE_SIZE), widths: WIDTHS[trust].pinhole },
    { variable, offset: PINHOLE_SIZE, deviations: deviations.slice(PINHOLE_SIZE), widths: WIDTHS[trust].distortion },
  ];
}

/** No detector is better than this, in px², whatever it claims. */
const SMALLEST_VARIANCE = 1e-4;

/** (a, b, c) such that a·du and b·du + c·dv are independent and of unit variance. */
export function pixelWhitener({ covariance: [[uu, uv], [, vv]] }: ImagePoint): Vec3 {
  const first = uu + SMALLEST_VARIANCE;
  const rest = vv + SMALLEST_VARIANCE - (uv * uv) / first;
  if (!(first > 0 && rest > 0 && Number.isFinite(first + rest))) return [1, 0, 1];
  const c = 1 / Math.sqrt(rest);
  return [1 / Math.sqrt(first), (-c * uv) / first, c];
}
