import { expect, test } from 'vitest';
import { calibrate, calibratePairs } from '@shared/calibrate';
import type { Problem } from '@shared/calibration/problem';
import { pose, poseFromRows } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { rotationX } from '@shared/geometry/rotation';
import { range } from '@shared/lists';
import { errorOf, syntheticProblem, type SyntheticOptions } from '@test/support/synthetic';

const ROUTE = {
  target: { kind: 'chessboard', columns: 4, rows: 3, square: 0.05 },
  views: 8,
  pixelNoise: 0,
  statedPixelNoise: 0.1,
  robotNoise: { metres: 1e-3, radians: 2e-3 },
} satisfies Partial<SyntheticOptions>;

/** The arm errs the same way on each lap, and the images have fresh noise. */
function lapsOf(laps: Problem[]): Problem {
  const random = new Random(1);
  const views = laps
    .flatMap((lap) => lap.views)
    .map((view) => ({
      ...view,
      points: view.points.map((point) => ({
        ...point,
        u: point.u + random.normal(0.1),
        v: point.v + random.normal(0.1),
      })),
    }));
  return { ...laps[0], views };
}

test.for([1, 4, 5])('five laps of one route leave the ± as one lap has it (seed %d)', (seed) => {
  const { problem, truth } = syntheticProblem({ ...ROUTE, seed });
  const [one, five] = [1, 5].map((count) => calibrate(lapsOf(range(0, count).map(() => problem))));
  expect(five.views.used).toBe(40);
  const ratio = five.accuracy!.error95Mm! / one.accuracy!.error95Mm!;
  expect(ratio).toBeGreaterThan(0.7);
  expect(ratio).toBeLessThan(2);
  expect(errorOf(truth.parentFromCamera, poseFromRows(five.transform.matrix!)).mm).toBeLessThan(
    five.accuracy!.error95Mm!,
  );
  expect(five.findings.map(({ code }) => code)).toEqual(['imprecise']);
});

test('the same holds for pose pairs', () => {
  const { problem, truth } = syntheticProblem({ ...ROUTE, seed: 4 });
  const [one, five] = [1, 5].map((count) =>
    calibratePairs(
      {
        baseFromFlange: range(0, count).flatMap(() => problem.views.map((view) => view.baseFromFlange)),
        cameraFromTarget: range(0, count).flatMap(() => truth.cameraFromTarget),
      },
      'eye-in-hand',
    ),
  );
  const ratio = five.accuracy!.error95Mm! / one.accuracy!.error95Mm!;
  expect(ratio).toBeGreaterThan(0.7);
  expect(ratio).toBeLessThan(2);
  expect(five.verdict).not.toBe('fail');
});

test('a knock between two laps is found, though the first visits know nothing of it', () => {
  const route = { ...ROUTE, seed: 2 };
  const bump = { view: 0, what: 'camera', change: pose(rotationX(0.02), [0.01, 0, 0]) } as const;
  const [before, after] = [syntheticProblem(route).problem, syntheticProblem({ ...route, bump }).problem];
  const { findings } = calibrate(lapsOf([before, before, after]));
  expect(findings[0]).toMatchObject({ code: 'camera-moved', views: range(16, 8) });
});
