/** Recordings of a SCARA or a gantry, as pose pairs and as image points, each with the touch that completes it. */
import type { PosePairs } from '@shared/calibration/pairs/pair';
import type { Problem, Touch } from '@shared/calibration/problem';
import type { Calibration } from '@shared/calibration/result';
import { matrixFromRows, squaredMahalanobis } from '@shared/geometry/matrix';
import {
  compose,
  invert,
  perturb,
  pose,
  poseDifference,
  poseFromRows,
  renameFrames,
  transformPoint,
  type Pose,
} from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { multiply3, rotate, rotationFromVector, rotationX, rotationZ, type Mat3 } from '@shared/geometry/rotation';
import { toRadians } from '@shared/geometry/units';
import { add, subtract, ZERO, type Vec3 } from '@shared/geometry/vector';
import { anchorFromParent, type Setup } from '@shared/robot/setup';
import { CAMERA, CHARUCO, sight, targetPoints } from './synthetic';

export interface FewAxesOptions {
  seed: number;
  axes: 3 | 4;
  setup?: Setup;
  views?: number;
  /** Half the travel along each axis. */
  travel?: Vec3;
  /** Takes a reported position to the true one. */
  flaw?: Mat3;
  /** In the tool's frame. */
  tip?: Vec3;
}

const TOUCH_ERROR = 5e-4;

export function fewAxesCell({
  seed,
  axes,
  setup = 'eye-in-hand',
  views = 16,
  travel = [0.07, 0.07, 0.05],
  flaw,
  tip,
}: FewAxesOptions) {
  const random = new Random(seed);
  const downwards = () =>
    multiply3(
      rotationFromVector(random.normal3(0.05)),
      multiply3(rotationZ(random.uniform(-3, 3)), rotationX(Math.PI)),
    );
  const inHand = setup === 'eye-in-hand';
  const parentFromCamera: Pose = pose(
    downwards(),
    add(inHand ? [0.04, 0.03, 0.06] : [0.5, 0.1, 1], random.normal3(0.01)),
  );
  const facing = downwards();
  const anchorFromTarget: Pose = pose(
    facing,
    subtract(inHand ? [0.5, 0.1, -0.1] : [0.02, 0, -0.05], rotate(facing, [0.13, 0.1, 0])),
  );
  const reported = Array.from({ length: views }, () => {
    const [x, y, z] = travel.map((half) => random.uniform(-half, half));
    return pose<'base', 'flange'>(
      rotationZ(axes === 4 ? random.uniform(-0.8, 0.8) : 0),
      add([0.5, 0.1, 0.45], [x, y, z]),
    );
  });
  const seen = reported.map(({ rotation, translation }) => {
    const actual = pose<'base', 'flange'>(
      rotation,
      add(flaw ? rotate(flaw, translation) : translation, random.normal3(5e-5)),
    );
    const anchorFromCamera = compose<string, string, string>(anchorFromParent(setup, actual), parentFromCamera);
    return compose(invert(anchorFromCamera), anchorFromTarget);
  });
  const detected = (each: Pose) =>
    perturb(each, [random.normal(1e-4), random.normal(1e-4), random.normal(4e-4), ...random.normal3(toRadians(0.05))]);
  const pairs: PosePairs = {
    baseFromFlange: reported,
    cameraFromTarget: seen.map((each) => renameFrames(detected(each))),
  };
  const points = new Map(targetPoints(CHARUCO, 0, random));
  return {
    pairs,
    /** Where the target really was in each view. */
    seen,
    parentFromCamera,
    /** Of the target's origin, or of one of the board's points. */
    touch(id?: number): Touch {
      const inAnchor = transformPoint(anchorFromTarget, id === undefined ? ZERO : points.get(id)!);
      const down = pose(reported[0].rotation, add([0.6, -0.1, 0.05], random.normal3(TOUCH_ERROR)));
      const place = inHand ? inAnchor : transformPoint(down, inAnchor);
      const position = add(subtract(place, tip ?? ZERO), random.normal3(TOUCH_ERROR));
      return { position, tip, released: inHand ? undefined : [0.6, -0.1, 0.05] };
    },
    problem: (): Problem => ({
      setup,
      target: CHARUCO,
      intrinsics: CAMERA,
      options: {},
      views: reported.map((baseFromFlange, k) => ({
        baseFromFlange,
        points: [...points].flatMap(([id, point]) =>
          sight(id, transformPoint(seen[k], point), CAMERA, { seed }, random),
        ),
      })),
    }),
  };
}

/** Under the result's own covariance. */
export const distanceFromTruth = ({ transform, covariance }: Calibration, truth: Pose) =>
  transform.matrix
    ? squaredMahalanobis(poseDifference(truth, poseFromRows(transform.matrix)), matrixFromRows(covariance!))
    : Infinity;
