/**
 * How a real arm differs from the chain that its controller believes in. Each joint's origin is shifted and turned, which
 * covers link lengths, axis tilts and joint zeros. Each revolute joint also yields to gravity:
 *   Δq = c₁ · (lever of the links beyond it) + c₂ · (lever of the flange)
 * where a lever is the moment of a unit weight about the joint's axis, over the arm's reach.
 */
import { multiply, setBlock, zeros, type Matrix } from '@shared/geometry/matrix';
import { carryTwist, perturb, pose, transformPoint, poseGap, type Pose } from '@shared/geometry/pose';
import { leftJacobian, multiply3, rotate } from '@shared/geometry/rotation';
import { sum, indexOfLeast } from '@shared/geometry/statistics';
import { centroid, cross, dot, norm, subtract, vec3At, ZERO } from '@shared/geometry/vector';
import type { FlangePose } from './arm';
import { chainFrames, chainJacobian, flangeOfChain, reachWithChain, type Chain } from './chain';
import { InputError } from '@shared/errors';
import { LEVER } from './setup';

/** For a simulated arm: exact, well kept, or worn. */
export const ARM_CONDITIONS = ['none', 'good', 'worn'] as const;
export type ArmCondition = (typeof ARM_CONDITIONS)[number];

/** A chain's flaws as one vector: a `perturb` of each joint's origin and of the tip, and then c₁ and c₂ of each joint. */
export const flawCount = ({ joints }: Chain): number => 8 * joints.length + 6;
export const complianceAt = ({ joints }: Chain): number => 6 * joints.length + 6;

/** An arm as a calibration measured it. */
export interface MeasuredArm {
  /** What the controller believes. */
  readonly controller: Chain;
  /** The real geometry, without load. */
  readonly actual: Chain;
  /** c₁ and c₂ of each joint in turn, in radians. */
  readonly compliance: readonly number[];
  /** Joint positions in which it was measured. */
  readonly postures: readonly (readonly number[])[];
}

export function withFlaws(chain: Chain, flaws: ArrayLike<number>): Chain {
  const joints = chain.joints.map((joint, i) => ({ ...joint, origin: perturb(joint.origin, flaws, 6 * i) }));
  return { ...chain, joints, tip: perturb(chain.tip, flaws, 6 * joints.length) };
}

/** Two for each joint. */
export function gravityLevers(chain: Chain, positions: readonly number[]): number[] {
  const frames = chainFrames(chain, positions);
  const reach =
    sum(
      [...chain.joints.slice(1).map(({ origin }) => origin), chain.tip].map(({ translation }) => norm(translation)),
    ) || 1;
  return chain.joints.flatMap(({ type, axis }, i) => {
    const beyond = frames.slice(i + 1).map(({ translation }) => subtract(translation, frames[i].translation));
    const across = type === 'revolute' ? cross(rotate(frames[i].rotation, axis), chain.up) : ZERO;
    return [centroid(beyond.slice(0, 2)), beyond[beyond.length - 1]].map((weight) => dot(across, weight) / reach);
  });
}

const sagged = (positions: readonly number[], levers: readonly number[], compliance: ArrayLike<number>): number[] =>
  positions.map(
    (position, i) => position + compliance[2 * i] * levers[2 * i] + compliance[2 * i + 1] * levers[2 * i + 1],
  );

/** Where the flange really is, and the 6-row Jacobian of that by the flaws. `levers` are those of these positions, and
 * `flawed` is the chain with these flaws. */
export function flawedFlange(
  chain: Chain,
  flaws: readonly number[],
  commanded: readonly number[],
  levers = gravityLevers(chain, commanded),
  flawed = withFlaws(chain, flaws),
): { pose: Pose; jacobian: Matrix } {
  const positions = sagged(commanded, levers, flaws.slice(complianceAt(chain)));
  const frames = chainFrames(flawed, positions);
  const flange = frames[positions.length];
  const jacobian = zeros(6, flawCount(chain));
  [...flawed.joints.map(({ origin }) => origin), flawed.tip].forEach((origin, i) => {
    const link = frames[i - 1] ?? pose();
    const lever = subtract(flange.translation, transformPoint(link, origin.translation));
    const byTurn = carryTwist(multiply3(link.rotation, leftJacobian(vec3At(flaws, 6 * i + 3))), lever).data;
    const byShift = link.rotation;
    for (let row = 0; row < 6; row++) {
      for (let k = 0; k < 3; k++) {
        if (row < 3) jacobian.data[row * jacobian.cols + 6 * i + k] = byShift[3 * row + k];
        jacobian.data[row * jacobian.cols + 6 * i + 3 + k] = byTurn[6 * row + 3 + k];
      }
    }
  });
  const byCompliance = zeros(positions.length, levers.length);
  levers.forEach((lever, k) => (byCompliance.data[(k >> 1) * levers.length + k] = lever));
  setBlock(jacobian, 0, complianceAt(chain), multiply(chainJacobian(flawed, positions, frames), byCompliance));
  return { pose: flange, jacobian };
}

export function actualFlange(
  { controller, actual, compliance }: MeasuredArm,
  positions: readonly number[],
): FlangePose {
  return flangeOfChain(actual, sagged(positions, gravityLevers(controller, positions), compliance));
}

export interface CorrectedPose {
  readonly baseFromFlange: FlangePose;
  readonly positions: number[];
}

/** Where no joint positions are given, the arm stays in the configuration that it was measured in. */
function nearestPosture({ controller, postures }: MeasuredArm, goal: Pose): readonly number[] {
  const gaps = postures.map((positions) => poseGap(flangeOfChain(controller, positions), goal));
  return postures[indexOfLeast(gaps.map(({ metres, radians }) => metres + LEVER * radians))];
}

function positionsFor(
  flangeAt: (positions: readonly number[]) => Pose,
  chain: Chain,
  goal: Pose,
  near: readonly number[],
): number[] {
  if (near.length !== chain.joints.length) {
    throw new InputError(
      `The arm has ${chain.joints.length} joints, not ${near.length}.`,
      'Give one position for each.',
    );
  }
  const { positions, reached } = reachWithChain(flangeAt, chain, goal, near);
  if (reached) return positions;
  throw new InputError(
    'The arm cannot reach that pose from those joint positions.',
    "Check the pose's units, and give joint positions nearer to it.",
  );
}

/** The pose to give the controller so that the flange really comes to `wanted`. */
export function commandFor(arm: MeasuredArm, wanted: Pose, near = nearestPosture(arm, wanted)): CorrectedPose {
  const positions = positionsFor((at) => actualFlange(arm, at), arm.actual, wanted, near);
  return { baseFromFlange: flangeOfChain(arm.controller, positions), positions };
}

/** Where the flange really is when the controller reports this pose. */
export function actualFor(arm: MeasuredArm, reported: Pose, near = nearestPosture(arm, reported)): CorrectedPose {
  const positions = positionsFor((at) => flangeOfChain(arm.controller, at), arm.controller, reported, near);
  return { baseFromFlange: actualFlange(arm, positions), positions };
}
