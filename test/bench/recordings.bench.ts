import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { addMatrices, matrixFromRows, rowsFromMatrix } from '@shared/geometry/matrix';
import { poseFromRows } from '@shared/geometry/pose';
import { mean } from '@shared/geometry/statistics';
import { boresight, scratchFolder } from '@test/support/cli';
import { dataFolder, dataPath, python } from '@test/support/needs';
import { errorOf, squaredMahalanobis } from '@test/support/synthetic';
import type { Benchmark, Figure } from './benchmark';
import recordings from './recordings.json';

/** Median held-out errors, in mm, as score.py describes them. */
type Score = { name: string } & Record<'best' | 'refit' | 'boresight' | 'given', number>;

const IN_MEANS = recordings.filter(({ outsideMeans }) => !outsideMeans);
const BOARDS_WITH_CORNERS = /chessboard|charuco/;

async function score(): Promise<Score[]> {
  const env = { ...process.env, BORESIGHT_HOME: scratchFolder(), OPENBLAS_NUM_THREADS: '1' };
  const { stdout } = await promisify(execFile)(python, ['-B', join(import.meta.dirname, 'score.py'), dataFolder], {
    env,
  });
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

const meanRatio = (scores: Score[], ours: 'boresight' | 'given' = 'boresight', theirs: 'best' | 'refit' = 'best') =>
  Math.exp(mean(scores.map((each) => Math.log(each[ours] / each[theirs]))));

async function halves({ name, target, setup }: (typeof recordings)[number]): Promise<Figure[]> {
  const indices = [...readdirSync(dataPath(name, 'images')).keys()];
  const without = async (half: number) => {
    const excluded = indices.filter((index) => Number(index >= indices.length >> 1) === half).join();
    const { json } = await boresight([
      'calibrate',
      dataPath(name),
      '--target',
      target,
      '--setup',
      setup,
      '--exclude',
      excluded,
      '--json',
    ]);
    return { pose: poseFromRows(json.transform.matrix), covariance: matrixFromRows(json.covariance) };
  };
  const [a, b] = [await without(0), await without(1)];
  const together = rowsFromMatrix(addMatrices(a.covariance, b.covariance));
  return [
    { name: `${name}: gap between halves`, value: errorOf(a.pose, b.pose).mm, unit: 'mm' },
    { name: `${name}: χ² of that gap`, value: squaredMahalanobis(a.pose, b.pose, together), atMost: 12.59 },
  ];
}

async function allHalves() {
  const figures = [];
  for (const each of IN_MEANS) figures.push(...(await halves(each)));
  return figures;
}

export default {
  title: 'Accuracy beside OpenCV',
  section: 'Real recordings',
  method:
    'Seven public recordings from real robots, through `boresight calibrate`. Each method is given three quarters of the views, four times over. On the rest, the target is placed through the robot and by the camera alone, and the error is the median distance between the two. The ratio is to the best of OpenCV’s seven methods for that recording, picked afterwards. The models were developed on these recordings. precise-arm is an eighth, outside the means. The halves are the first and the last views; if their stated covariances are true, χ² is under 12.59 in 95% of cases.',
  async run() {
    const [all, agreement] = [await score(), await allHalves()];
    const scores = all.filter(({ name }) => IN_MEANS.some((each) => each.name === name));
    const figures: Figure[] = [
      { name: 'Ratio to OpenCV’s best, geometric mean', value: meanRatio(scores), atMost: 0.55 },
      { name: 'The same, where OpenCV may fit the lens too', value: meanRatio(scores, 'boresight', 'refit') },
      { name: 'The same, for software that keeps the given lens', value: meanRatio(scores, 'given') },
      {
        name: 'The same, on the five chessboard and ChArUco recordings',
        value: meanRatio(scores.filter(({ name }) => BOARDS_WITH_CORNERS.test(name))),
        atMost: 0.9,
      },
      ...all.map(({ name, boresight, best }) => ({
        name: `${name}, ${boresight.toFixed(2)} mm beside ${best.toFixed(2)} mm: ratio`,
        value: boresight / best,
        atMost: 1.1,
      })),
      ...agreement,
    ];

    const series = (name: string, key: 'best' | 'boresight') => ({
      name,
      points: scores.map((each): [string, number] => [each.name, each[key]]),
    });
    return {
      figures,
      remarks:
        'The halves of rct-circles differ by more than their covariances allow. Its images misjudge the board’s tilt by up to a degree. That error is not random, the lens and board models do not explain it, and seven or eight views are too few to measure it.',
      plots: [
        {
          title: 'Held-out error',
          xLabel: 'Recording',
          yLabel: 'mm',
          series: [series('OpenCV’s best', 'best'), series('Boresight', 'boresight')],
        },
      ],
    };
  },
} satisfies Benchmark;
