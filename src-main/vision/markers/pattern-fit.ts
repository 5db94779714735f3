/**
 * The corners of a known pattern, from all of its edges at once: Gauss-Newton on `PatternModel` with Cauchy weights.
 * The covariance is the sandwich A⁻¹ (Σ s sᵀ) A⁻¹, with A = Σ w JᵀJ and one score s = Σ w r J for each edge. It
 * needs no noise level, and it counts errors that an edge's pixels share (compression, a smudge, a crease).
 */
import type { Image } from '@shared/camera/image';
import { numericJacobian } from '@shared/optimize/least-squares';
import { choleskySolve, cholesky, type Matrix } from '@shared/geometry/matrix';
import { mean } from '@shared/geometry/statistics';
import { clamp } from '@shared/geometry/units';
import type { ImagePoint } from '@shared/targets/detection';
import { greyAt } from '@main/vision/grid/pixels';
import { sampleEdges } from './edge-samples';
import {
  BLACK,
  CELLS_X,
  CELLS_Y,
  CONTRAST,
  GREY,
  LOG_BLUR,
  PARAMETERS,
  PatternModel,
  REACH,
  SAMPLE_SIZE,
  tail,
  type EdgeSamples,
  type Pattern,
} from './pattern-model';
import { MarkerHomography, type Lens } from './placement';
import { gap, isConvex, narrowWidth, type Quad } from './quad';
import { fitShading, type Relight } from './shading';

export interface PatternFit {
  readonly corners: Quad;
  readonly covariances: ImagePoint['covariance'][];
  /** The RMS residual, as a fraction of the contrast. */
  readonly misfit: number;
  /** Cells that look more like the other colour, once blur is allowed for. */
  readonly wrongCells: number;
}

const COARSE = { count: 300, steps: 10, settledPx: 0.15 };
const FINE = { count: 1200, steps: 8, settledPx: 0.02 };
const SHADING_SAMPLES = 1100;
/** A pixel's own width blurs by this much. */
const LEAST_BLUR_PX = 0.3;
/** A residual of this fraction of the contrast has half the weight. */
const OUTLIER = 0.25;
const MOST_MISFIT = 0.25;
/** Above this misfit the light may be uneven, and is taken to be if allowing for it leaves no more than this share. */
const [UNEVEN_MISFIT, RELIT_SHARE] = [0.07, 0.7];
/** Allowing for uneven light also hides errors from the residuals: on drawn glare they are this much larger. */
const HIDDEN_BY_RELIGHTING = 3.1;
/** The limit of eight bits and a pixel grid, for images so clean that the residuals show nothing. */
const LEAST_DEVIATION_PX = 0.004;

interface Linearised {
  information: Matrix;
  scores: Float64Array;
  misfit: number;
}

function linearise(model: PatternModel, parameters: Float64Array, edges: EdgeSamples): Linearised {
  const { information, scores, squares } = model.linearise(parameters, edges, OUTLIER * parameters[CONTRAST]);
  // In a perfectly sharp image some of the shading parameters do the same thing.
  for (let i = LOG_BLUR; i < PARAMETERS; i++) information.data[i * PARAMETERS + i] *= 1 + 1e-6;
  const count = edges.samples.length / SAMPLE_SIZE;
  return { information, scores, misfit: Math.sqrt(squares / count) / Math.abs(parameters[CONTRAST]) };
}

interface Refined extends Linearised {
  parameters: Float64Array;
  placement: MarkerHomography;
  factor: Matrix;
}

function solve(
  model: PatternModel,
  edges: EdgeSamples,
  start: Pick<Refined, 'parameters' | 'placement'>,
  { steps, settledPx }: typeof FINE,
): Refined | undefined {
  const parameters = start.parameters.slice();
  let corners = start.placement.corners();
  for (let iteration = 1; ; iteration++) {
    const linearised = linearise(model, parameters, edges);
    const factor = cholesky(linearised.information);
    if (!factor) return undefined;
    const gradient = new Float64Array(PARAMETERS);
    for (let at = 0; at < linearised.scores.length; at++) gradient[at % PARAMETERS] += linearised.scores[at];
    const step = choleskySolve(factor, gradient);
    step[LOG_BLUR] = clamp(step[LOG_BLUR], Math.max(-0.5, Math.log(LEAST_BLUR_PX) - parameters[LOG_BLUR]), 0.5);
    step.forEach((change, i) => (parameters[i] += change));
    const placement = start.placement.movedTo(parameters);
    const before = corners;
    corners = placement.corners();
    if (!isConvex(corners)) return undefined;
    const moved = Math.max(...corners.map((corner, k) => gap(corner, before[k])));
    const settled = moved < settledPx && Math.abs(step[LOG_BLUR]) < 0.3;
    if (settled || iteration === steps) return { ...linearised, parameters, placement, factor };
  }
}

/** A blur of a quarter of a cell lets the fit feel an edge that is nearly half a cell away. */
function firstGuess(
  model: PatternModel,
  placement: MarkerHomography,
  samples: Float64Array,
  cellPx: number,
): Float64Array {
  const parameters = new Float64Array(PARAMETERS);
  parameters.set(placement.cellsFromImage.slice(0, 8));
  parameters[LOG_BLUR] = Math.log(Math.max(LEAST_BLUR_PX, cellPx / 4));
  parameters[CONTRAST] = 1;
  const [ink, paper]: number[][] = [[], []];
  model
    .greys(parameters, samples)
    .forEach((share, k) => (share > 0.5 ? paper : ink).push(samples[k * SAMPLE_SIZE + GREY]));
  const [black, white] = [mean(ink), mean(paper)];
  // Both means are taken close to edges, where blur has drawn them together.
  parameters[BLACK] = black - (white - black) / 4;
  parameters[CONTRAST] = 1.5 * (white - black);
  return parameters;
}

function cornerCovariances(
  { parameters, placement, factor, scores }: Refined,
  widening: number,
): ImagePoint['covariance'][] {
  const { data } = numericJacobian((at) => placement.movedTo(at).corners().flat(), parameters, 1e-8);
  const gain = (row: number): Float64Array => choleskySolve(factor, data.subarray(row * PARAMETERS));
  // The fit has absorbed part of each edge's error, and most of all at the outer edges that decide the corners.
  const edges = scores.length / PARAMETERS;
  const absorbed = ((widening * edges) / (edges - 8)) ** 2;
  return [0, 2, 4, 6].map((row) => {
    const [gainU, gainV] = [gain(row), gain(row + 1)];
    let [uu, uv, vv] = [LEAST_DEVIATION_PX ** 2, 0, LEAST_DEVIATION_PX ** 2];
    for (let at = 0; at < scores.length; at += PARAMETERS) {
      let u = 0;
      let v = 0;
      for (let i = 0; i < PARAMETERS; i++) {
        u += gainU[i] * scores[at + i];
        v += gainV[i] * scores[at + i];
      }
      uu += absorbed * u * u;
      uv += absorbed * u * v;
      vv += absorbed * v * v;
    }
    return [
      [uu, uv],
      [uv, vv],
    ];
  });
}

function countWrongCells(
  grey: Image,
  model: PatternModel,
  { parameters, placement }: Refined,
  relight?: Relight,
): number {
  const { side } = model;
  const samples = new Float64Array(side * side * SAMPLE_SIZE);
  for (let k = 0; k < side * side; k++) {
    const pixel = placement.pixelAt((k % side) - (side - 1) / 2, Math.floor(k / side) - (side - 1) / 2);
    placement.sample(pixel, greyAt(grey, pixel[0], pixel[1]), samples, k * SAMPLE_SIZE);
  }
  relight?.(samples, placement.placesOf(samples));
  const reach = REACH * Math.exp(parameters[LOG_BLUR]);
  const shareOf = (cells: number): number => 1 - 2 * tail(0.5 / (reach * cells));
  return model.greys(parameters, samples).filter((expected, k) => {
    const at = k * SAMPLE_SIZE;
    const ownShare = shareOf(samples[at + CELLS_X]) * shareOf(samples[at + CELLS_Y]);
    const lighter = (samples[at + GREY] - expected) / (parameters[CONTRAST] * ownShare);
    return (model.cell(k % side, Math.floor(k / side)) ? -lighter : lighter) > 0.5;
  }).length;
}

function shadingOf(grey: Image, model: PatternModel, { parameters, placement }: Refined): Relight {
  const { samples } = sampleEdges(grey, model, placement, { count: SHADING_SAMPLES, bandPx: Infinity });
  return fitShading(samples, placement.placesOf(samples), model.greys(parameters, samples), model.side);
}

function refine(grey: Image, model: PatternModel, start: Refined, relight?: Relight): Refined | undefined {
  const bandPx = 2 * Math.exp(start.parameters[LOG_BLUR]) + 0.5;
  const edges = sampleEdges(grey, model, start.placement, { count: FINE.count, bandPx });
  if (edges.ends.length <= PARAMETERS) return undefined;
  relight?.(edges.samples, start.placement.placesOf(edges.samples));
  return solve(model, edges, start, FINE);
}

/** `start` runs from the pattern's top left and must be right to about half a cell. */
export function fitPattern(grey: Image, pattern: Pattern, start: Quad, lens: Lens): PatternFit | undefined {
  const model = new PatternModel(pattern);
  const placement = MarkerHomography.of(start, pattern.side, lens);
  const cellPx = narrowWidth(start) / pattern.side;
  const wide = sampleEdges(grey, model, placement, { count: COARSE.count, bandPx: Infinity });
  const parameters = firstGuess(model, placement, wide.samples, cellPx);
  const coarse = solve(model, wide, { parameters, placement }, COARSE);
  let best = coarse && coarse.misfit < 1.5 * MOST_MISFIT ? refine(grey, model, coarse) : undefined;
  if (!best || !(best.misfit < 1.5 * MOST_MISFIT)) return undefined;

  let light: Relight | undefined;
  for (
    let round = 0, goal = best.misfit > UNEVEN_MISFIT ? RELIT_SHARE * best.misfit : 0;
    goal > 0 && round < 3;
    round++
  ) {
    const relight = shadingOf(grey, model, best);
    const relit = refine(grey, model, best, relight);
    if (!relit || !(relit.misfit < goal)) break;
    [best, light] = [relit, relight];
  }
  if (!(best.misfit < MOST_MISFIT)) return undefined;
  return {
    corners: best.placement.corners(),
    covariances: cornerCovariances(best, light ? HIDDEN_BY_RELIGHTING : 1),
    misfit: best.misfit,
    wrongCells: countWrongCells(grey, model, best, light),
  };
}
