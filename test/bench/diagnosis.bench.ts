import { calibrate } from '@shared/calibrate';
import type { Calibration } from '@shared/calibration/result';
import type { Problem } from '@shared/calibration/problem';
import { poseFromRows, transformPoint, type Pose } from '@shared/geometry/pose';
import { mean } from '@shared/geometry/statistics';
import { distance } from '@shared/geometry/vector';
import { parseTarget } from '@shared/targets/spec';
import { FAULTS } from '@main/simulator/faults';
import { SCORED_RECORDINGS } from '@test/support/board-recordings';
import { INJECTIONS, realProblem } from '../support/injected';
import { stagedProblem } from '../support/staged';
import { seeds, type Benchmark, type Figure } from './benchmark';

const CHESSBOARD = parseTarget('chessboard:9x6:25mm');
const share = (flags: boolean[]) => 100 * mean(flags.map(Number));
const setupOf = (seed: number) => (seed % 2 ? 'eye-in-hand' : 'eye-to-hand');
const causesIn = ({ findings }: Calibration) =>
  findings.map(({ code }) => code).filter((code) => FAULTS.some((fault) => fault === code));

function passesWrongly({ verdict, transform, accuracy }: Calibration, truth: Pose) {
  if (verdict !== 'pass') return false;
  const point = [0, 0, accuracy!.workingDistanceMm / 1000] as const;
  return (
    1000 * distance(transformPoint(truth, point), transformPoint(poseFromRows(transform.matrix!), point)) >
    2 * accuracy!.error95Mm!
  );
}

function staged(): Figure[] {
  let wrongPasses = 0;
  const run = (seed: number, fault?: string) => {
    const views = fault ? undefined : 8 + ((7 * seed) % 23);
    const { problem, parentFromCamera } = stagedProblem({
      seed,
      setup: setupOf(seed),
      fault,
      views,
      target: fault === 'target-flipped' ? CHESSBOARD : undefined,
    });
    const calibration = calibrate(problem);
    wrongPasses += +passesWrongly(calibration, parentFromCamera);
    return causesIn(calibration);
  };
  const named = FAULTS.filter((fault) => fault !== 'poor-image').map((fault) => {
    const value = share(seeds(20).map((seed) => run(seed, fault)[0] === fault));
    return { name: `${fault} named first`, value, unit: '%', atLeast: 95 };
  });
  const accused = share(seeds(100).map((seed) => run(seed).length > 0));
  return [
    ...named,
    {
      name: `Staged faults named first, worst of ${named.length} kinds`,
      value: Math.min(...named.map(({ value }) => value)),
      unit: '%',
    },
    { name: 'Clean runs with a false cause', value: accused, unit: '%', atMost: 2 },
    { name: 'Runs that pass while off by twice their bound', value: wrongPasses, atMost: 0 },
  ];
}

/** The diagnosis has no use for hundreds of corners in a view, and they would be most of this benchmark's time. */
const sparse = (problem: Problem): Problem => ({
  ...problem,
  views: problem.views.map((view) => ({
    ...view,
    points: view.points.length > 200 ? view.points.filter(({ id }) => id % 5 === 0) : view.points,
  })),
});

async function real() {
  const [accused, missed]: string[][] = [[], []];
  for (const name of SCORED_RECORDINGS) {
    const problem = sparse(await realProblem(name));
    const innocent = ['outlier-view', 'target-flipped', 'target-scale', 'too-few-views'];
    accused.push(
      ...causesIn(calibrate(problem)).flatMap((code) => (innocent.includes(code) ? [] : `${code} in ${name}`)),
    );
    for (const [code, inject] of INJECTIONS)
      if (!causesIn(calibrate(inject(problem))).includes(code)) missed.push(`${code} in ${name}`);
  }
  const count = SCORED_RECORDINGS.length * INJECTIONS.length;
  const figures = [
    { name: 'False causes in the real recordings', value: accused.length, atMost: 0 },
    { name: `Faults named, of ${count} put into real recordings`, value: count - missed.length },
  ];
  return {
    figures,
    remarks: [...accused.map((each) => `Falsely named: ${each}.`), ...missed.map((each) => `Not named: ${each}.`)].join(
      ' ',
    ),
  };
}

export default {
  title: 'Naming the cause',
  section: 'Diagnosis',
  method:
    "Simulated: the demo's cell and staged faults, 20 seeds each and 100 clean runs across both setups, with points projected at 0.15 px in place of rendered images, so poor-image is measured apart. Real: the seven recordings with OpenCV's points, as they are and with twelve faults put into each. Stray views, flipped boards and print scales are really there, and do not count as false.",
  async run() {
    const { figures, remarks } = await real();
    return { figures: [...staged(), ...figures], remarks: remarks || undefined };
  },
} satisfies Benchmark;
