/** What the detections in a list of images say of the target's poses, and of how to read the robot's. */
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Finding } from '@shared/calibration/result';
import type { Setup } from '@shared/robot/setup';
import { targetPoses, type TargetPose } from '@shared/camera/pnp';
import { mostCommon } from '@shared/formats/input/table';
import { renameFrames, transformPoint, type Pose } from '@shared/geometry/pose';
import { centroid, type Vec3 } from '@shared/geometry/vector';
import { thinned } from '@shared/lists';
import type { FlangePose } from '@shared/robot/arm';
import type { ImagePoint } from '@shared/targets/detection';
import { layoutOf } from '@shared/targets/layout';
import { markerCorners, markerOfPoint, type Target } from '@shared/targets/target';
import { choose, MOST_SIGHTINGS, tellingViews, turns, type Candidate } from './choose';
import { formatId } from './format';
import { jointAnglesError } from './joint-angles';
import { describeReading, posesOf, readingFindings, type Reading } from './readings';
import type { Series } from './series';

export interface Evidence {
  readonly target: Target;
  readonly intrinsics: Intrinsics;
  readonly setup: Setup;
  /** For each image. */
  readonly points: readonly (readonly ImagePoint[])[];
}

/** Markers of unknown size are tried at each of these, in metres. */
const LIKELY_SIZES = [0.02, 0.03, 0.045, 0.07, 0.1];

/** For each guess at the target's size, its rigid part under each numbering that a detector could confuse. */
function shapesOf({ target, points }: Evidence): ReadonlyMap<number, Vec3>[][] {
  const layout = layoutOf(target);
  if (layout.kind === 'points') return [[]];
  if (layout.kind === 'board') {
    const twins = layout.symmetries.map(
      (ids) => new Map([...ids].map(([seen, real]) => [seen, layout.points.get(real)!])),
    );
    return [[layout.points, ...twins]];
  }
  const marker = mostCommon(points.flat().map(({ id }) => markerOfPoint(id))) ?? 0;
  const sizes = layout.size ? [layout.size] : LIKELY_SIZES;
  return sizes.map((size) => [new Map(markerCorners(size).map((corner, k) => [4 * marker + k, corner]))]);
}

function fitShape(evidence: Evidence, shape: ReadonlyMap<number, Vec3>, index: number): TargetPose | undefined {
  const seen = evidence.points[index].filter(({ id }) => shape.has(id));
  return targetPoses(
    evidence.intrinsics,
    seen.map(({ id }) => shape.get(id)!),
    seen.map(({ u, v }) => [u, v]),
  )[0];
}

function cameraPoses(evidence: Evidence, shapes: ReadonlyMap<number, Vec3>[], index: number): Pose[] {
  return shapes.flatMap((shape) => fitShape(evidence, shape, index)?.cameraFromTarget ?? []);
}

interface TargetFit {
  readonly rmsPx: number;
  /** Each with its depth by the fitted pose. */
  readonly points: readonly (ImagePoint & { z: number })[];
}

/** The target's pose fitted to some of the views. Unless it `isSized`, the depths are right only up to one factor. */
export function targetFits(evidence: Evidence): { views: TargetFit[]; isSized: boolean } {
  const [[shape], otherSize] = shapesOf(evidence);
  const withTarget = [...evidence.points.keys()].filter((index) => shape && evidence.points[index].length >= 4);
  const views = thinned(withTarget, MOST_SIGHTINGS).flatMap((index) => {
    const fit = fitShape(evidence, shape, index);
    if (!fit) return [];
    const points = evidence.points[index]
      .filter(({ id }) => shape.has(id))
      .map((point) => ({ ...point, z: transformPoint(fit.cameraFromTarget, shape.get(point.id)!)[2] }));
    return { rmsPx: fit.rmsPx, points };
  });
  return { views, isSized: !otherSize };
}

/** The centre of the target as each view saw it, which is the same point whichever way up it was numbered. */
export function targetCentres(evidence: Evidence): (Vec3 | undefined)[] {
  const [[shape], otherSize] = shapesOf(evidence);
  return evidence.points.map((_, index) => {
    const [cameraFromTarget] = shape && !otherSize ? cameraPoses(evidence, [shape], index) : [];
    return cameraFromTarget && transformPoint(cameraFromTarget, centroid([...shape.values()]));
  });
}

/** For each guess at the target's size, the poses that a view allows. Each is worked out once, when it is asked for. */
export type SeenPoses = readonly ((view: number) => readonly Pose[])[];

export function seenPoses(evidence: Evidence): SeenPoses {
  return shapesOf(evidence).map((shapes) => {
    const known: Pose[][] = [];
    return (view) =>
      (known[view] ??= (evidence.points[view]?.length ?? 0) < 4 ? [] : cameraPoses(evidence, shapes, view));
  });
}

/** `views` gives the image of each pose. */
export function candidatesOf(
  readings: readonly Reading[],
  views: readonly number[],
  { points }: Evidence,
  seen: SeenPoses,
): Candidate<Reading>[] {
  const withTarget = [...views.keys()].filter((k) => points[views[k]]?.length >= 4);
  const telling = tellingViews(withTarget, readings[0].poseAt);
  return seen.flatMap((posesIn) => {
    const sighted = telling.filter((k) => posesIn(views[k]).length);
    return readings.map((reading) => ({
      choice: reading,
      label: `${formatId(reading.format)} (${describeReading(reading)})`,
      sightings: sighted.map((k) => ({ robot: reading.poseAt(k), camera: posesIn(views[k]) })),
    }));
  });
}

export function settleReading(
  readings: readonly Reading[],
  evidence: Evidence,
  views: readonly number[] = [...readings[0].series.samples.keys()],
): { poses: FlangePose[]; series: Series; findings: Finding[] } {
  const seen: SeenPoses = readings.length > 1 ? seenPoses(evidence) : [() => []];
  const [{ series }, { setup }] = [readings[0], evidence];
  const sighted = (): [number, readonly Pose[]][] =>
    thinned([...views.keys()], MOST_SIGHTINGS).flatMap((k) =>
      seen[0](views[k]).length ? [[k, seen[0](views[k])]] : [],
    );
  const robotTurns = turns(posesOf(readings[0]));
  const { choice, why } = choose(series.source, candidatesOf(readings, views, evidence, seen), {
    setup,
    robotTurns,
    spelling: readings[0].format.spelling,
    otherwise: () => jointAnglesError(series, sighted(), setup),
  });
  return {
    poses: posesOf(choice).map((each) => renameFrames(each)),
    series: choice.series,
    findings: readingFindings(choice, why),
  };
}
