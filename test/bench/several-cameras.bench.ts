import { calibrateCameras } from '@shared/calibrate-cameras';
import { compose, invert, poseFromRows } from '@shared/geometry/pose';
import { mean, median } from '@shared/geometry/statistics';
import { syntheticRig, type RigOptions } from '../support/several-cameras';
import { errorOf, squaredMahalanobis } from '../support/synthetic';
import { cpuSeconds, seeds, type Benchmark, type Figure } from './benchmark';

type Kind = Omit<RigOptions, 'seed'>;

const INSIDE = 12.59;
const PIXEL_NOISE = 0.05;

/** A run without an answer counts as outside its region. */
function runs(kind: Kind) {
  return seeds(100).map((seed) => {
    const { cameras, mounts } = syntheticRig({ seed, pixelNoise: PIXEL_NOISE, lensError: 1, ...kind });
    const { cameras: results, cameraPairs: [pair] = [] } = calibrateCameras(cameras);
    const isInside = (k: number) => {
      const { transform, covariance } = results![k];
      return !!covariance && squaredMahalanobis(mounts[k], poseFromRows(transform.matrix!), covariance) < INSIDE;
    };
    const { transform } = results![1];
    const [truth, between] = [compose(invert(mounts[0]), mounts[1]), pair && poseFromRows(pair.matrix)];
    return {
      isInside: isInside(1),
      isStillInside: !!kind.withStill && isInside(2),
      isPairInside: !!pair && squaredMahalanobis(truth, between, pair.covariance) < INSIDE,
      mm: transform.matrix ? errorOf(mounts[1], poseFromRows(transform.matrix)).mm : Infinity,
      pairMm: pair ? errorOf(truth, between).mm : Infinity,
    };
  });
}

const coverage = (what: string, inside: boolean[]): Figure => ({
  name: `Truth inside the 95% region: ${what}`,
  value: 100 * mean(inside.map(Number)),
  unit: '%',
  atLeast: 90,
  atMost: 99,
});

async function secondsFor(cameras: number) {
  const rigs = seeds(5).map((seed) => syntheticRig({ seed, cameras, pixelNoise: PIXEL_NOISE }).cameras);
  return cpuSeconds(() => rigs.forEach((rig) => calibrateCameras(rig)));
}

export default {
  title: 'Several cameras',
  section: 'Simulated accuracy',
  method:
    "Simulated points: 100 runs of each kind, with 14 views, 0.5 mm and 0.05° of robot error, 0.05 px of image noise, and lens values with an ordinary factory error. A fixed camera also watches the wrist cameras' board.",
  async run() {
    const [wrist, fixed] = [runs({ withStill: true }), runs({ setup: 'eye-to-hand' })];
    const [two, four] = [await secondsFor(2), await secondsFor(4)];
    return {
      figures: [
        {
          name: 'Two on the wrist: median error of one on the robot',
          value: median(wrist.map(({ mm }) => mm)),
          unit: 'mm',
        },
        {
          name: 'Median error of the pose between them',
          value: median(wrist.map(({ pairMm }) => pairMm)),
          unit: 'mm',
          atMost: 0.1,
        },
        coverage(
          'two on the wrist',
          wrist.map(({ isInside }) => isInside),
        ),
        coverage(
          'the pose between them',
          wrist.map(({ isPairInside }) => isPairInside),
        ),
        coverage(
          'two fixed',
          fixed.map(({ isInside }) => isInside),
        ),
        coverage(
          'the pose between those',
          fixed.map(({ isPairInside }) => isPairInside),
        ),
        coverage(
          'a fixed camera tied to the wrist cameras',
          wrist.map(({ isStillInside }) => isStillInside),
        ),
        { name: 'Time for four cameras, over that for two', value: four / two, atMost: 2 },
      ],
    };
  },
} satisfies Benchmark;
