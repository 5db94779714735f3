/** From pose pairs to a solution. The detector that made them is not trusted: its scale is fitted too. */
import { thinned } from '@shared/lists';
import type { Values } from '@shared/optimize/variable';
import type { Estimate } from './estimate';
import { fitArm } from './graph/arm';
import { withUses } from './use-fits';
import { motionOf } from './observability';
import { rowsFromMatrix } from '@shared/geometry/matrix';
import { unlessSingular } from '@shared/optimize/normal-equations';
import { covarianceAmong } from '@shared/optimize/optimise';
import { anchorFromParent } from '@shared/robot/setup';
import { widened } from './graph/covariance';
import { CAMERA, heldOutDistance, TARGET, usedViews, type HandEyeFit } from './graph/hand-eye';
import { fitPairs } from './graph/pairs';
import { FEWEST_TO_SOLVE } from './initialise/start';
import { DETECTOR, detectorEffect, detectorProbe } from './pairs/detector';
import { workingDistance, type PairSet } from './pairs/pair';
import type { SolveOptions } from './problem';
import { residualsOf, type Solution } from './solution';
import { MOST_VIEWS, type Software, type Softwares } from './uses';
import { firstVisits } from './graph/revisits';

export interface PairSolution extends Solution {
  readonly fit?: HandEyeFit;
}

/** Five variances, of which the three of rotation are hard to tell apart and so count twice. */
const NOISE_SOURCES = 8;

function softwaresAt(fit: HandEyeFit, values: Values): Softwares {
  const software = (isFitted: boolean): Software => ({
    intrinsics: null,
    depthCorrection: null,
    isFitted,
    ways: [
      thinned(usedViews(fit), MOST_VIEWS).map((view) => ({
        index: view.index,
        probes: [detectorProbe(view, values, isFitted)],
      })),
    ],
  });
  return { refined: software(true), 'own-markers': software(false) };
}

function estimateOf(fit: HandEyeFit): Estimate {
  const covariance = rowsFromMatrix(covarianceAmong(fit, [CAMERA]));
  return {
    parentFromCamera: fit.values.get(CAMERA),
    anchorFromTarget: fit.values.get(TARGET),
    covariance,
    landmarks: [],
  };
}

/** `count` is the number of views in the input, of which the set holds those that can be used. */
export function solvePairs(set: PairSet, count: number, options: SolveOptions, isStream: boolean): PairSolution {
  const { setup, pairs } = set;
  const fit =
    pairs.length >= FEWEST_TO_SOLVE
      ? unlessSingular(() =>
          widened(fitPairs(set, [detectorEffect(set)], undefined, options.touch), { sources: NOISE_SOURCES, isStream }),
        )
      : undefined;
  const fits = pairs.map(({ index }, place) => ({
    index,
    used: !fit || fit.weights[place] > 0,
    heldOut: fit && heldOutDistance(fit, place),
  }));
  const used = pairs.filter((_, place) => fits[place].used);
  const solution: Solution = {
    setup,
    options: { ...options, estimator: 'graph' },
    residuals: residualsOf(count, fits, (index) => options.excludedViews?.includes(index)),
    mounts: used.map(({ baseFromFlange }) => anchorFromParent(setup, baseFromFlange)),
  };
  if (!fit) return solution;
  const { values, convergence } = fit;
  const plain = (!isStream && firstVisits(fit)) || fit;
  const flawed = fitArm(plain, undefined, pairs);
  const armFit = flawed && widened(flawed, { sources: NOISE_SOURCES, isStream });
  const estimation = {
    estimate: estimateOf(fit),
    values,
    optics: [DETECTOR],
    plain,
    armFit,
    softwaresAt: (at: Values) => softwaresAt(plain, at),
  };
  const figures = {
    workingDistance: workingDistance(used),
    targetScale: Math.exp(values.get(DETECTOR)[0]),
    convergence,
  };
  return {
    ...solution,
    mounting: { ...withUses(estimation, motionOf(solution.mounts), options), ...figures },
    fit,
    armFit,
  };
}
