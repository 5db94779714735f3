/**
 * A 3D camera's pose X from points p that it saw:   anchorFromParent · X · p = b.
 * For touched points b is the tool's origin, and a rigid fit gives X. A ball's b is found by making that fit's miss least.
 */
import { CAMERA } from '@shared/calibration/graph/hand-eye';
import type { Motion } from '@shared/calibration/observability';
import { seenPointFactor } from '@shared/factors/touched';
import { invert, transformPoint, type Pose } from '@shared/geometry/pose';
import { fitRigid } from '@shared/geometry/rigid-fit';
import { toRadians } from '@shared/geometry/units';
import { distance, scale, subtract, vec3At, ZERO, type Vec3 } from '@shared/geometry/vector';
import { thinned } from '@shared/lists';
import { fitLeastSquares } from '@shared/optimize/least-squares';
import { Assignment, vectorVariable } from '@shared/optimize/variable';
import type { FlangePose } from '@shared/robot/arm';
import { anchorFromParent, type Setup } from '@shared/robot/setup';
import { consensusOf, fitChosen, fitPoints, measuredOffset, SCATTER, type Consensus, type PointFit } from './fit';
import type { SeenPoints } from './point-set';
import { PIVOT, pivotRows, solveWithRidge } from './tip';

export const BALL = vectorVariable<Vec3>(3, ZERO);
export const STRETCH = vectorVariable(1);

export interface Sighting {
  readonly baseFromFlange: FlangePose;
  readonly seen: Vec3;
}

interface Mounted {
  readonly mount: Pose;
  readonly seen: Vec3;
}

interface Placement {
  readonly parentFromCamera: Pose<'parent', 'camera'>;
  readonly point: Vec3;
}

const inParent = ({ mount }: Mounted, point: Vec3): Vec3 => transformPoint(invert(mount), point);

function placement(items: readonly Mounted[], point: Vec3): Placement {
  const [from, to] = [items.map(({ seen }) => seen), items.map((item) => inParent(item, point))];
  return { parentFromCamera: fitRigid(from, to), point };
}

/** Holds the ball along a direction that the motion leaves open. */
const LEASH = 1e-4;
const MOST_FITTED = 30;

function ballPlacement(all: readonly Mounted[]): Placement {
  const items = thinned(all, MOST_FITTED);
  // The equation is linear in b and in the entries of X. That start fails for flat data, where the pivot's serves.
  const rows = items.flatMap(({ mount, seen }) =>
    pivotRows(mount).map((row) => [...row, ...row.slice(0, 3).flatMap((entry) => scale(seen, entry))]),
  );
  const linear = solveWithRidge(
    rows,
    items.flatMap(({ mount }) => scale(mount.translation, -1)),
  );
  const residuals = (point: ArrayLike<number>): number[] => {
    const { parentFromCamera } = placement(items, vec3At(point));
    const misses = items.flatMap((item) =>
      subtract(transformPoint(parentFromCamera, item.seen), inParent(item, vec3At(point))),
    );
    return [...misses, ...scale(vec3At(point), LEASH)];
  };
  const [best] = [vec3At(linear, 3), PIVOT.fit(items.map(({ mount }) => mount)).spot]
    .map((start) => fitLeastSquares(residuals, start, { maxIterations: 8 }))
    .sort((a, b) => a.cost - b.cost);
  return placement(items, vec3At(best.parameters));
}

export function seenConsensus(
  kind: SeenPoints['kind'],
  setup: Setup,
  sightings: readonly Sighting[],
  trials = kind === 'ball' ? 24 : 60,
): Consensus<Placement> {
  return consensusOf<Mounted, Placement>(
    sightings.map(({ baseFromFlange, seen }) => ({ mount: anchorFromParent(setup, baseFromFlange), seen })),
    {
      sampleSize: kind === 'ball' ? 5 : 3,
      fit: kind === 'ball' ? ballPlacement : (items) => placement(items, ZERO),
      missOf: ({ parentFromCamera, point }, item) =>
        distance(transformPoint(parentFromCamera, item.seen), inParent(item, point)),
    },
    trials,
  );
}

// prettier-ignore
const STRETCH_PRIOR = { variable: STRETCH, deviations: [0.01], widths: [[1, 0.95], [10, 0.05]] } as const;
const SOURCES = {
  scatter: SCATTER,
  range: { typical: SCATTER.typical, logDeviation: 3 },
  turn: { typical: toRadians(0.02) ** 2, logDeviation: 1.5 },
};

/** With the camera's scale fitted, and with its readings taken as they come. Both rest on the same points. */
export function fitSeen(
  { kind, setup }: { kind: SeenPoints['kind']; setup: Setup },
  sightings: readonly Sighting[],
  { model, trusted }: Consensus<Placement>,
  open: Motion['open'],
  axisOffset = 0,
): { scaled: PointFit; asRead: PointFit } {
  const variables = { camera: CAMERA, point: BALL, stretch: STRETCH };
  const fixed = kind === 'touched' ? [BALL] : [];
  const graph = {
    factors: sightings.map(({ baseFromFlange, seen }) => seenPointFactor(variables, setup, baseFromFlange, seen)),
    hessianFactors: open.map((along) => measuredOffset(CAMERA, ({ translation }) => translation, along, axisOffset)),
    sources: SOURCES,
  };
  const values = new Assignment([
    [CAMERA, model.parentFromCamera],
    [BALL, model.point],
  ]);
  const scaled = fitPoints({ ...graph, fixed, priors: [STRETCH_PRIOR] }, values, trusted);
  const unscaled = new Assignment([[STRETCH, STRETCH.initial]], scaled.values);
  return { scaled, asRead: fitChosen({ ...graph, fixed: [...fixed, STRETCH] }, unscaled, scaled.used) };
}
