/** A factor graph linearised at one set of values, and solved there under given noise and weights. */
import {
  eliminate,
  Marginals,
  Ordering,
  Step,
  type Columns,
  type Elimination,
  type HessianTerm,
  type Term,
} from './elimination';
import type { Graph, Prior, NoisyLinearisation, Variances } from './graph';
import { copyEquations, solveEquations, type NormalEquations, type LinearSolution } from './normal-equations';
import { addPriors, type PriorGroup } from './prior-mixture';
import { retracted, type Values } from './variable';
import { fitOf, weighted, type FactorFit, type WeightedFactor } from './variance-components';

/** Where each factor and prior lies in the equations. It does not change during an optimisation. */
export interface Structure {
  readonly ordering: Ordering;
  readonly factors: readonly Columns[];
  readonly hessianFactors: readonly Columns[];
  readonly priors: readonly (PriorGroup & { readonly prior: Prior })[];
  /** Information on each step of a variable without a prior. It keeps what the data leave open finite, and biases nothing. */
  readonly floor: number;
}

export function structureOf(graph: Graph, longestStep: number): Structure {
  const { factors, hessianFactors = [], priors = [], eliminated = [], fixed = [] } = graph;
  const shared = new Set([...factors, ...hessianFactors].flatMap(({ variables }) => variables));
  for (const variable of [...eliminated, ...fixed]) shared.delete(variable);
  const ordering = new Ordering(eliminated, [...shared]);
  return {
    ordering,
    factors: factors.map(({ variables }) => ordering.locate(variables)),
    hessianFactors: hessianFactors.map(({ variables }) => ordering.locate(variables)),
    priors: priors
      .filter(({ variable }) => shared.has(variable))
      .map((prior) => {
        const { variable, offset = 0, deviations, widths = [[1, 1]] } = prior;
        const columns = [...ordering.sharedColumns([variable]).subarray(offset, offset + deviations.length)];
        return { prior, columns, deviations, widths };
      }),
    floor: longestStep ** -2,
  };
}

/** How far each shared variable with a prior lies from that prior's mean. */
export function priorOffsets({ priors = [] }: Graph, { ordering }: Structure, values: Values): Float64Array {
  const offsets = new Float64Array(ordering.sharedSize);
  for (const { variable } of priors) {
    const [first] = ordering.sharedColumns([variable]);
    if (first >= 0) offsets.set(variable.local(values.get(variable), variable.initial), first);
  }
  return offsets;
}

export interface LinearGraph {
  readonly structure: Structure;
  readonly values: Values;
  readonly factors: readonly (NoisyLinearisation | undefined)[];
  readonly hessianTerms: readonly HessianTerm[];
  readonly offsets: Float64Array;
}

export class LinearSystem {
  readonly factors: readonly (WeightedFactor | undefined)[];
  /** In the order of the factors, and then of the Hessian factors. */
  readonly terms: readonly (Term | undefined)[];
  /** The shared variables' equations, without their priors. */
  readonly data: NormalEquations;
  readonly elimination: Elimination;

  constructor(
    readonly linear: LinearGraph,
    readonly variances: Variances,
    readonly weights: readonly number[],
    private readonly damping = 0,
  ) {
    const { ordering, floor, priors, factors: places } = linear.structure;
    this.factors = linear.factors.map((factor, i) => factor && weighted(factor, variances, weights[i]));
    this.terms = [
      ...this.factors.map((factor, i) => {
        if (!factor?.weight) return undefined;
        const { link, columns } = places[i];
        const { residual, jacobian, information } = factor;
        return { link, columns, residual, jacobian, information };
      }),
      ...linear.hessianTerms,
    ];
    this.elimination = eliminate(
      ordering,
      this.terms.filter((term) => term !== undefined),
      floor,
      damping,
    );
    this.data = this.elimination.reduced;
    const governed = new Set(priors.flatMap(({ columns }) => columns));
    const { cols, data } = this.data.hessian;
    for (let i = 0; i < cols; i++)
      data[i * (cols + 1)] = data[i * (cols + 1)] * (1 + damping) + (governed.has(i) ? 0 : floor);
  }

  damped(damping: number): LinearSystem {
    return damping === this.damping ? this : new LinearSystem(this.linear, this.variances, this.weights, damping);
  }

  /** `widths` has one for each prior. */
  withPriors(widths: readonly number[]): NormalEquations {
    const equations = copyEquations(this.data);
    addPriors(equations, this.linear.structure.priors, widths, this.linear.offsets);
    return equations;
  }

  solve(widths: readonly number[]): LinearSolution {
    return solveEquations(this.withPriors(widths));
  }

  valuesAfter(sharedStep: Float64Array): Values {
    const { eliminated, shared } = this.elimination.ordering;
    return retracted(this.linear.values, [...eliminated, ...shared], new Step(this.elimination, sharedStep).all);
  }

  assess({ step: sharedStep, covariance }: LinearSolution): { marginals: Marginals; fits: (FactorFit | undefined)[] } {
    const step = new Step(this.elimination, sharedStep);
    const marginals = new Marginals(this.elimination, covariance);
    const fits = this.factors.map((factor, i) => {
      const place = this.linear.structure.factors[i];
      return factor && fitOf(factor, step.of(place), marginals.explained(place, factor.jacobian));
    });
    return { marginals, fits };
  }
}
