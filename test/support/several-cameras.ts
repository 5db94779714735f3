/** Runs of several cameras, made of points, and the truth behind each. */
import type { CameraProblem } from '@shared/calibrate-cameras';
import type { Intrinsics } from '@shared/camera/intrinsics';
import { changeLens, factoryDeviations } from '@shared/factors/projection';
import { compose, invert, pose, transformPoint, type Pose } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { rotationFromVector, rotationY } from '@shared/geometry/rotation';
import { toRadians } from '@shared/geometry/units';
import { centroid } from '@shared/geometry/vector';
import { OTHER_SETUP } from '@shared/robot/setup';
import { layoutOf } from '@shared/targets/layout';
import { CAMERA, sight, syntheticProblem, viewpoint, type SyntheticOptions } from './synthetic';

export interface RigOptions extends SyntheticOptions {
  /** How many cameras sit side by side. Default 2. */
  cameras?: number;
  /** Adds a camera of the other setup, which never moves against the board. */
  withStill?: boolean;
  /** Each true lens is off by this many times an ordinary factory calibration's error. Default 0. */
  lensError?: number;
  sees?: (camera: number, view: number) => boolean;
  /** How the camera sits in this view, in its own frame. */
  moved?: (camera: number, view: number) => Pose | undefined;
}

export const ROUGH_ROBOT = { metres: 5e-4, radians: toRadians(0.05) };
export const NAMES = ['left', 'right', 'third', 'fourth'];

/** `mounts` are the cameras' true poses, each in the frame of its setup. */
export function syntheticRig(options: RigOptions): { cameras: CameraProblem[]; mounts: Pose[]; lenses: Intrinsics[] } {
  const { cameras: count = 2, withStill, lensError = 0, sees = () => true, moved } = options;
  const { problem, truth } = syntheticProblem({ views: 14, robotNoise: ROUGH_ROBOT, ...options });
  const random = new Random(1000 + options.seed);
  const layout = layoutOf(problem.target);
  const symmetries = layout.kind === 'board' && options.flips ? layout.symmetries : [];
  const beside = (k: number): Pose => {
    const side = [0, 0.08, -0.08, 0.04][k];
    const askew: Pose = pose(rotationFromVector(random.normal3(0.02)), random.normal3(0.005));
    return k === 0 ? pose() : compose(pose(rotationY(-side / 0.5), [side, k === 3 ? 0.03 : 0, 0]), askew);
  };
  const places = Array.from({ length: count }, (_, k) => {
    const firstFromOwn = beside(k);
    return {
      name: NAMES[k],
      setup: problem.setup,
      mount: compose<string, string, string>(truth.parentFromCamera, firstFromOwn),
      seen: (view: number): Pose => compose(invert(firstFromOwn), truth.cameraFromTarget[view]),
    };
  });
  if (withStill) {
    const near: Pose = viewpoint(centroid([...truth.points.values()]), 'general', random);
    const targetFromOwn = compose(near, pose(undefined, [0, 0, -0.3]));
    const mount = compose<string, string, string>(truth.anchorFromTarget, targetFromOwn);
    places.push({ name: 'still', setup: OTHER_SETUP[problem.setup], mount, seen: () => invert(targetFromOwn) });
  }
  const lenses = places.map(() =>
    changeLens(
      CAMERA,
      factoryDeviations(CAMERA).map((deviation) => random.normal(lensError * deviation)),
    ),
  );
  const cameras = places.map(({ name, setup, seen }, k): CameraProblem => {
    const views = problem.views.map((view, index) => {
      const cameraFromTarget = compose(invert(moved?.(k, index) ?? pose()), seen(index));
      const numbering = symmetries[random.integer(symmetries.length + 1)];
      const points = [...truth.points].flatMap(([id, point]) =>
        sight(numbering?.get(id) ?? id, transformPoint(cameraFromTarget, point), lenses[k], options, random),
      );
      return { ...view, points: sees(k, index) ? points : [] };
    });
    return { ...problem, name, setup, views };
  });
  return { cameras, mounts: places.map(({ mount }) => mount), lenses };
}
