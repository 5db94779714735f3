/**
 * The closed form that most pairs agree with (RANSAC on the median residual). It is solved on all pairs and on small
 * random sets of them, and each answer again on the pairs that it fits best.
 */
import { solveClosedForm, type HandEye } from './closed-form';
import { anchorFromParent } from '@shared/robot/setup';
import { fitTrimmed, ransac } from '@shared/optimize/ransac';
import { median } from '@shared/geometry/statistics';
import { thinned } from '@shared/lists';
import { disagreementOf, pairResidual, workingDistance, type Pair, type PairSet } from '@shared/calibration/pairs/pair';

export interface Consensus extends HandEye {
  /** The median disagreement of a pair, as an angle: its turn and its shift seen from the working distance. */
  readonly disagreement: number;
}

const MOST_PAIRS = 60;
const SAMPLE_SIZE = 4;
/** With fewer, a sample fits itself and makes up the majority. */
const FEWEST_TO_SAMPLE = 8;
/** Radians. Where every pair agrees this well, no outlier can have spoiled the fit to all. */
const CLEAN = 0.008;

export function findConsensus({ setup, pairs: all }: PairSet, trials = 24): Consensus {
  const pairs = thinned(all, MOST_PAIRS);
  const range = workingDistance(pairs);
  const residualOf = (handEye: HandEye, pair: Pair): number =>
    disagreementOf(pairResidual(setup, pair, handEye), range);
  const fit = (chosen: readonly Pair[]): Consensus => {
    const solved = solveClosedForm(
      chosen.map((pair) => anchorFromParent(setup, pair.baseFromFlange)),
      chosen.map((pair) => pair.cameraFromTarget),
    );
    return { ...solved, disagreement: median(pairs.map((pair) => residualOf(solved, pair))) };
  };
  const ofAll = fit(pairs);
  const isClean = pairs.every((pair) => residualOf(ofAll, pair) < CLEAN);
  const initial = ransac(pairs, {
    sampleSize: SAMPLE_SIZE,
    trials: pairs.length >= FEWEST_TO_SAMPLE && !isClean ? trials : 0,
    initial: ofAll,
    fit,
    cost: ({ disagreement }) => disagreement,
  });
  return fitTrimmed(pairs, fit, residualOf, {
    initial,
    limit: (usual) => 3 * usual,
    passes: pairs.length > SAMPLE_SIZE ? 2 : 0,
  }).model;
}
