/**
 * Hand-eye calibration with no starting guess. Both classical forms are linear in the entries of X = (R, t):
 *   A X B = Z      R_A R R_B = R_Z        R_A (R t_B + t) + t_A = t_Z       Z drops out with the mean over views
 *   A X = X B      R_A R R_Bᵀ = R         R_A t + t_A − R t_B = t
 * So once t is eliminated, the rotation misfit and the translation misfit are each a quadratic form in (vec R, 1).
 * R starts at the first form's null vector and is settled on both, each weighted by its own misfit. Translations
 * then decide what rotations cannot (one axis of rotation, or none). No angle or quaternion is ever extracted, so
 * half turns, tiny turns and quaternion signs are not special. An undetermined part of t is left at zero.
 */
import {
  addMatrices,
  block,
  identity,
  matrixFromRows,
  propagate,
  scaleMatrix,
  stacked,
  symmetricProduct,
  transpose,
  multiply,
  multiplyVector,
  setBlock,
  symmetricEigen,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { compose, pose, type Pose } from '@shared/geometry/pose';
import {
  determinant3,
  IDENTITY3,
  invert3,
  multiply3,
  nearestRotation,
  rotate,
  rotationFromVector,
  transpose3,
  type Mat3,
} from '@shared/geometry/rotation';
import { clamp } from '@shared/geometry/units';
import { centroid, norm, scale, vec3At, type Vec3 } from '@shared/geometry/vector';

export interface HandEye {
  readonly parentFromCamera: Pose<'parent', 'camera'>;
  readonly anchorFromTarget: Pose<'anchor', 'target'>;
}

// prettier-ignore
const AXES: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
/** No rotation is further than 120° from one of these. */
const SPREAD_STARTS = [IDENTITY3, ...AXES.map((axis) => rotationFromVector(scale(axis, Math.PI)))];

const meanOf = (maps: readonly Matrix[]): Matrix =>
  maps.reduce((total, map) => addMatrices(total, map, 1 / maps.length), zeros(maps[0].rows, maps[0].cols));

/** The mean of Mᵀ M. */
function meanGram(maps: readonly Matrix[]): Matrix {
  const all = transpose(stacked(maps));
  return scaleMatrix(symmetricProduct(all, all), 1 / maps.length);
}

const mat3From = (values: ArrayLike<number>): Mat3 => [...vec3At(values), ...vec3At(values, 3), ...vec3At(values, 6)];

/** The 9×9 map from vec R to vec(left R right). */
function sandwich(left: Mat3, right: Mat3): Matrix {
  const map = zeros(9);
  for (let row = 0; row < 9; row++) {
    const j = row % 3;
    for (let k = 0; k < 9; k++) map.data[9 * row + k] = left[row - j + (k - (k % 3)) / 3] * right[3 * (k % 3) + j];
  }
  return map;
}

/** The 3×13 map from (vec R, 1, t) to  left R point + offset + lever t. */
function positionMap(left: Mat3, point: Vec3, offset: Vec3, lever: Mat3): Matrix {
  const map = zeros(3, 13);
  for (let row = 0; row < 3; row++) {
    for (let k = 0; k < 9; k++) map.data[13 * row + k] = left[3 * row + (k - (k % 3)) / 3] * point[k % 3];
    map.data[13 * row + 9] = offset[row];
    for (let k = 0; k < 3; k++) map.data[13 * row + 10 + k] = lever[3 * row + k];
  }
  return map;
}

/** Four rows: how (vec R, 1) changes as R turns about x, y and z, and then (vec R, 1) itself. */
function tangentsAt(rotation: Mat3): Matrix {
  const rows = zeros(4, 10);
  for (let axis = 0; axis < 3; axis++) {
    for (let k = 0, next = 3 * ((axis + 1) % 3), last = 3 * ((axis + 2) % 3); k < 3; k++) {
      rows.data[10 * axis + next + k] = -rotation[last + k];
      rows.data[10 * axis + last + k] = rotation[next + k];
    }
  }
  rows.data.set(rotation, 30);
  rows.data[39] = 1;
  return rows;
}

const misfit = (form: Matrix, rotation: Mat3): number => propagate(tangentsAt(rotation), form).data[15];

/** Gauss-Newton over the rotations, on a quadratic form in (vec R, 1). */
function descend(form: Matrix, start: Mat3): Mat3 {
  let rotation = start;
  for (let iteration = 0; iteration < 30; iteration++) {
    const { data: h } = propagate(tangentsAt(rotation), form);
    const damping = 1e-12 * (h[0] + h[5] + h[10]);
    const inverse = invert3([h[0] + damping, h[1], h[2], h[4], h[5] + damping, h[6], h[8], h[9], h[10] + damping]);
    const step = rotate(inverse, vec3At(h, 12));
    const length = norm(step);
    if (!Number.isFinite(length)) break;
    rotation = multiply3(rotationFromVector(scale(step, -Math.min(1, 1 / length))), rotation);
    if (length < 1e-7) break;
  }
  return rotation;
}

/** The 3×10 map from (vec R, 1) to the best t, leaving out directions in which the motion turned less than `floor`. */
function bestTranslation(positions: Matrix, floor: number): Matrix {
  const { values, vectors } = symmetricEigen(block(positions, 10, 10, 3));
  const inverse = values.reduce(
    (total, value, i) =>
      value > floor ? addMatrices(total, meanGram([matrixFromRows([vectors[i]])]), -1 / value) : total,
    zeros(3),
  );
  return multiply(inverse, block(positions, 10, 0, 3, 10));
}

/** `turns` is the mean 9×9 form of the rotation misfit, and `positions` the mean 13×13 form of the other. */
function minimise<To extends string, From extends string>(turns: Matrix, positions: Matrix): Pose<To, From> {
  const { values, vectors } = symmetricEigen(turns);
  const nullVector = mat3From(vectors[0]);
  const start = nearestRotation(determinant3(nullVector) < 0 ? mat3From(nullVector.map((x) => -x)) : nullVector);
  const translationOf = bestTranslation(positions, clamp(10 * values[0], 1e-13, 1e-5));
  const turnForm = zeros(10);
  setBlock(turnForm, 0, 0, turns);
  const shiftForm = addMatrices(block(positions, 0, 0, 10), multiply(block(positions, 0, 10, 10, 3), translationOf));

  const level = (form: Matrix, rotation: Mat3): number => Math.max(misfit(form, rotation), 1e-13);
  const settle = (from: Mat3): Mat3 => {
    // A wrong start has a large translation misfit, so the first pass weighs a radian as a metre.
    let rotation = from === start ? from : descend(addMatrices(turnForm, shiftForm), from);
    for (let pass = 0; pass < 3; pass++) {
      const weight = level(turnForm, rotation) / level(shiftForm, rotation);
      rotation = descend(addMatrices(turnForm, shiftForm, weight), rotation);
    }
    return rotation;
  };
  const rotationsDecide = values[1] > 20 * values[0] + 1e-9;
  const cost = (rotation: Mat3): number => level(turnForm, rotation) * level(shiftForm, rotation);
  const rotation = (rotationsDecide ? [start] : [start, ...SPREAD_STARTS])
    .map(settle)
    .reduce((best, other) => (cost(other) < cost(best) ? other : best));
  return pose(rotation, vec3At(multiplyVector(translationOf, [...rotation, 1])));
}

/** The pose nearest to all the given ones. */
export function meanPose<To extends string, From extends string>(poses: readonly Pose<To, From>[]): Pose<To, From> {
  const total = IDENTITY3.map((_, k) => poses.reduce((partial, { rotation }) => partial + rotation[k], 0));
  return pose(nearestRotation(mat3From(total)), centroid(poses.map(({ translation }) => translation)));
}

/** A X B = Z, from one or more views. */
export function solveClosedForm(anchorFromParent: readonly Pose[], cameraFromTarget: readonly Pose[]): HandEye {
  const meanTurn = meanOf(anchorFromParent.map((a, i) => sandwich(a.rotation, cameraFromTarget[i].rotation)));
  const maps = anchorFromParent.map((a, i) =>
    positionMap(a.rotation, cameraFromTarget[i].translation, a.translation, a.rotation),
  );
  const meanMap = meanOf(maps);
  const parentFromCamera = minimise<'parent', 'camera'>(
    addMatrices(identity(9), meanGram([meanTurn]), -1),
    meanGram(maps.map((map) => addMatrices(map, meanMap, -1))),
  );
  const { rotation, translation } = meanPose(
    anchorFromParent.map((a, i) => compose(compose<string, string, string>(a, parentFromCamera), cameraFromTarget[i])),
  );
  return { parentFromCamera, anchorFromTarget: pose(rotation, translation) };
}

/** A X = X B, from one or more motions (each `earlierFromLater`) of the parent and of the camera. */
export function solveFromMotions(
  parentMotions: readonly Pose[],
  cameraMotions: readonly Pose[],
): Pose<'parent', 'camera'> {
  const turns = parentMotions.map((a, i) =>
    addMatrices(sandwich(a.rotation, transpose3(cameraMotions[i].rotation)), identity(9), -1),
  );
  const positions = parentMotions.map((a, i) => {
    const lever = mat3From(a.rotation.map((value, k) => value - IDENTITY3[k]));
    return positionMap(IDENTITY3, scale(cameraMotions[i].translation, -1), a.translation, lever);
  });
  return minimise(meanGram(turns), meanGram(positions));
}
