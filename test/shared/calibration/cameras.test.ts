import { describe, expect, test } from 'vitest';
import { calibrateCameras } from '@shared/calibrate-cameras';
import type { Calibration } from '@shared/calibration/result';
import { calibrationSchema } from '@shared/formats/schemas';
import { compose, invert, pose, poseFromRows, type Pose } from '@shared/geometry/pose';
import { rotationY } from '@shared/geometry/rotation';
import { dot } from '@shared/geometry/vector';
import { syntheticRig, type RigOptions } from '@test/support/several-cameras';
import { errorOf, squaredMahalanobis } from '@test/support/synthetic';

/** The 99.9% point of χ² with six degrees of freedom. */
const WITHIN = 22.5;
const GOOD_ROBOT = { metres: 1e-4, radians: 2e-4 };

function solved(options: RigOptions) {
  const { cameras, mounts } = syntheticRig(options);
  const result = calibrateCameras(cameras);
  return { mounts, result, cameras: result.cameras!, pairs: result.cameraPairs! };
}

const distanceOf = (truth: Pose, { transform, covariance }: Calibration) =>
  squaredMahalanobis(truth, poseFromRows(transform.matrix!), covariance!);
const failures = ({ findings }: Calibration) => findings.filter(({ severity }) => severity === 'fail');
const codes = ({ findings }: Calibration) => findings.map(({ code }) => code);

describe('cameras that share views', () => {
  test.for(['eye-in-hand', 'eye-to-hand'] as const)('%s: the pose between two is free of the robot', (setup) => {
    const { mounts, result, cameras, pairs } = solved({ seed: 1, setup, options: { fixedIntrinsics: true } });
    const truth = compose(invert(mounts[0]), mounts[1]);
    const between = poseFromRows(pairs[0].matrix);
    expect(pairs).toMatchObject([{ parent: 'left', child: 'right', sharedViews: 14 }]);
    expect(errorOf(truth, between).mm).toBeLessThan(0.2);
    expect(squaredMahalanobis(truth, between, pairs[0].covariance)).toBeLessThan(WITHIN);
    expect(3 * Math.sqrt(pairs[0].covariance[0][0])).toBeLessThan(Math.sqrt(cameras[0].covariance![0][0]));
    cameras.forEach((camera, k) => expect(distanceOf(mounts[k], camera)).toBeLessThan(WITHIN));
    const [left, right] = cameras.map(({ transform }): Pose => poseFromRows(transform.matrix!));
    expect(errorOf(compose(invert(left), right), between).mm).toBeLessThan(1e-6);
    expect(cameras[0]).toMatchObject({ transform: result.transform, answers: result.answers });
    expect(calibrationSchema.parse(JSON.parse(JSON.stringify(result))).cameras).toHaveLength(2);
  });

  test('a camera is tied through another, and with few views of its own', () => {
    const sees = (camera: number, view: number) => [view < 10, view >= 6, view >= 11][camera];
    const { mounts, cameras, pairs } = solved({ seed: 2, cameras: 3, sees });
    expect(cameras.flatMap(failures)).toEqual([]);
    cameras.forEach((camera, k) => expect(distanceOf(mounts[k], camera)).toBeLessThan(WITHIN));
    expect(pairs.map(({ sharedViews }) => sharedViews)).toEqual([4, 0, 3]);
  });

  test('a board that looks the same another way up is numbered alike in both', () => {
    const target = { kind: 'circles', columns: 7, rows: 5, spacing: 0.03 } as RigOptions['target'];
    for (const seed of [1, 2, 3]) {
      const { mounts, pairs } = solved({ seed, target, flips: true, views: 10 });
      expect(errorOf(compose(invert(mounts[0]), mounts[1]), poseFromRows(pairs[0].matrix)).mm).toBeLessThan(2);
    }
  });

  test("a four-axis arm's measured offset is the first camera's, and carries to the second", () => {
    const rig = { seed: 3, motion: 'single-axis', robotNoise: GOOD_ROBOT } as const;
    const open = solved(rig);
    const { direction } = open.cameras[0].undetermined[0];
    const { mounts, cameras } = solved({ ...rig, options: { axisOffset: dot(direction, open.mounts[0].translation) } });
    expect(errorOf(mounts[1], poseFromRows(cameras[1].transform.matrix!)).mm).toBeLessThan(2);
  });

  test('a camera that never shares a view is refused with the cause', () => {
    const { cameras, pairs } = solved({ seed: 4, views: 20, sees: (camera, view) => view % 2 === camera });
    expect(failures(cameras[1])).toMatchObject([
      { code: 'camera-not-tied', message: expect.stringMatching(/"right".*same view/) },
    ]);
    expect(failures(cameras[0])).toEqual([]);
    expect(codes(cameras[0])).toContain('other-camera');
    expect(pairs).toEqual([]);
  });
});

describe('a wrist camera and a fixed one over a board on the table', () => {
  const rig = { seed: 5, cameras: 1, withStill: true, robotNoise: GOOD_ROBOT };

  test('the board places the fixed one in the base frame', () => {
    const { mounts, cameras, pairs } = solved({ ...rig, options: { fixedIntrinsics: true } });
    expect(cameras[1]).toMatchObject({ setup: 'eye-to-hand', transform: { parent: 'base' } });
    expect(failures(cameras[1])).toEqual([]);
    expect(distanceOf(mounts[1], cameras[1])).toBeLessThan(WITHIN);
    expect(cameras[1].accuracy!.pickError95Mm).toBeLessThan(2);
    expect(pairs).toEqual([]);
  });

  test('a knock of the fixed one is named', () => {
    const moved = (camera: number, view: number) => (camera && view >= 9 ? pose(rotationY(0.002)) : undefined);
    expect(failures(solved({ ...rig, moved }).cameras[1])).toMatchObject([
      { code: 'camera-moved', message: expect.stringMatching(/"still".*view 10/), fix: { id: 'from-view:10' } },
    ]);
  });

  test('it is refused without lens values of its own', () => {
    const [wrist, fixed] = syntheticRig(rig).cameras;
    const { cameras } = calibrateCameras([wrist, { ...fixed, intrinsicsGuessed: true }]);
    expect(failures(cameras![1])).toMatchObject([
      { code: 'camera-not-tied', message: expect.stringMatching(/lens values/) },
    ]);
  });
});

describe('a knock', () => {
  const knock = (change: Pose) => (camera: number, view: number) => (camera === 1 && view >= 8 ? change : undefined);

  test('names its camera, and leaves the other result standing', () => {
    const { cameras } = solved({ seed: 6, robotNoise: GOOD_ROBOT, moved: knock(pose(rotationY(0.03))) });
    expect(failures(cameras[1])).toMatchObject([
      { code: 'camera-moved', message: expect.stringMatching(/"right" moved between views 8 and 9/) },
    ]);
    expect(failures(cameras[0])).toEqual([]);
  });

  test("that the robot's error hides is shown by the other cameras", () => {
    const moved = knock(pose(undefined, [6e-4, 0, 0]));
    const three = solved({ seed: 7, cameras: 3, moved });
    expect(three.cameras.map((camera) => failures(camera).length)).toEqual([0, 1, 0]);
    expect(failures(three.cameras[1])[0].message).toMatch(/"right" moved between views 8 and 9/);
    expect(three.pairs).toMatchObject([{ parent: 'left', child: 'third' }]);
    expect(failures(solved({ seed: 7, moved }).cameras[0])[0].message).toMatch(/"left" or "right" moved/);
  });

  test('is not claimed for one image that was taken too late', () => {
    const moved = (camera: number, view: number) => (camera && view === 5 ? pose(undefined, [1e-3, 0, 0]) : undefined);
    const { cameras, pairs } = solved({ seed: 8, moved });
    expect(cameras.flatMap(failures)).toEqual([]);
    expect(cameras[1].views.rejected).toEqual([5]);
    expect(pairs[0].sharedViews).toBe(13);
  });
});
