/**
 * How varied a set of views is, and which motion it lacks. A turn is the range of log(R̄ᵀ R) about one of the
 * tool's axes, R̄ being the mean orientation, so the advice matches the pendant's tool jog buttons.
 */
import { cellsCovered, countCoverage, coveredShare, ENOUGH_COVERAGE } from '@shared/camera/coverage';
import type { ImageSize } from '@shared/camera/intrinsics';
import { multiply3, nearestRotation, transpose3, vectorFromRotation, type Mat3 } from '@shared/geometry/rotation';
import { toDegrees } from '@shared/geometry/units';
import { axesOf, type Axes } from '@shared/robot/axes';
import type { ImagePoint } from '@shared/targets/detection';

/** Fewer views than this cannot be solved and checked. */
export const FEWEST_VIEWS = 5;

export interface Sight {
  points: number;
  distance: number | null;
  /** Indices into the coverage grid, row by row. */
  cells: number[];
}

export interface Meter {
  id: 'views' | 'turn-x' | 'turn-y' | 'turn-z' | 'distance' | 'coverage';
  label: string;
  /** Null until the camera has seen the target from these views. */
  value: number | null;
  goal: number;
  unit: '' | '°' | 'mm' | '%';
}

export interface Variety {
  meters: Meter[];
  /** How many views saw the target in each cell of the coverage grid. */
  coverage: number[];
  enough: boolean;
  hint: string;
}

const HINTS: Record<Meter['id'], string> = {
  views: 'The motion is varied enough. Add more views between those you have.',
  'turn-x': 'Tilt the tool about its X axis, about 20° each way, keeping the board in view.',
  'turn-y': 'Tilt the tool about its Y axis, about 20° each way, keeping the board in view.',
  'turn-z': 'Twist the tool about its Z axis, about 30° each way.',
  distance: 'Add some views closer to the board and some farther from it.',
  coverage: 'Add views with the board near the edges and corners of the image.',
};

const CANNOT: Record<Axes, Meter['id'][]> = { 3: ['turn-x', 'turn-y', 'turn-z'], 4: ['turn-x', 'turn-y'], 6: [] };

export function sightOf(points: readonly ImagePoint[], size: ImageSize, distance: number | null): Sight {
  return { points: points.length, distance, cells: cellsCovered(points, size) };
}

const range = (values: number[]): number => (values.length ? Math.max(...values) - Math.min(...values) : 0);

function turnsInDegrees(rotations: Mat3[]): number[] {
  const total: [...Mat3] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (const rotation of rotations) rotation.forEach((value, i) => (total[i] += value));
  const toMean = transpose3(nearestRotation(total));
  const turns = rotations.map((rotation) => vectorFromRotation(multiply3(toMean, rotation)));
  return [0, 1, 2].map((axis) => toDegrees(range(turns.map((turn) => turn[axis]))));
}

export function measureVariety(allViews: readonly { rotation: Mat3; sight?: Sight }[]): Variety {
  const views = allViews.filter(({ sight }) => sight?.points !== 0);
  const sights = views.flatMap(({ sight }) => sight ?? []);
  const distances = sights.flatMap(({ distance }) => distance ?? []);
  const coverage = countCoverage(sights.map(({ cells }) => cells));
  const covered = 100 * coveredShare(coverage);
  const [x, y, z] = turnsInDegrees(views.map(({ rotation }) => rotation));
  const all: Meter[] = [
    { id: 'turn-x', label: 'Tilt about tool X', value: x, goal: 35, unit: '°' },
    { id: 'turn-y', label: 'Tilt about tool Y', value: y, goal: 35, unit: '°' },
    { id: 'turn-z', label: 'Twist about tool Z', value: z, goal: 45, unit: '°' },
    {
      id: 'distance',
      label: 'Distance',
      value: distances.length ? 1000 * range(distances) : null,
      goal: 100,
      unit: 'mm',
    },
    {
      id: 'coverage',
      label: 'Image coverage',
      value: sights.length ? covered : null,
      goal: 100 * ENOUGH_COVERAGE,
      unit: '%',
    },
  ];
  const lacks = CANNOT[axesOf(views)];
  const motion = all.filter(({ id }) => !lacks.includes(id));
  const count: Meter = { id: 'views', label: 'Views', value: views.length, goal: 15, unit: '' };
  const filled = ({ value, goal }: Meter): number => (value ?? goal) / goal;
  const weakest = motion.reduce((least, meter) => (filled(meter) < filled(least) ? meter : least));
  const lacking = [weakest, count].find((meter) => filled(meter) < 1);
  const hint = lacking ? HINTS[lacking.id] : 'These views are varied enough.';
  return {
    meters: [count, ...motion],
    coverage,
    enough: !lacking,
    hint: views.length ? hint : 'Bring the board into view, facing the camera, and capture the first view.',
  };
}
