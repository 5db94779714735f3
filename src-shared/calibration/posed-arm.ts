/**
 * An arm, and its joint positions in each view, so that its errors can be modelled link by link. Where the recording
 * names no arm, a six-axis one of the right size stands in: its errors vary over the poses as any such arm's do.
 */
import { matrixFromRows, rowsFromMatrix } from '@shared/geometry/matrix';
import { compose, invert, poseDifference, poseGap, type Pose, type Vec6 } from '@shared/geometry/pose';
import { rotate } from '@shared/geometry/rotation';
import { median, quantile } from '@shared/geometry/statistics';
import { dot, norm } from '@shared/geometry/vector';
import { range, thinned } from '@shared/lists';
import { fitLeastSquares } from '@shared/optimize/least-squares';
import { jointsFrom, type Arm } from '@shared/robot/arm';
import { chainFrames, flangeOfChain, type Chain } from '@shared/robot/chain';
import { complianceAt, flawCount, flawedFlange, withFlaws } from '@shared/robot/flaws';
import { LEVER } from '@shared/robot/setup';
import { chainOf } from '@shared/robot/ur/chain';
import { CONFIGURATIONS, inverseKinematics, nominalSolution } from '@shared/robot/ur/kinematics';
import { nominalArm } from '@shared/robot/ur/models';
import { solveClosedForm } from './initialise/closed-form';
import type { View } from './problem';
import { axesOf } from '@shared/robot/axes';

export interface PosedArm {
  /** It gives the reported poses from the positions. */
  readonly chain: Chain;
  /** For each view that was asked for, by its index. */
  readonly positions: ReadonlyMap<number, readonly number[]>;
  readonly joints: 'recorded' | 'recovered' | 'stand-in';
}

export type Report = Pick<View, 'baseFromFlange' | 'joints'> & { readonly index: number };

/** Metres. A chain that gives the reported poses this well is the controller's own. */
const SAME_CHAIN = 2e-6;
/** Metres. A factory calibration moves the flange by a few millimetres, and a file's rounding leaves a little. */
const ANOTHER_FRAME = 0.02;
const UNEXPLAINED = 5e-4;
/** One millimetre or milliradian of change in the geometry costs as much as this error, in metres, of one pose. */
const RIDGE = 1e-6 / 1e-3;
const MOST_POSES = 60;

/** The geometry nearest to the chain's that gives these poses, and the distance that it leaves in 9 of 10. */
export function chainThrough(
  chain: Chain,
  postures: readonly { positions: readonly number[]; flange: Pose }[],
  { keepsTip = false } = {},
): { chain: Chain; error: number } {
  const count = complianceAt(chain) - (keepsTip ? 6 : 0);
  const padded = (flaws: Float64Array): number[] => range(0, flawCount(chain)).map((k) => flaws[k] ?? 0);
  const weight = (row: number): number => (row < 3 ? 1 : LEVER);
  const { parameters } = fitLeastSquares(
    (flaws) => {
      const flawed = withFlaws(chain, padded(flaws));
      const errors = postures.flatMap(({ positions, flange }) =>
        poseDifference(flangeOfChain(flawed, positions), flange).map((value, row) => weight(row) * value),
      );
      return [...errors, ...flaws.map((value) => RIDGE * value)];
    },
    new Float64Array(count),
    {
      maxIterations: 5,
      jacobian: (flaws) =>
        matrixFromRows([
          ...postures.flatMap(({ positions }) =>
            rowsFromMatrix(flawedFlange(chain, padded(flaws), positions).jacobian).map((values, row) =>
              values.slice(0, count).map((value) => weight(row) * value),
            ),
          ),
          ...range(0, count).map((row) => range(0, count).map((k) => RIDGE * Number(k === row))),
        ]),
    },
  );
  const fitted = withFlaws(chain, padded(parameters));
  return { chain: fitted, error: errorOf(fitted, postures) };
}

function errorOf(chain: Chain, postures: Parameters<typeof chainThrough>[1]): number {
  const gaps = postures.map(({ positions, flange }) => poseGap(flangeOfChain(chain, positions), flange));
  return quantile(
    gaps.map(({ metres, radians }) => Math.hypot(metres, LEVER * radians)),
    0.9,
  );
}

/** The poses may be of a tool, in another base frame, or from a table that the factory calibrated. */
function asControllerHasIt(described: Chain, reports: readonly Report[]): Chain | undefined {
  const postures = thinned(reports, MOST_POSES).map(({ joints, baseFromFlange }) => ({
    positions: joints!,
    flange: baseFromFlange,
  }));
  const error = errorOf(described, postures);
  if (error < SAME_CHAIN) return described;
  let chain = described;
  if (error > ANOTHER_FRAME) {
    const { parentFromCamera: tool, anchorFromTarget: base } = solveClosedForm(
      postures.map(({ positions }) => flangeOfChain(described, positions)),
      postures.map(({ flange }) => invert(flange)),
    );
    const [[first, ...rest], toReported] = [described.joints, invert<string, string>(base)];
    const joints = [{ ...first, origin: compose(toReported, first.origin) }, ...rest];
    chain = {
      ...described,
      joints,
      tip: compose<string, string, string>(described.tip, tool),
      up: rotate(toReported.rotation, described.up),
    };
  }
  const fitted = chainThrough(chain, postures);
  return fitted.error < UNEXPLAINED ? fitted.chain : undefined;
}

/** The arm in each configuration that reaches every pose with its elbow up, the most usual first. */
function recovered(arm: Arm, reports: readonly Report[], joints: PosedArm['joints']): PosedArm[] {
  const chain = chainOf(arm);
  return CONFIGURATIONS.flatMap((configuration) => {
    const solutions = reports.map(({ baseFromFlange }) => {
      const nominal = nominalSolution(
        joints === 'stand-in' ? arm.dh : nominalArm(arm.model).dh,
        baseFromFlange,
        configuration,
      );
      if (!nominal.every(Number.isFinite)) return undefined;
      return joints === 'stand-in' ? nominal : inverseKinematics(arm, baseFromFlange, nominal);
    });
    if (!solutions.every((solution) => solution !== undefined)) return [];
    const frames = thinned(solutions, 5).map((solution) =>
      chainFrames(chain, solution).map(({ translation }) => translation),
    );
    const heights = frames.map((places) => places.map((place) => dot(place, chain.up)));
    const elbowRise = median(heights.map(([, shoulder, elbow, wrist]) => 2 * elbow - shoulder - wrist));
    // An arm usually reaches out with its wrist, and not back towards its base.
    const wristFold = median(
      frames.map((places) => Math.hypot(places[3][0], places[3][1]) - Math.hypot(places[5][0], places[5][1])),
    );
    const positions = new Map(reports.map(({ index }, i) => [index, solutions[i]]));
    return elbowRise > 0 ? [{ chain, positions, joints, wristFold }] : [];
  }).sort((a, b) => a.wristFold - b.wristFold);
}

/** A UR's proportions with no shoulder offset, so that it reaches every pose. A robot with few axes errs in other ways. */
export function standIn(reports: readonly Report[]): PosedArm | undefined {
  if (axesOf(reports.map(({ baseFromFlange }) => baseFromFlange)) < 6) return undefined;
  const { model, dh } = nominalArm('UR5');
  const farthest = Math.max(...reports.map(({ baseFromFlange }) => norm(baseFromFlange.translation)));
  const size = Math.max(0.6, farthest / 0.7);
  const scaled = (values: readonly number[]): Vec6 => jointsFrom((k) => size * values[k]);
  for (const growth of [1, 1.5]) {
    const arm = { model, dh: { ...dh, a: scaled(dh.a.map((length) => growth * length)), d: scaled(dh.d.with(3, 0)) } };
    const [posed] = recovered(arm, reports, 'stand-in');
    if (posed) return posed;
  }
  return undefined;
}

/** Every way in which the described arm may have taken these poses. None if it cannot have. */
export function posedArms(arm: Arm | Chain, reports: readonly Report[]): PosedArm[] {
  const described = chainOf(arm);
  if (reports.every(({ joints }) => joints?.length === described.joints.length)) {
    const chain = asControllerHasIt(described, reports);
    return chain
      ? [{ chain, positions: new Map(reports.map(({ index, joints }) => [index, joints!])), joints: 'recorded' }]
      : [];
  }
  return 'dh' in arm ? recovered(arm, reports, 'recovered') : [];
}
