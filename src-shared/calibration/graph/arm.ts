/**
 * The same graph with the arm's flaws as one more variable. How large they are is read from the data, as the width of
 * their prior. Flaws at the base and at the flange are left out: the two poses absorb them exactly.
 */
import { posedArms, standIn, type PosedArm, type Report } from '@shared/calibration/posed-arm';
import type { Problem } from '@shared/calibration/problem';
import { composedPose, constantPose, type PoseExpression } from '@shared/factors/pose-expression';
import { compose, invert } from '@shared/geometry/pose';
import { indexOfLeast } from '@shared/geometry/statistics';
import { toRadians } from '@shared/geometry/units';
import { known, range } from '@shared/lists';
import { unlessSingular } from '@shared/optimize/normal-equations';
import { vectorVariable, cachedByValues, type Manifold, type Values } from '@shared/optimize/variable';
import { flangeOfChain, type Chain } from '@shared/robot/chain';
import { complianceAt, flawCount, flawedFlange, gravityLevers, withFlaws } from '@shared/robot/flaws';
import { fitHandEye, frozen, gainOver, type HandEyeFit } from './hand-eye';
import {
  zeros,
  matrixFromRows,
  setBlock,
  multiplyVector,
  transpose,
  multiply,
  type Matrix,
} from '@shared/geometry/matrix';
import { rotate } from '@shared/geometry/rotation';
import type { Prior } from '@shared/optimize/graph';

export interface ArmFit extends HandEyeFit {
  readonly arm: PosedArm;
  readonly flaws: Flaws;
  /** In log-likelihood: how much better the views are predicted with the flaws than without. */
  readonly gain: number;
}

export interface Flaws {
  readonly variable: Manifold<readonly number[]>;
  /** Takes the variable to all the flaws of robot/flaws.ts. */
  readonly spread: Matrix;
  /** The variable's value, as all the flaws of robot/flaws.ts. */
  allOf(values: Values): number[];
  /** Where the flange really is at these joint positions. */
  flangeAt(positions: readonly number[]): PoseExpression;
}

/** One standard deviation for a well-kept arm with its factory calibration: each link's shift and turn, and the sag at full reach. */
const GOOD_ARM = { shift: 1e-4, turn: toRadians(0.015), sag: toRadians(0.02) };
/** From an exact arm, through good (1) and worn (5), to one with a joint's zero far off. */
// prettier-ignore
const WIDTHS = [
  [0.01, 0.1], [0.1, 0.05], [0.2, 0.06], [0.35, 0.09], [0.6, 0.14], [1, 0.18], [1.7, 0.14], [3, 0.1], [5, 0.07],
  [9, 0.04], [15, 0.02], [30, 0.008], [60, 0.002],
] as const;

/** A collision or a change of joint moves the joints' zeros and leaves the links as they were. That is rare. */
const JOINT_ZEROS = { deviation: toRadians(0.3), widths: [[0.003, 0.97], [1, 0.03]] } as const; // prettier-ignore

/** The flaws' variable holds the links between joints, the compliances, and last the zeros of the inner joints. */
function flawsOf(chain: Chain): Flaws & { priors: [Prior, Prior] } {
  const ofLinks = range(6, 6 * (chain.joints.length - 1));
  const columns = [...ofLinks, ...range(complianceAt(chain), 2 * chain.joints.length)];
  const inner = chain.joints.slice(1, -1);
  const variable = vectorVariable(columns.length + inner.length);
  const spread = zeros(flawCount(chain), variable.size);
  columns.forEach((row, k) => (spread.data[row * spread.cols + k] = 1));
  inner.forEach(({ type, origin, axis }, k) => {
    const along = matrixFromRows(rotate(origin.rotation, axis).map((value) => [value]));
    setBlock(spread, 6 * (k + 1) + (type === 'revolute' ? 3 : 0), columns.length + k, along);
  });
  // The sparse matrix goes on the left of the product, where its zeros are skipped.
  const gathering = transpose(spread);
  const allOf = cachedByValues((values) => [...multiplyVector(spread, values.get(variable))]);
  const chainAt = cachedByValues((values) => withFlaws(chain, allOf(values)));
  const deviations = columns.map((column, k) =>
    k >= ofLinks.length ? GOOD_ARM.sag : column % 6 < 3 ? GOOD_ARM.shift : GOOD_ARM.turn,
  );
  return {
    variable,
    spread,
    priors: [
      { variable, deviations, widths: WIDTHS },
      {
        variable,
        offset: columns.length,
        deviations: inner.map(() => JOINT_ZEROS.deviation),
        widths: JOINT_ZEROS.widths,
      },
    ],
    allOf,
    flangeAt(positions) {
      const levers = gravityLevers(chain, positions);
      return {
        variables: [variable],
        evaluate: cachedByValues((values) => {
          const { pose, jacobian } = flawedFlange(chain, allOf(values), positions, levers, chainAt(values));
          return { pose, jacobian: transpose(multiply(gathering, transpose(jacobian))) };
        }),
      };
    },
  };
}

export function fitPosed(plain: HandEyeFit, arm: PosedArm): ArmFit | undefined {
  const { priors, ...flaws } = flawsOf(arm.chain);
  const model = frozen(plain);
  const views = model.views.map((view) => {
    const positions = known(arm.positions, view.index);
    const leftOver = compose(invert(flangeOfChain(arm.chain, positions)), view.reported);
    return { ...view, baseFromFlange: composedPose(flaws.flangeAt(positions), constantPose(leftOver)) };
  });
  const graph = { ...model, views, priors: [...(model.priors ?? []), ...priors] };
  const fit = unlessSingular(() => fitHandEye(graph, plain, { tolerance: 0.25, maxIterations: 15, maxPasses: 2 }));
  return fit && { ...fit, arm, flaws, gain: gainOver(plain, fit) };
}

/** Flaws that the views do not show may still be there, hidden by noise. Only those that show are blamed on the arm. */
export const showsFlaws = (fit?: ArmFit): boolean => !!fit && fit.gain > 2;

/** Where joint angles are recovered, held-out views choose among the configurations. Undefined if no fit is possible. */
export function fitArm(plain: HandEyeFit, arm: Problem['arm'], reports: readonly Report[]): ArmFit | undefined {
  const described = arm ? posedArms(arm, reports) : [];
  const candidates = described.length > 0 ? described : [standIn(reports) ?? []].flat();
  const fits = candidates.flatMap((candidate) => fitPosed(plain, candidate) ?? []);
  return fits[indexOfLeast(fits.map(({ gain }) => -gain))];
}
