/** A further camera of the simulated cell: beside the first, or where it never moves against the target. */
import type { Intrinsics } from '@shared/camera/intrinsics';
import { compose, invert, pose, renameFrames, type Pose } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { multiply3, rotate, rotationFromVector, rotationX, rotationY, rotationZ } from '@shared/geometry/rotation';
import { toRadians } from '@shared/geometry/units';
import { add } from '@shared/geometry/vector';
import type { Joints } from '@shared/robot/arm';
import type { Setup } from '@shared/robot/setup';
import { d435iLens } from './d435i';
import type { CameraFromFigure, Stage } from './render/scene';
import type { Arrangement, World } from './world';

/** Metres. The cameras beside the first stand this far apart, and look at one point this far ahead. */
const SIDE_BY_SIDE = { spacing: 0.1, ahead: 0.5 };
const OVER_TARGET = { distance: 0.7, tilt: toRadians(25) };

/** `place` counts the further cameras from 0. They go to the right and to the left in turn. */
function beside({ parentFromCamera }: Arrangement, place: number): Pose {
  const side = SIDE_BY_SIDE.spacing * Math.ceil((place + 1) / 2) * (place % 2 ? -1 : 1);
  return compose(parentFromCamera, pose(rotationY(-Math.atan2(side, SIDE_BY_SIDE.ahead)), [side, 0, 0]));
}

function overTarget({ anchorFromTarget, subject }: Arrangement, place: number): Pose {
  const rotation = multiply3(rotationZ(place * Math.PI), rotationX(OVER_TARGET.tilt));
  return compose(
    anchorFromTarget,
    pose(rotation, add(subject.centre, rotate(rotation, [0, 0, -OVER_TARGET.distance]))),
  );
}

export class OtherCamera {
  readonly lens: Intrinsics;
  /** In the frame of its own setup. A test may knock it. */
  parentFromCamera: Pose;
  private staged?: { readonly first: Stage; readonly own: Stage };

  constructor(
    private readonly world: World,
    readonly setup: Setup,
    place: number,
  ) {
    const cell = world.arrangement;
    const random = new Random(-1000 * cell.seed - place - 1);
    const askew = pose(rotationFromVector(random.normal3(toRadians(1))), random.normal3(0.003));
    this.lens = d435iLens(random);
    this.parentFromCamera = compose((setup === cell.setup ? beside : overTarget)(cell, place), askew);
  }

  /** A new object only when the world's is. */
  get stage(): Stage {
    const first = this.world.stage;
    if (this.staged?.first !== first) this.staged = { first, own: { ...first, lens: this.lens } };
    return this.staged.own;
  }

  placements(reported: Joints, time: number): CameraFromFigure[] {
    const { setup, parentFromCamera, anchorFromTarget } = this.world.arrangement;
    const parentFromFirst: Pose =
      setup === this.setup
        ? parentFromCamera
        : compose(anchorFromTarget, invert(this.world.cameraFromTarget(reported)));
    const ownFromFirst = renameFrames<'camera', 'camera'>(compose(invert(this.parentFromCamera), parentFromFirst));
    return this.world.placements(reported, time).map((placement) => compose(ownFromFirst, placement));
  }
}
