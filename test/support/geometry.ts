import fc from 'fast-check';
import { expect } from 'vitest';
import { pose, type Pose } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { rotationFromRpy, rotationFromVector, rotationZ, type Mat3 } from '@shared/geometry/rotation';
import { normalize, scale } from '@shared/geometry/vector';

export const anyRandom = fc.integer().map((seed) => new Random(seed));

const hardAngle = fc.constantFrom(0, 1e-12, 1e-5, Math.PI / 2, Math.PI - 1e-9, Math.PI);
const nearGimbalLock = fc.tuple(fc.constantFrom(1, -1), fc.constantFrom(0, 1e-13, 1e-9, 1e-5, 4e-3));

/** Uniform rotations mixed with the hard ones: none, tiny, half turns and gimbal lock. */
export const anyRotation = fc.oneof(
  anyRandom.map((random) => random.rotation()),
  fc
    .tuple(anyRandom, hardAngle)
    .map(([random, angle]) => rotationFromVector(scale(normalize(random.normal3()), angle))),
  fc
    .tuple(anyRandom, nearGimbalLock)
    .map(([random, [sign, gap]]) => rotationFromRpy([random.normal(), sign * (Math.PI / 2 - gap), random.normal()])),
);

export const anyPose = fc.tuple(anyRotation, anyRandom).map(([rotation, random]) => pose(rotation, random.normal3()));

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length);
  const worst = Array.from(actual).reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
  expect(worst).toBeLessThanOrEqual(tolerance);
}

export function expectSamePose(actual: Pose, expected: Pose, tolerance = 1e-12) {
  expectClose([...actual.rotation, ...actual.translation], [...expected.rotation, ...expected.translation], tolerance);
}

/** A SCARA keeps only the turn about Z, and a gantry none. */
export const withinReachOf = (spelling: string, rotation: Mat3) =>
  spelling === 'gantry'
    ? rotationZ(0)
    : spelling.startsWith('scara')
      ? rotationZ(Math.atan2(rotation[3], rotation[0]))
      : rotation;
