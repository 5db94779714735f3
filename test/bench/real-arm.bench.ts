import { calibrate } from '@shared/calibrate';
import { poseFromRows } from '@shared/geometry/pose';
import { mean, median } from '@shared/geometry/statistics';
import { SETUPS, type Setup } from '@shared/robot/setup';
import { realArmCell, exportedText, readByPinocchio, type RealArmOptions } from '@test/support/real-arm';
import { squaredMahalanobis } from '@test/support/synthetic';
import { seeds, type Benchmark, type Figure } from './benchmark';
import { withCorrectedArm } from '@shared/diagnosis/answers';

const RUNS = 50;

function run(options: RealArmOptions) {
  const cell = realArmCell(options);
  const { answers, findings } = calibrate(cell.problem);
  const [{ matrix, covariance, accuracy }] = answers;
  return {
    stated: accuracy!.pickError95Mm!,
    ratio: cell.pickErrorMm(answers[0]) / accuracy!.pickError95Mm!,
    nees: squaredMahalanobis(cell.parentFromCamera, poseFromRows(matrix!), covariance!),
    accuses: findings.some(({ code }) => /moved|time-offset|tcp-changed/.test(code)),
  };
}

function honesty(): Figure[] {
  const groups = SETUPS.flatMap((setup) =>
    (['joints', 'nothing'] as const).flatMap((known) =>
      (['good', 'worn'] as const).map((condition) => ({
        name: `${condition} arm, ${setup}, ${known === 'joints' ? 'with' : 'no'} joint angles`,
        runs: seeds(RUNS).map((seed) => run({ seed, condition, setup, known })),
      })),
    ),
  );
  const all = groups.flatMap(({ runs }) => runs);
  return [
    ...groups.flatMap(({ name, runs }) => [
      {
        name: `True over stated pick error: ${name}`,
        value: Math.exp(mean(runs.map(({ ratio }) => Math.log(ratio)))),
        atLeast: 0.6,
        atMost: 1.15,
      },
      { name: `Worst run of that ratio: ${name}`, value: Math.max(...runs.map(({ ratio }) => ratio)), atMost: 1.8 },
      { name: `Mean NEES: ${name}`, value: mean(runs.map(({ nees }) => nees)), atLeast: 3, atMost: 10 },
    ]),
    {
      name: `Runs of ${all.length} that name a knock or a lag`,
      value: all.filter(({ accuses }) => accuses).length,
      atMost: 0,
    },
    ...SETUPS.map((setup) => ({
      name: `Stated pick error of an exact arm, ${setup}`,
      value: median(seeds(RUNS / 5).map((seed) => run({ seed, condition: 'none', setup }).stated)),
      unit: 'mm',
      atMost: 0.2,
    })),
  ];
}

async function correction(condition: 'worn' | 'none', setup: Setup): Promise<Figure> {
  const cells = seeds(RUNS / 5).map((seed) =>
    realArmCell({ seed, condition, setup, views: 30, options: { kinematics: true } }),
  );
  const results = cells.map(({ problem }) => calibrate(problem));
  const texts = [];
  for (const result of results) texts.push(await exportedText(result, 'robot-urdf'));
  const ratios = readByPinocchio(texts).map((model, k) => {
    const { intrinsics } = withCorrectedArm(results[k]) ?? results[k];
    return cells[k].pickErrorMm({ ...model, intrinsics }, model) / cells[k].pickErrorMm(results[k].answers[0]);
  });
  const name = `Pick error with the calibrated arm over without: ${condition === 'none' ? 'exact' : condition} arm, ${setup}`;
  return { name, value: median(ratios), atMost: condition === 'none' ? 1.1 : 0.45 };
}

export default {
  title: 'A real arm',
  section: 'Simulated accuracy',
  method: `Simulated points, seen from a UR5 with the simulator's good or worn flaws, in ${RUNS} runs of 20 views for each row. The true pick error is the 95% point of 100 picks from new poses. Its ratio to the stated one is a geometric mean. Kinematic calibration has 30 views, is the median of ${RUNS / 5} runs, and its arm and camera are read from the exported URDF by Pinocchio.`,
  async run() {
    const figures = honesty();
    for (const setup of SETUPS) figures.push(await correction('worn', setup), await correction('none', setup));
    return {
      figures,
      remarks:
        "The worst run of a fixed camera misses its goal. In the worst of all, the target's pose absorbed the arm's flaws, so the views looked like those of an exact arm. Only a touch test shows such a cell.",
    };
  },
} satisfies Benchmark;
