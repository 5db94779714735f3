/**
 * The homography from pixels to a work plane. Its two perspective terms have a prior whose width the data choose, so a
 * camera that looks straight down gets the accuracy of an affine fit.
 */
import { mappedPixelFactor } from '@shared/factors/touched';
import { applyHomography, fitHomography } from '@shared/geometry/homography';
import { multiply3, type Mat3 } from '@shared/geometry/rotation';
import { mean, rms } from '@shared/geometry/statistics';
import { vec3At, type Vec2, type Vec3 } from '@shared/geometry/vector';
import { Assignment, vectorVariable } from '@shared/optimize/variable';
import { consensusOf, fitPoints, SCATTER, type PointFit } from './fit';
import { solveWithRidge } from './tip';

const MAPPING = vectorVariable(8);
/** From a camera square to the plane to one at a steep angle. Pixels are in units of their spread. */
// prettier-ignore
const PERSPECTIVE = { variable: MAPPING, offset: 6, deviations: [0.05, 0.05], widths: [[0.03, 0.25], [0.15, 0.3], [0.5, 0.25], [2, 0.2]] } as const;

export interface TouchedPixel {
  readonly pixel: Vec2;
  readonly position: Vec3;
}

/** The coefficients of  value = a x + b y + c. */
export function fitSlope(places: readonly Vec2[], values: readonly number[]): Vec3 {
  return vec3At(
    solveWithRidge(
      places.map(([x, y]) => [x, y, 1]),
      values,
    ),
  );
}

function closedForm(items: readonly TouchedPixel[]): Mat3 {
  const [pixels, places] = [items.map(({ pixel }) => pixel), items.map(({ position: [x, y] }): Vec2 => [x, y])];
  const slope = (axis: number): Vec3 =>
    fitSlope(
      pixels,
      places.map((place) => place[axis]),
    );
  return fitHomography(pixels, places) ?? [...slope(0), ...slope(1), 0, 0, 1];
}

/** `matrix` takes (u, v, 1) to (x, y, 1) in metres, up to a factor. */
export function fitPlane(items: readonly TouchedPixel[]): { fit: PointFit; matrix: Mat3 } {
  const [u, v] = [0, 1].map((axis) => mean(items.map(({ pixel }) => pixel[axis])));
  const spread = rms(items.map(({ pixel }) => Math.hypot(pixel[0] - u, pixel[1] - v)));
  const normaliser: Mat3 = [1 / spread, 0, -u / spread, 0, 1 / spread, -v / spread, 0, 0, 1];
  const scaled = items.map(({ pixel, position }) => ({ pixel: applyHomography(normaliser, pixel), position }));
  const { trusted } = consensusOf(
    scaled,
    {
      sampleSize: 4,
      fit: closedForm,
      missOf: (mapping, { pixel, position }) =>
        Math.hypot(...applyHomography(mapping, pixel).map((value, k) => value - position[k])),
    },
    120,
  );
  const start = closedForm(scaled.filter((_, k) => trusted[k]));
  const graph = {
    factors: scaled.map(({ pixel, position: [x, y] }) => mappedPixelFactor(MAPPING, pixel, [x, y])),
    priors: [PERSPECTIVE],
    sources: { scatter: SCATTER },
  };
  const fit = fitPoints(
    graph,
    new Assignment([[MAPPING, start.slice(0, 8).map((entry) => entry / start[8])]]),
    trusted,
  );
  const h = fit.values.get(MAPPING);
  return { fit, matrix: multiply3([...vec3At(h), ...vec3At(h, 3), h[6], h[7], 1], normaliser) };
}
