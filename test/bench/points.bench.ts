import { calibratePairs } from '@shared/calibrate';
import { calibratePoints } from '@shared/calibrate-points';
import { applyHomography } from '@shared/geometry/homography';
import { matrixFromRows, squaredMahalanobis } from '@shared/geometry/matrix';
import type { Mat3 } from '@shared/geometry/rotation';
import { chiSquareQuantile } from '@shared/geometry/statistics';
import { subtract } from '@shared/geometry/vector';
import { SETUPS } from '@shared/robot/setup';
import { distanceFromTruth, fewAxesCell } from '@test/support/few-axes';
import { ballCell, planeCell, tipCell, touchedCell } from '@test/support/point-cells';
import { seeds, type Benchmark } from './benchmark';

const SEEDS = seeds(100);
const [OF_POINT, OF_POSE] = [3, 6].map((degrees) => chiSquareQuantile(0.95, degrees));

const withTouch = (axes: 3 | 4) => (seed: number) => {
  const setup = SETUPS[seed % 2];
  const cell = fewAxesCell({ seed, axes, setup });
  return distanceFromTruth(calibratePairs(cell.pairs, setup, { touch: cell.touch() }), cell.parentFromCamera) < OF_POSE;
};

const IS_INSIDE: Record<string, (seed: number) => boolean> = {
  'SCARA with a touch': withTouch(4),
  'Gantry with a touch': withTouch(3),
  '3D point pairs'(seed) {
    const { points, parentFromCamera } = touchedCell(seed);
    return distanceFromTruth(calibratePoints(points, 'eye-to-hand', { use: 'refined' }), parentFromCamera) < OF_POSE;
  },
  Ball(seed) {
    const { points, parentFromCamera } = ballCell(seed, SETUPS[seed % 2]);
    return distanceFromTruth(calibratePoints(points, SETUPS[seed % 2], { use: 'refined' }), parentFromCamera) < OF_POSE;
  },
  'Nine points, at a new pixel'(seed) {
    const { points, another } = planeCell(seed);
    const { mapping, accuracy } = calibratePoints(points, 'eye-to-hand');
    if (!mapping) return false;
    const [x, y] = applyHomography(mapping.matrix.flat() as unknown as Mat3, another.pixel);
    return 1000 * Math.hypot(x - another.touched[0], y - another.touched[1]) < accuracy!.pickError95Mm!;
  },
  'TCP from four poses'(seed) {
    const cell = tipCell(seed);
    const { tip } = calibratePoints(cell.points, 'eye-in-hand');
    return !!tip && squaredMahalanobis(subtract(cell.tip, tip.position), matrixFromRows(tip.covariance)) < OF_POINT;
  },
};

export default {
  title: 'Few axes and points',
  section: 'Simulated accuracy',
  method: `Simulated with Gaussian noise, ${SEEDS.length} seeds for each kind, in both setups where it has two. Each figure is the share of runs whose truth lies inside the stated 95% region.`,
  run: () => ({
    figures: Object.entries(IS_INSIDE).map(([name, isInside]) => ({
      name,
      value: (100 * SEEDS.filter(isInside).length) / SEEDS.length,
      unit: '%',
      atLeast: 90,
      atMost: 99,
    })),
  }),
} satisfies Benchmark;
