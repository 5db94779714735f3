import { calibrate } from '@shared/calibrate';
import { SETUPS, type Setup } from '@shared/robot/setup';
import { compose, perturb, pose, poseFromRows, transformPoint } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { column3, IDENTITY3, rotationFromVector } from '@shared/geometry/rotation';
import { mean, median } from '@shared/geometry/statistics';
import { toRadians } from '@shared/geometry/units';
import { scale, type Vec3 } from '@shared/geometry/vector';
import { explore, type Ranking } from '@shared/planning/views/next-view';
import { roughScene } from '@shared/planning/views/rough-scene';
import type { PosedView } from '@shared/planning/views/situation';
import { forwardKinematics, inverseKinematics } from '@shared/robot/ur/kinematics';
import { DEFAULT_SPEED } from '@shared/robot/trapezoid';
import { postureFor } from '@main/simulator/tour';
import { flyHandsFree, pointCell, type HandsFreeCell } from '@test/support/hands-free';
import { renderedCell } from '@test/support/rendered-cell';
import { errorOf } from '@test/support/synthetic';
import { seeds, type Benchmark, type Figure } from './benchmark';

const SEEDS = { points: 10, images: 3 };
/** The first view and three probes. */
const OPENING = 4;
const COUNTS = [8, 10, 12, 15, 17, 20, 25, 32];
const SHIFTS: Vec3[] = [
  [0.05, 0, 0],
  [-0.05, 0, 0],
  [0, 0.1, 0],
  [0, -0.1, 0],
  [0, 0, 0.033],
];

async function extended(cell: HandsFreeCell, opening: PosedView[], count: number, rank?: Ranking) {
  const views = [...opening];
  while (views.length < count) {
    const problem = { ...cell.problem, views };
    const situation = {
      problem,
      arm: problem.arm,
      joints: views.at(-1)!.joints,
      zone: cell.zone,
      speed: DEFAULT_SPEED,
    };
    const { move } = explore(situation, roughScene(problem)!, rank);
    if (!move) throw new Error('The cell has no further view.');
    views.push(await cell.look(move.joints));
  }
  return views;
}

function fixedOffsets({ world, start, look }: HandsFreeCell) {
  const { arm, subject } = world.arrangement;
  const seen = world.cameraFromTarget(start);
  const [x, y] = transformPoint(seen, subject.centre);
  const joints = postureFor(world.arrangement, perturb(seen, [-x, -y, 0, 0, 0, 0]), start) ?? start;
  const turns = [0, 1, 2].flatMap((axis) =>
    [25, -25, 12.5, -12.5].map((degrees) =>
      pose<'flange', 'flange'>(rotationFromVector(scale(column3(IDENTITY3, axis), toRadians(degrees)))),
    ),
  );
  const views = [...turns, ...SHIFTS.map((shift) => pose<'flange', 'flange'>(IDENTITY3, shift))].flatMap((offset) => {
    const posture = inverseKinematics(arm, compose(forwardKinematics(arm, joints), offset), joints);
    return posture ? look(posture) : [];
  });
  return Promise.all(views);
}

function solved(cell: HandsFreeCell, views: PosedView[]) {
  const { transform, accuracy } = calibrate({ ...cell.problem, views });
  const error = transform.matrix && errorOf(cell.world.arrangement.parentFromCamera, poseFromRows(transform.matrix));
  return { boundMm: accuracy?.error95Mm ?? Infinity, errorMm: error?.mm ?? Infinity };
}

type Solved = ReturnType<typeof solved>;
const typicalBound = (runs: Solved[]) => Math.exp(mean(runs.map(({ boundMm }) => Math.log(boundMm))));

async function trial(cell: HandsFreeCell, seed: number) {
  const opening = (await flyHandsFree(cell, OPENING)).problem.views;
  const random = new Random(seed);
  const planned = await extended(cell, opening, 17);
  const drawn = await extended(cell, opening, COUNTS.at(-1)!, (_scene, _taken, candidates) =>
    random.shuffled(candidates),
  );
  const curveOf = (views: PosedView[]) =>
    COUNTS.filter((count) => count <= views.length).map((count) => solved(cell, views.slice(0, count)));
  return { planned: curveOf(planned), drawn: curveOf(drawn), fixed: solved(cell, await fixedOffsets(cell)) };
}

/** Where a curve of bounds falls to `bound`, between its counts. Its last count if it never does. */
function viewsToReach(curve: [number, number][], bound: number) {
  const after = curve.findIndex(([, value]) => value <= bound);
  if (after <= 0) return curve.at(after)![0];
  const [[n0, b0], [n1, b1]] = [curve[after - 1], curve[after]];
  return n0 + ((n1 - n0) * Math.log(b0 / bound)) / Math.log(b0 / b1);
}

async function compare(
  kind: string,
  count: number,
  cellOf: (seed: number, setup: Setup) => HandsFreeCell | Promise<HandsFreeCell>,
) {
  const runs: Awaited<ReturnType<typeof trial>>[] = [];
  for (const setup of SETUPS) for (const seed of seeds(count)) runs.push(await trial(await cellOf(seed, setup), seed));
  const curve = (way: 'planned' | 'drawn') =>
    runs[0][way].map((_, i): [number, number] => [COUNTS[i], typicalBound(runs.map((run) => run[way][i]))]);
  const saving = (views: number) => ({
    name: `fewer views than random ones, for the uncertainty of ${views} planned views`,
    value: 100 * (1 - views / viewsToReach(curve('drawn'), curve('planned')[COUNTS.indexOf(views)][1])),
    unit: '%',
    atLeast: 30,
  });
  const [planned, fixed] = [runs.map((run) => run.planned.at(-1)!), runs.map((run) => run.fixed)];
  const medianOf = (all: Solved[], figure: keyof Solved) => median(all.map((each) => each[figure]));
  const figures: Figure[] = [
    saving(10),
    saving(15),
    {
      name: 'median bound of 17 planned views over that of the 17 fixed offsets',
      value: medianOf(planned, 'boundMm') / medianOf(fixed, 'boundMm'),
      atMost: 1,
    },
    { name: 'median true error, 17 planned views', value: medianOf(planned, 'errorMm'), unit: 'mm' },
    { name: 'median true error, 17 fixed offsets', value: medianOf(fixed, 'errorMm'), unit: 'mm' },
  ];
  return { curve, figures: figures.map((figure) => ({ ...figure, name: `${kind}: ${figure.name}` })) };
}

export default {
  title: 'Planned views against random and fixed ones',
  section: 'Simulated accuracy',
  method:
    `Simulated, from random mounts and starts: ${SEEDS.points} in each setup with projected points (0.1 px, 0.1 mm, 0.01°), and ${SEEDS.images} in each through rendered images. ` +
    'The uncertainty is the solver’s own 95% bound, as a geometric mean. Random views are drawn from the planner’s own reachable, visible ' +
    `candidates, after the same four opening views, which count for both, and end at ${COUNTS.at(-1)}. The 17 fixed offsets are those of easy_handeye, about a start with the board centred.`,
  async run() {
    const points = await compare('Points', SEEDS.points, pointCell);
    const images = await compare('Images', SEEDS.images, renderedCell);
    const series = [
      { name: 'Planned', points: points.curve('planned') },
      { name: 'Random', points: points.curve('drawn') },
    ];
    return {
      figures: [...points.figures, ...images.figures],
      plots: [{ title: 'Uncertainty by number of views (points)', xLabel: 'Views', yLabel: '95% bound (mm)', series }],
      remarks:
        "The solver's bound includes what the views leave unknown about the arm's flaws. The planner chooses views for the camera's pose alone.",
    };
  },
} satisfies Benchmark;
