/** The whole run at once, from where the filter left it: a factor graph of every pose, landmark and constant. */
import { block, diagonal, multiply, multiplyVector, scaleMatrix, sideBySide } from '@shared/geometry/matrix';
import { pose } from '@shared/geometry/pose';
import { chiSquareQuantile, mean, sum } from '@shared/geometry/statistics';
import { known } from '@shared/lists';
import { whitenedFactor, type Factor, type Graph, type NoisyLinearisation } from '@shared/optimize/graph';
import { sumOfSquares } from '@shared/optimize/least-squares';
import { logTailLoss, scaledLoss, SQUARED_LOSS, truncatedLoss, type Loss } from '@shared/optimize/losses';
import { covarianceAmong, deviationsOf, optimise, type Optimum, type StartingPoint } from '@shared/optimize/optimise';
import { Assignment, type Values, type Variable } from '@shared/optimize/variable';
import { UNPLACED, type Fix, type SurveyFilter } from './filter';
import { dimensionsOf, landmarkVariable, type Landmark, type LandmarkMap } from './map';
import type { Levels, Noise, Seen, Step } from './model';

export interface Refined<Vehicle, Sighting> {
  readonly map: LandmarkMap;
  readonly path: readonly Fix<Vehicle>[];
  readonly levels: Levels;
  readonly constants: Record<string, { value: number; deviation: number }>;
  /** The whitened residual of each sighting that was used. */
  readonly residuals: ReadonlyMap<Sighting, readonly number[]>;
}

/** The filter's path and its final map do not fit each other yet, so at first its own gates say what is believed. */
type Phase = 'trusting' | 'measuring' | 'closing';
const MOST_ITERATIONS: Record<Phase, number> = { trusting: 4, measuring: 12, closing: 10 };
/** A pass lowers a level by about a third, and a camera's bearings start ten thousand times too high. */
const MEASURING_PASSES = 4;
/** For a motion that only keeps the poses from drifting apart where nothing is seen. */
const FAINT = scaledLoss(1e-3);
/** A residual within this quantile of χ² keeps its full weight, and one of four times that is a mistake. */
const ORDINARY = 0.99;
const MISTAKE = 4;
/** The starting levels are wide guesses. */
const LEVEL_LOG_DEVIATION = 4;
const STRETCH = 20;

const knees: number[] = [];
const kneeFor = (rows: number): number => (knees[rows] ??= chiSquareQuantile(ORDINARY, rows));

/**
 * A landmark seen again from nearly the same place shows nearly the same error. Over stretches of its sightings, the
 * square of the sum of the residuals exceeds the sum of their squares by the factor that this wastes. One for each row.
 */
function repetitionOf(residuals: ReadonlyMap<Seen, readonly number[]>): number[] {
  const stretches = new Map<number, (readonly number[])[][]>();
  for (const [{ id }, residual] of residuals) {
    const own = stretches.get(id) ?? [[]];
    if (own[0].length === STRETCH) own.unshift([]);
    own[0].push(residual);
    stretches.set(id, own);
  }
  const all = [...stretches.values()].flat();
  const rows = all.flat().reduce((most, { length }) => Math.max(most, length), 0);
  return Array.from({ length: rows }, (_, row) => {
    const values = all.map((stretch) => stretch.map((residual) => residual[row] ?? 0));
    return Math.max(1, sum(values.map((each) => sum(each) ** 2)) / sumOfSquares(values.flat()) || 1);
  });
}

function noiseShapes(noise: Noise, repetition: readonly number[] = []): NoisyLinearisation['noise'] {
  const shapes = Object.entries(noise).map(([source, rows]) => [
    source,
    diagonal(rows.map((shape, row) => shape * (repetition[row] ?? 1))),
  ]);
  return Object.fromEntries(shapes);
}

class SurveyGraph<Vehicle, Control, Sighting extends Seen> {
  readonly start: StartingPoint;
  /** For each row of a sighting: how many in a row tell as much as one independent of the others would. */
  repetition: readonly number[] = [];
  private readonly vehicles: Variable<Vehicle>[];
  private readonly landmarks: ReadonlyMap<number, Variable<Landmark['mapFromLandmark']>>;
  /** They go with the first factors of every graph. */
  private readonly sightings: { readonly link: number; readonly sighting: Sighting; readonly rows: number }[];

  constructor(
    private readonly filter: SurveyFilter<Vehicle, Control, Sighting>,
    private readonly steps: readonly Step<Control, Sighting>[],
  ) {
    const { motion, sensor } = filter.model;
    this.vehicles = steps.map(() => ({ ...motion.variable }));
    this.landmarks = new Map(filter.landmarks.map(({ id }) => [id, landmarkVariable(sensor.freedom)]));
    const values = new Assignment([
      ...this.vehicles.map((vehicle, link) => [vehicle, filter.path[link].vehicle] as const),
      ...[motion.constants, sensor.constants].map((part) => [part, filter.belief.get(part)] as const),
      ...filter.landmarks.map(({ id, mapFromLandmark }) => [known(this.landmarks, id), mapFromLandmark] as const),
    ]);
    this.start = { values, variances: filter.levels };
    this.sightings = steps.flatMap(({ sightings }, link) =>
      sightings
        .filter(({ id }) => this.landmarks.has(id))
        .map((sighting) => ({ link, sighting, rows: sensor.rowsOf(sighting) })),
    );
  }

  solve(phase: Phase, from: StartingPoint): Optimum {
    const { model, given } = this.filter;
    const { motion, sensor } = model;
    // Errors that sightings share pass for the vehicle's until they are discounted, so its levels are measured again.
    const ofMotion = motion.isAssumed ? {} : motion.levels;
    const unsettled: Levels = { trusting: {}, measuring: { ...ofMotion, ...sensor.levels }, closing: ofMotion }[phase];
    const graph: Graph = {
      factors: [
        ...this.sightingFactors(phase),
        ...this.steps.slice(1).map((_, link) => this.motionFactor(link, phase)),
      ],
      hessianFactors: [this.startPrior()],
      priors: [motion.constants, sensor.constants].map((variable) => ({
        variable,
        deviations: Object.values(variable.deviations),
      })),
      eliminated: this.vehicles,
      fixed: given ? [...this.landmarks.values()] : [],
      variancePriors: () =>
        Object.fromEntries(
          Object.entries(unsettled).map(([source, typical]) => [
            source,
            { typical, logDeviation: LEVEL_LOG_DEVIATION },
          ]),
        ),
    };
    return optimise(graph, from, {
      maxIterations: MOST_ITERATIONS[phase],
      maxPasses: phase === 'measuring' ? MEASURING_PASSES : 1,
      tolerance: 0.5,
      longestStep: UNPLACED,
    });
  }

  /** The whitened residual of each sighting that was used. */
  residualsOf({ fits }: Optimum): Map<Sighting, number[]> {
    return new Map(
      this.sightings.flatMap(({ sighting }, i): [Sighting, number[]][] => {
        const fit = fits[i];
        if (!fit || fit.weight <= 1 / MISTAKE) return [];
        const { remaining, information } = fit;
        return [
          [
            sighting,
            Array.from(remaining, (value, row) => value * Math.sqrt(information.data[row * (information.cols + 1)])),
          ],
        ];
      }),
    );
  }

  readOut(optimum: Optimum): Refined<Vehicle, Sighting> {
    const { values, variances, marginals, system } = optimum;
    const { motion, sensor } = this.filter.model;
    const residuals = this.residualsOf(optimum);
    const counts = new Map<number, number>();
    for (const { id } of residuals.keys()) counts.set(id, (counts.get(id) ?? 0) + 1);
    const landmarks = [...this.landmarks].map(([id, own]) => ({
      id,
      mapFromLandmark: values.get(own),
      sightings: counts.get(id) ?? 0,
    }));
    const constants = [motion.constants, sensor.constants].flatMap((part) => {
      const deviations = deviationsOf(optimum, part);
      return Object.keys(part.deviations).map((name, k) => [
        name,
        { value: values.get(part)[k], deviation: deviations[k] },
      ]);
    });
    return {
      map: { freedom: sensor.freedom, landmarks, covariance: covarianceAmong(optimum, [...this.landmarks.values()]) },
      path: this.vehicles.map((vehicle, link) => ({
        ...this.filter.path[link],
        vehicle: values.get(vehicle),
        covariance: block(
          marginals.between(system.elimination.ordering.locate([vehicle])),
          0,
          0,
          dimensionsOf(sensor.freedom),
        ),
      })),
      levels: variances,
      constants: Object.fromEntries(constants),
      residuals,
    };
  }

  /** The models know one vehicle, as the filter does. Here it is that of one step. */
  private at(link: number, values: Values): Values {
    const vehicle: Variable = this.filter.model.motion.variable;
    return {
      get: <Value>(part: Variable<Value>) =>
        values.get(part === vehicle ? (this.vehicles[link] as Variable) : part) as Value,
    };
  }

  private startPrior(): ReturnType<typeof whitenedFactor> {
    const {
      model: { motion },
      given,
    } = this.filter;
    const whitener = diagonal(motion.deviations[given ? 'lost' : 'atOrigin'].map((deviation) => 1 / deviation));
    const start = motion.restingAt(given?.mapFromStart ?? pose());
    return whitenedFactor([this.vehicles[0]], (values) => ({
      residual: multiplyVector(whitener, motion.difference(values.get(this.vehicles[0]), start)),
      jacobian: whitener,
    }));
  }

  private sightingFactors(phase: Phase): Factor[] {
    const {
      model: { sensor },
      believed,
    } = this.filter;
    return this.sightings.map(({ link, sighting, rows }) => {
      const landmark = known(this.landmarks, sighting.id);
      // The discount makes each sighting count for less, but no more ordinary.
      const knee = kneeFor(rows) / (mean(this.repetition.slice(0, rows)) || 1);
      // Many that seem mistaken in the same way are closing a loop, so until the end they may still pull.
      const losses: Record<Phase, Loss> = {
        trusting: scaledLoss(Number(believed.has(sighting))),
        measuring: logTailLoss(knee),
        closing: truncatedLoss(logTailLoss(knee), MISTAKE * knee),
      };
      return {
        variables: [this.vehicles[link], sensor.constants, landmark],
        loss: losses[phase],
        linearise: (values) => {
          const seen = sensor.observe(this.at(link, values), values.get(landmark), sighting);
          return (
            seen && {
              residual: seen.residual.map((value) => -value),
              jacobian: seen.jacobian,
              noise: noiseShapes(seen.noise, this.repetition),
            }
          );
        },
      };
    });
  }

  /** From this step to the next. */
  private motionFactor(link: number, phase: Phase): Factor {
    const {
      model: { motion },
      path,
    } = this.filter;
    const isFaint = motion.isAssumed || (phase === 'trusting' && path[link + 1].jumped);
    return {
      variables: [this.vehicles[link], motion.constants, this.vehicles[link + 1]],
      loss: isFaint ? FAINT : phase === 'trusting' ? SQUARED_LOSS : logTailLoss(kneeFor(motion.variable.size)),
      linearise: (values) => {
        const reached = values.get(this.vehicles[link + 1]);
        const { next, jacobian, unmix, noise } = motion.move(
          this.at(link, values),
          this.steps[link + 1].control,
          reached,
        );
        return {
          residual: multiplyVector(unmix, motion.difference(reached, next)),
          jacobian: sideBySide(multiply(scaleMatrix(unmix, -1), jacobian), unmix),
          noise: noiseShapes(noise),
        };
      },
    };
  }
}

/** `steps` are those that the filter was given. Throws a SingularError if they determine nothing. */
export function refine<Vehicle, Control, Sighting extends Seen>(
  filter: SurveyFilter<Vehicle, Control, Sighting>,
  steps: readonly Step<Control, Sighting>[],
): Refined<Vehicle, Sighting> {
  const graph = new SurveyGraph(filter, steps);
  const measured = graph.solve('measuring', graph.solve('trusting', graph.start));
  graph.repetition = repetitionOf(graph.residualsOf(measured));
  return graph.readOut(graph.solve('closing', measured));
}
