/** Sets of points of each kind, and the truth behind each. */
import { project } from '@shared/camera/intrinsics';
import type { PlanePoints, SeenPoints, TipPoses } from '@shared/calibration/points/point-set';
import { numbersFromPose, parsePoseFormat, type PoseFormat } from '@shared/formats/poses/format';
import { compose, invert, perturb, pose, transformPoint, type Pose } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import {
  IDENTITY3,
  multiply3,
  rotate,
  rotationFromVector,
  rotationX,
  rotationZ,
  type Mat3,
} from '@shared/geometry/rotation';
import { toRadians } from '@shared/geometry/units';
import { add, normalize, scale, subtract, vec3At, type Vec2, type Vec3 } from '@shared/geometry/vector';
import type { FlangePose } from '@shared/robot/arm';
import { anchorFromParent, type Setup } from '@shared/robot/setup';
import { CAMERA } from './synthetic';

const DOWN = rotationX(Math.PI);
const flange = (rotation: Mat3, translation: Vec3): FlangePose => pose(rotation, translation);
const within = (random: Random, halves: Vec3) => vec3At(halves.map((half) => random.uniform(-half, half)));
const tilted = (random: Random, deviation: number) => multiply3(rotationFromVector(random.normal3(deviation)), DOWN);

function overhead(random: Random, tilt = 0.1): Pose {
  const rotation = multiply3(rotationZ(random.uniform(-3, 3)), tilted(random, tilt));
  return pose(rotation, subtract([0.5, 0, 0.1], rotate(rotation, [0, 0, 0.8])));
}

/** With 0.3 mm of scatter, 0.6 mm more along the line of sight, and a scale that is off by `stretch`. */
const reading = (random: Random, point: Vec3, stretch: number) =>
  add(add(scale(point, 1 + stretch), random.normal3(3e-4)), scale(normalize(point), random.normal(6e-4)));

export function touchedCell(seed: number, { count = 12, halves = [0.15, 0.15, 0.08] as Vec3, stretch = NaN } = {}) {
  const random = new Random(seed);
  const [parentFromCamera, drawn] = [overhead(random), random.normal(0.003)];
  const places = Array.from({ length: count }, () => add([0.5, 0, 0.1], within(random, halves)));
  const points: SeenPoints = {
    kind: 'touched',
    baseFromFlange: places.map((place) => flange(IDENTITY3, add(place, random.normal3(3e-4)))),
    inCamera: places.map((place) => reading(random, transformPoint(invert(parentFromCamera), place), stretch || drawn)),
  };
  return { points, parentFromCamera };
}

export function ballCell(seed: number, setup: Setup, { count = 15, isScara = false } = {}) {
  const random = new Random(seed);
  const inHand = setup === 'eye-in-hand';
  const onWrist = pose(
    multiply3(rotationFromVector(random.normal3(0.1)), isScara ? DOWN : IDENTITY3),
    [0.04, 0.02, 0.06],
  );
  const parentFromCamera: Pose = inHand ? onWrist : overhead(random);
  const ball: Vec3 = inHand ? [0.5, 0.1, 0] : [0.03, -0.02, 0.12];
  const stretch = random.normal(0.003);
  const seen = Array.from({ length: count }, () => add([0, 0, inHand ? 0.5 : 0.8], within(random, [0.15, 0.1, 0.1])));
  const baseFromFlange = seen.map((inCamera) => {
    const rotation = isScara ? rotationZ(random.uniform(-1, 1)) : tilted(random, 0.35);
    const inParent = transformPoint(parentFromCamera, inCamera);
    return flange(
      rotation,
      inHand ? subtract(ball, rotate(rotation, inParent)) : subtract(inParent, rotate(rotation, ball)),
    );
  });
  const inCamera = baseFromFlange.map((reported) => {
    const actual = perturb(reported, [...random.normal3(1e-4), ...random.normal3(toRadians(0.015))]);
    const anchorFromCamera = compose<string, string, string>(anchorFromParent(setup, actual), parentFromCamera);
    return reading(random, transformPoint(invert(anchorFromCamera), ball), stretch);
  });
  return { points: { kind: 'ball', baseFromFlange, inCamera } satisfies SeenPoints, parentFromCamera };
}

/** A grid of three by three, each touched to 0.3 mm. */
export function planeCell(seed: number, tilt = 0.1) {
  const random = new Random(seed);
  const cameraFromBase = invert(overhead(random, tilt));
  const pixelOf = (place: Vec3): Vec2 => project(CAMERA, transformPoint(cameraFromBase, place));
  const touch = (place: Vec3) => add(place, random.normal3(3e-4));
  const places = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y): Vec3 => [0.5 + 0.12 * x, 0.12 * y, 0.1]));
  const points: PlanePoints = {
    kind: 'plane',
    baseFromFlange: places.map((place) => flange(IDENTITY3, touch(place))),
    pixels: places.map(pixelOf),
    hasHeight: true,
  };
  const place = add([0.5, 0, 0.1], within(random, [0.12, 0.12, 0]));
  return { points, another: { place, pixel: pixelOf(place), touched: touch(place) } };
}

export function tipCell(seed: number, count = 4) {
  const random = new Random(seed);
  const tip = add([0, 0, 0.15], random.normal3(0.02));
  const baseFromFlange = Array.from({ length: count }, (_, k) => {
    const heading = (2 * Math.PI * k) / count;
    const lean = rotationFromVector([0.6 * Math.cos(heading), 0.6 * Math.sin(heading), 0]);
    const rotation = multiply3(lean, multiply3(rotationZ(random.uniform(-1, 1)), DOWN));
    return flange(rotation, subtract(add([0.5, 0.1, 0.05], random.normal3(3e-4)), rotate(rotation, tip)));
  });
  return { points: { kind: 'tip', baseFromFlange } satisfies TipPoses, tip };
}

export const rowsOf = (poses: readonly Pose[], format: string) =>
  poses.map((each) => numbersFromPose(each, { angle: 'rad', ...parsePoseFormat(format) } as PoseFormat));

export const csv = (header: string, rows: readonly (readonly number[])[]) =>
  [header, ...rows.map((row) => row.map((each) => each.toFixed(8)).join(','))].filter(Boolean).join('\n');
