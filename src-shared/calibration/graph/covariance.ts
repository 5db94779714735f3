/**
 * What the normal equations leave out of the covariance. View i's robot error moves the answer by Gᵢ = Cov Jᵢᵀ Wᵢ.
 *
 * The noise levels are estimates. One that rests on ν degrees of freedom widens a six-dimensional 95% region as
 * Student's t does, by about 1 + 3 / ν.
 *
 * A real arm errs alike in like poses (its links are not as long as it thinks), and such errors do not average out. If
 * neighbouring views' errors correlate by c beyond chance,   c Σᵢⱼ kᵢⱼ Gᵢ Lᵢ (Gⱼ Lⱼ)ᵀ   is added, where L Lᵀ is the
 * robot's noise and k is a Gaussian kernel on the distance between poses.
 *
 * Neighbours in a stream err alike too. The scatter of what whole stretches of it pull the answer by measures that
 * (a sandwich estimate).
 */
import {
  addMatrices,
  cholesky,
  innerProduct,
  matrixFromRows,
  multiply,
  multiplyVector,
  scaleMatrix,
  sideBySide,
  symmetricProduct,
  transpose,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import type { Pose } from '@shared/geometry/pose';
import { indexOfLeast, median, sum } from '@shared/geometry/statistics';
import { clamp } from '@shared/geometry/units';
import { range, thinned } from '@shared/lists';
import { LEVER } from '@shared/robot/setup';
import type { HandEyeFit } from './hand-eye';

interface Influence {
  /** G L */
  readonly gain: Matrix;
  /** The view's robot error as the fit sees it, in units of L. */
  readonly error: Float64Array;
  /** Its part of the degrees of freedom behind the robot's variances. */
  readonly degrees: number;
  readonly flange: Pose;
}

const FEWEST_DEGREES = 5;
const STRETCHES = 12;
/** The kernel's width, as a fraction of the median distance between poses. */
const NEIGHBOURHOOD = 0.5;
/** In standard errors. */
const BEYOND_CHANCE = 2;

const gainsOf = (views: readonly Influence[], size: number): Matrix =>
  sideBySide(zeros(size, 0), ...views.map(({ gain }) => gain));

function squaredGap(a: Pose, b: Pose): number {
  let total = 0;
  for (let k = 0; k < 9; k++) total += (a.rotation[k] - b.rotation[k]) ** 2 / 2;
  for (let k = 0; k < 3; k++) total += ((a.translation[k] - b.translation[k]) / LEVER) ** 2;
  return total;
}

function sharedErrors(views: readonly Influence[], size: number): Matrix {
  const sample = thinned(views, 20);
  const usualGap = median(sample.flatMap((a, i) => sample.slice(0, i).map((b) => squaredGap(a.flange, b.flange))));
  const kernel = (a: Influence, b: Influence): number =>
    Math.exp(-squaredGap(a.flange, b.flange) / (2 * NEIGHBOURHOOD ** 2 * usualGap + Number.EPSILON));
  const nearest = views.map(
    (a) => views[indexOfLeast(views.map((b) => (a === b ? Infinity : squaredGap(a.flange, b.flange))))],
  );
  const products = views.map(({ error }, i) => innerProduct(error, nearest[i].error));
  const energy = sum(views.map(({ error }) => innerProduct(error, error)));
  const alike = sum(products) / energy;
  // Mutual neighbours are counted twice, which leaves about four independent products for each view.
  if (!(alike > BEYOND_CHANCE / Math.sqrt(4 * views.length))) return zeros(size);
  const correlation = clamp((alike * views.length) / sum(views.map((view, i) => kernel(view, nearest[i]))), 0, 1);
  const alikeness = matrixFromRows(views.map((a) => views.map((b) => correlation * kernel(a, b))));
  const { cols, data } = multiply(alikeness, matrixFromRows(views.map(({ gain }) => gain.data)));
  const around = views.map(({ gain }, i) => ({ ...gain, data: data.subarray(i * cols, (i + 1) * cols) }));
  return symmetricProduct(gainsOf(views, size), sideBySide(...around));
}

const studentExcess = (degrees: number): number => 3 / Math.max(degrees, FEWEST_DEGREES);

function betweenStretches(views: readonly Influence[], size: number): Matrix {
  const edge = (part: number): number => Math.round((part * views.length) / STRETCHES);
  return range(0, STRETCHES).reduce((total, part) => {
    const pull = views
      .slice(edge(part), edge(part + 1))
      .reduce(
        (partial, { gain, error }) => addMatrices(partial, { rows: size, cols: 1, data: multiplyVector(gain, error) }),
        zeros(size, 1),
      );
    return addMatrices(total, symmetricProduct(pull, pull), 2);
  }, zeros(size));
}

function influencesOf({ graph, fits, marginals, system }: HandEyeFit): Influence[] {
  const { ordering, factors: places } = system.linear.structure;
  const shared = ordering.locate(ordering.shared);
  return graph.views.flatMap(({ reported }, i) => {
    const { weight, covariance, jacobian, information, pull, redundancy } = fits[i]!;
    const noise = scaleMatrix(covariance, 1 / weight);
    const root = weight > 0 && cholesky(noise);
    if (!root) return [];
    return {
      gain: multiply(marginals.between(shared, places[i]), multiply(transpose(jacobian), multiply(information, root))),
      error: multiplyVector(transpose(root), pull),
      degrees: innerProduct(redundancy.data, noise.data),
      flange: reported,
    };
  });
}

/** `sources` counts the variances that no firm prior holds. `imageDegrees` are the degrees of freedom behind the images' level of noise. */
export function widened<Fit extends HandEyeFit>(
  fit: Fit,
  { sources = 2, imageDegrees = Infinity, isStream = false },
): Fit {
  const influences = influencesOf(fit);
  // The variances share the degrees of freedom.
  const excess = studentExcess(sum(influences.map(({ degrees }) => degrees)) / sources);
  const gains = gainsOf(influences, fit.covariance.rows);
  const ofImages = scaleMatrix(fit.covariance, 1 + studentExcess(imageDegrees));
  const covariance = addMatrices(ofImages, symmetricProduct(gains, gains), excess);
  const shared = (isStream ? betweenStretches : sharedErrors)(influences, covariance.rows);
  return { ...fit, covariance: addMatrices(covariance, shared) };
}
