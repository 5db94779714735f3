/** Behind the scenes of a simulated cell. For tests, benchmarks and the demo's last line; the linter keeps the rest out. */
import { isInImage, project } from '@shared/camera/intrinsics';
import type { Answer, Calibration } from '@shared/calibration/result';
import { locateByDepth, locateByMarker } from '@shared/calibration/locating';
import { TRUE_DEPTH } from '@shared/factors/depth';
import { compose, poseFromRows, poseGap, transformPoint } from '@shared/geometry/pose';
import { fitRigid } from '@shared/geometry/rigid-fit';
import { quantile } from '@shared/geometry/statistics';
import { toDegrees } from '@shared/geometry/units';
import { add, distance, scale, type Vec3 } from '@shared/geometry/vector';
import type { WorkZone } from '@shared/planning/work-zone';
import type { Joints } from '@shared/robot/arm';
import { upOf } from '@shared/robot/mounting';
import type { Camera } from '@main/devices/camera';
import type { SimulatedCamera } from './camera';
import type { SimulatedController } from './controller/controller';
import type { Conveyor } from './conveyor';
import type { OtherCamera } from './other-camera';
import type { World } from './world';

export interface Truth {
  readonly world: World;
  readonly controller: SimulatedController;
  readonly camera: SimulatedCamera;
  readonly conveyor: Conveyor;
  readonly others: readonly OtherCamera[];
}

/** A simulated cell is known by its camera. */
type Cell = { readonly camera: Camera };

const truths = new WeakMap<Camera, Truth>();

export const keepTruth = (cell: Cell, truth: Truth): void => void truths.set(cell.camera, truth);

export function truthOf(cell: Cell): Truth {
  const truth = truths.get(cell.camera);
  if (!truth) throw new Error('This cell was not started by the simulator.');
  return truth;
}

/** How far a calibration's 4×4 matrix is from where the camera is now. */
export function errorAgainstTruth(
  cell: Cell,
  matrix: readonly (readonly number[])[],
): { errorMm: number; errorDeg: number } {
  const { metres, radians } = poseGap(truthOf(cell).world.arrangement.parentFromCamera, poseFromRows(matrix));
  return { errorMm: 1000 * metres, errorDeg: toDegrees(radians) };
}

/** The same for the refined answer of each further camera that has one. */
export function othersAgainstTruth(
  cell: Cell,
  { cameras = [] }: Calibration,
): { name: string; errorMm: number; errorDeg: number }[] {
  return cameras.slice(1).flatMap(({ name, answers }, k) => {
    const matrix = answers.find(({ use }) => use === 'refined')?.matrix;
    if (!matrix) return [];
    const { metres, radians } = poseGap(truthOf(cell).others[k].parentFromCamera, poseFromRows(matrix));
    return { name, errorMm: 1000 * metres, errorDeg: toDegrees(radians) };
  });
}

/** Fractions of the target's size, from its centre. */
const GRID = [-0.4, -0.15, 0.15, 0.4];

function pointsInSight(world: World, joints: Joints): Vec3[] {
  const { subject, lens } = world.arrangement;
  const cameraFromTarget = world.cameraFromTarget(joints);
  return GRID.flatMap((x) => GRID.map((y) => add(subject.centre, [x * subject.size[0], y * subject.size[1], 0])))
    .map((point) => transformPoint(cameraFromTarget, point))
    .filter((point) => point[2] > 0 && isInImage(lens, project(lens, point)));
}

/**
 * Only the refined answer is meant to be the camera's real pose. Another is compared with the transform that truly suits
 * its software, from these postures. That software locates 19 in 20 of the target's points within `pointErrorMm`.
 */
export function answerAgainstTruth(
  cell: Cell,
  { use, matrix, intrinsics, depthCorrection }: Answer,
  postures: readonly Joints[],
): { errorMm: number; errorDeg: number; pointErrorMm: number } | null {
  if (!matrix || !intrinsics) return null;
  const { world } = truthOf(cell);
  const { lens, sensor, parentFromCamera } = world.arrangement;
  const camera = { intrinsics: lens, depthError: { scale: sensor.depthScale - 1, bias: sensor.depthBias } };
  const locate = use === 'own-depth' || depthCorrection ? locateByDepth : locateByMarker;
  const probes = postures
    .map((joints) => pointsInSight(world, joints))
    .filter((points) => points.length > GRID.length)
    .flatMap((points) => locate(camera, { intrinsics, depthError: depthCorrection ?? TRUE_DEPTH }, points))
    .filter(({ checkOnly }) => !checkOnly);
  const [located, actual] = [probes.map((probe) => probe.located), probes.map((probe) => probe.actual)];
  const given = poseFromRows<'parent', 'camera'>(matrix);
  const suited =
    use === 'refined' ? parentFromCamera : compose(parentFromCamera, fitRigid<'camera', 'camera'>(located, actual));
  const { metres, radians } = poseGap(suited, given);
  const errors = located.map((point, i) =>
    distance(transformPoint(given, point), transformPoint(parentFromCamera, actual[i])),
  );
  return { errorMm: 1000 * metres, errorDeg: toDegrees(radians), pointErrorMm: 1000 * quantile(errors, 0.95) };
}

/** How far the tool's tip was, at that time, from the stand-off above the part on the conveyor. */
export function missAgainstTruth(cell: Cell & { zone: WorkZone }, time: number, standOff: number): { missMm: number } {
  const { world, controller, conveyor } = truthOf(cell);
  if (!conveyor.partAt) throw new Error('The conveyor has not run.');
  const tip = transformPoint(world.baseFromFlange(controller.jointsAt(time)), [0, 0, cell.zone.tool.length]);
  return { missMm: 1000 * distance(tip, add(conveyor.partAt(time), scale(upOf(world.arrangement.arm), standOff))) };
}
