/**
 * Lets the data choose between readings. Between any two views the arm and the camera turn by the same angle,
 * wherever the camera sits: that cheap test goes first. What passes it is solved in closed form, and a reading
 * is accepted only if it fits and no other comes near.
 */
import { InputError } from '@shared/errors';
import { findConsensus } from '@shared/calibration/initialise/consensus';
import { disagreementOf, pairResidual, workingDistance } from '@shared/calibration/pairs/pair';
import { SETUPS, type Setup } from '@shared/robot/setup';
import { pose, renameFrames, type Pose } from '@shared/geometry/pose';
import { angleBetween } from '@shared/geometry/rotation';
import { mean, median } from '@shared/geometry/statistics';
import { groupBy, thinned } from '@shared/lists';
import type { SpellingId } from './spellings';

/** One view. The camera's pose has twins where the target looks the same from two sides. */
export interface TargetInView {
  readonly robot: Pose;
  readonly camera: readonly Pose[];
}

export interface Candidate<Choice> {
  readonly choice: Choice;
  readonly label: string;
  readonly sightings: readonly TargetInView[];
}

export const MOST_SIGHTINGS = 30;
/** Radians. Poor real data disagree by 0.05, and a wrong reading by 0.3 or more. */
const WORST_FIT = 0.2;
export const CLEAR_LEAD = 2;
/** Below this, fits differ only by rounding. */
const EXACT_FIT = 0.001;
export const NO_TURN = 0.02;

/** Views that share one orientation agree under every reading. Only a few of each are kept, so that the others decide. */
export function tellingViews<View>(views: readonly View[], poseOf: (view: View) => Pose): readonly View[] {
  const some = thinned(views, 10 * MOST_SIGHTINGS);
  const rotations = some.map((view) => poseOf(view).rotation);
  const groups = [
    ...groupBy(some.keys(), (k) =>
      rotations.findIndex((other) => angleBetween(other, rotations[k]) < NO_TURN),
    ).values(),
  ];
  const most = groups.length < 3 ? MOST_SIGHTINGS : groups.length < 8 ? 2 : 1;
  const kept = groups.flatMap((group) => thinned(group, most)).sort((a, b) => a - b);
  return thinned(kept, MOST_SIGHTINGS).map((k) => some[k]);
}

const turnGap = (a: Pose, b: Pose, c: Pose, d: Pose): number =>
  Math.abs(angleBetween(a.rotation, b.rotation) - angleBetween(c.rotation, d.rotation));

/** Picks for each view the twin that agrees best with the views before it. */
function align(sightings: readonly TargetInView[]): { views: [Pose, Pose][]; gap: number } {
  const views: [Pose, Pose][] = [];
  const gaps: number[] = [];
  for (const { robot, camera } of thinned(sightings, MOST_SIGHTINGS)) {
    const earlier = thinned(views, 7);
    const costs = camera.map((twin) => median(earlier.map(([a, b]) => turnGap(robot, a, twin, b))) || 0);
    gaps.push(Math.min(...costs));
    views.push([robot, camera[costs.indexOf(gaps.at(-1)!)]]);
  }
  return { views, gap: median(gaps.slice(1)) };
}

export interface Fit<Choice> extends Candidate<Choice> {
  readonly parentFromCamera: Pose;
  /** Radians, of the median view. It counts double if it is for the other setup. */
  readonly disagreement: number;
  /** Radians, over all views, none counting for more than a wrong reading's. */
  readonly meanMiss: number;
}

function fitOf<Choice>(
  candidate: Candidate<Choice>,
  views: readonly [Pose, Pose][],
  setup: Setup,
  weight: number,
): Fit<Choice> {
  const pairs = views.map(([robot, camera], index) => ({
    index,
    baseFromFlange: renameFrames<'base', 'flange'>(robot),
    cameraFromTarget: renameFrames<'camera', 'target'>(camera),
  }));
  const [consensus, range] = [findConsensus({ setup, pairs }, 8), workingDistance(pairs)];
  const misses = pairs.map((pair) => Math.min(WORST_FIT, disagreementOf(pairResidual(setup, pair, consensus), range)));
  return {
    ...candidate,
    parentFromCamera: consensus.parentFromCamera,
    disagreement: weight * (consensus.disagreement + EXACT_FIT) || Infinity,
    meanMiss: mean(misses) + EXACT_FIT,
  };
}

/** The best and those near it. The other setup is tried too, since a wrong one is for the diagnosis to name. */
export function fitting<Choice>(candidates: readonly Candidate<Choice>[], setup: Setup): Fit<Choice>[] {
  const aligned = candidates
    .filter(({ sightings }) => sightings.length >= 3)
    .map((c) => ({ c, ...align(c.sightings) }));
  const leastGap = Math.min(WORST_FIT, ...aligned.map(({ gap }) => gap));
  const fits = aligned
    .filter(({ gap }) => gap < 3 * leastGap + 0.02)
    .flatMap(({ c, views }) => SETUPS.map((each) => fitOf(c, views, each, each === setup ? 1 : CLEAR_LEAD)))
    .sort((a, b) => a.disagreement - b.disagreement);
  if (!(fits[0]?.disagreement < WORST_FIT)) return [];
  const byMedian = fits.filter(({ disagreement }) => disagreement < 0.99 * CLEAR_LEAD * fits[0].disagreement);
  // Readings may differ in only a few views, which a median does not see.
  const leastMiss = Math.min(...byMedian.map(({ meanMiss }) => meanMiss));
  const near = byMedian.filter(({ meanMiss }) => meanMiss < CLEAR_LEAD * leastMiss);
  return near.filter((c, k) => near.findIndex(({ label }) => label === c.label) === k);
}

/** Radians. With no positions to go by, the rotations must agree closely. */
const WORST_TURNS = 0.06;

/** The likeliest candidate whose rotations fit, if all that do have the same ones. */
export function fitByRotations<Choice>(
  candidates: readonly Candidate<Choice>[],
  setup: Setup,
): Fit<Choice> | undefined {
  const turnOf = ({ rotation }: Pose): Pose => pose(rotation);
  const fits = fitting(
    candidates.map((each) => ({
      ...each,
      sightings: each.sightings.map(({ robot, camera }) => ({ robot: turnOf(robot), camera: camera.map(turnOf) })),
    })),
    setup,
  );
  const keyOf = ({ sightings }: Fit<Choice>): string =>
    sightings
      .flatMap(({ robot, camera }) =>
        [...robot.rotation, ...camera[0].rotation].map((value) => Math.round(100 * value)),
      )
      .join();
  const isSure = fits[0]?.sightings.length >= 5 && fits[0].disagreement < WORST_TURNS;
  return isSure && new Set(fits.map(keyOf)).size === 1 ? fits[0] : undefined;
}

/** A gantry cannot show how the camera's rotations are written, and its result does not rest on them. */
function distinctPositions<Choice>(candidates: readonly Candidate<Choice>[]): Candidate<Choice>[] {
  const keyOf = ({ sightings }: Candidate<Choice>): string =>
    sightings.flatMap(({ robot, camera }) => [...robot.translation, ...camera[0].translation]).join();
  return [...groupBy(candidates, keyOf).values()].map(([likeliest]) => likeliest);
}

interface Circumstances {
  readonly setup: Setup;
  readonly robotTurns: boolean;
  /** Of the robot's likeliest reading. */
  readonly spelling?: SpellingId;
  /** May know better why none fits. */
  otherwise?(): InputError | undefined;
}

/** `why` finishes the sentence "It was read as …". */
export function choose<Choice>(
  source: string,
  candidates: readonly Candidate<Choice>[],
  { setup, robotTurns, spelling, otherwise }: Circumstances,
): { choice: Choice; why: string } {
  const [first] = candidates;
  if (candidates.length === 1) {
    return { choice: first.choice, why: 'the only reading that suits the size of its numbers' };
  }
  const [isGantry, isScara] = [spelling === 'gantry', spelling?.startsWith('scara')];
  if (!robotTurns && !isGantry && !isScara)
    return { choice: first.choice, why: 'the most usual reading: the wrist never turns, so the data cannot tell' };
  const fits = fitting(isGantry ? distinctPositions(candidates) : candidates, setup);
  if (fits.length === 1)
    return {
      choice: fits[0].choice,
      why: `the ${isGantry ? 'likeliest' : 'only'} reading that agrees with what the camera saw`,
    };
  // What spoils the positions under every reading, such as a mirrored axis, is for the diagnosis to name.
  const turning = fits.length || isGantry ? undefined : fitByRotations(candidates, setup);
  if (turning)
    return {
      choice: turning.choice,
      why: "the likeliest reading whose rotations agree with the camera's, though its positions do not",
    };
  const known = fits.length || isGantry || isScara ? undefined : otherwise?.();
  if (known) throw known;
  const labels = [...new Set((fits.length ? fits : candidates).map(({ label }) => label))];
  const canTest = candidates.some(({ sightings }) => sightings.length >= 3);
  const trouble = fits.length
    ? 'and more than one agrees with what the camera saw'
    : canTest
      ? 'and none agrees with what the camera saw: they may also be out of order, or be joint angles'
      : 'and the camera saw too little to tell which is right';
  throw new InputError(
    `The poses in ${source} are ambiguous: they can be read in several ways, ${trouble}.`,
    `State the pose format (--pose-format). The choices are:\n${labels
      .slice(0, 16)
      .map((label) => `  ${label}`)
      .join('\n')}`,
  );
}

export function turns(poses: readonly Pose[]): boolean {
  return poses.some(({ rotation }) => angleBetween(rotation, poses[0].rotation) > NO_TURN);
}
