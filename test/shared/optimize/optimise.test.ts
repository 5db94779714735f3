import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { diagonal, identity, multiply, multiplyVector, propagate, transpose } from '@shared/geometry/matrix';
import { Random } from '@shared/geometry/random';
import { range } from '@shared/lists';
import { eliminate, Marginals, Ordering, Step } from '@shared/optimize/elimination';
import { whitenedFactor, type Factor } from '@shared/optimize/graph';
import { numericJacobian } from '@shared/optimize/least-squares';
import {
  cauchyLoss,
  dcsLoss,
  logTailLoss,
  pseudoHuberLoss,
  SQUARED_LOSS,
  truncatedLoss,
} from '@shared/optimize/losses';
import { copyEquations, solveEquations, unlessSingular } from '@shared/optimize/normal-equations';
import { optimise } from '@shared/optimize/optimise';
import { addPriors, choosePriors } from '@shared/optimize/prior-mixture';
import { ransac } from '@shared/optimize/ransac';
import { INITIAL_VALUES, sizeOf, vectorVariable } from '@shared/optimize/variable';
import { leaveOneOut } from '@shared/optimize/variance-components';
import { anyRandom, expectClose } from '@test/support/geometry';

const randomMatrix = (random: Random, rows: number, cols: number) => ({
  rows,
  cols,
  data: Float64Array.from({ length: rows * cols }, () => random.normal()),
});

function randomEquations(random: Random, size: number) {
  const slopes = randomMatrix(random, 3 * size, size);
  return { hessian: multiply(transpose(slopes), slopes), gradient: randomMatrix(random, 1, size).data };
}

it('elimination gives the steps and covariances of the dense equations, for chained links and for independent ones', () => {
  fc.assert(
    fc.property(anyRandom, fc.boolean(), (random, chained) => {
      const [links, shared, fixed] = [
        range(0, 4).map(() => vectorVariable(2)),
        [vectorVariable(3), vectorVariable(1)],
        vectorVariable(2),
      ];
      const scopes = links.map((own, i) => [
        shared[i % 2],
        ...(chained && links[i + 1] ? [links[i + 1]] : []),
        fixed,
        own,
      ]);
      const parts = scopes.map((variables) => randomEquations(random, sizeOf(variables)));
      const [sparse, dense] = [new Ordering(links, shared), new Ordering([], [...links, ...shared])];
      const solved = (ordering: Ordering) => {
        const elimination = eliminate(
          ordering,
          scopes.map((variables, i) => ({ ...ordering.locate(variables), equations: parts[i] })),
          0,
          0,
        );
        const { step, covariance } = solveEquations(elimination.reduced);
        const [steps, marginals] = [new Step(elimination, step), new Marginals(elimination, covariance)];
        return scopes.flatMap((variables) => [
          ...steps.of(ordering.locate(variables)),
          ...marginals.between(ordering.locate(variables)).data,
        ]);
      };
      expectClose(solved(sparse), solved(dense), 1e-8);
    }),
  );
});

it('a factor given by its rows is summed and explained as its normal equations are', () => {
  fc.assert(
    fc.property(anyRandom, (random) => {
      const [links, shared, fixed] = [range(0, 3).map(() => vectorVariable(2)), vectorVariable(4), vectorVariable(1)];
      const ordering = new Ordering(links, [shared]);
      const byRows = [...links.map((own) => [shared, fixed, own, shared]), [shared]].map((variables) => ({
        ...ordering.locate(variables),
        jacobian: randomMatrix(random, 7, sizeOf(variables)),
        residual: randomMatrix(random, 1, 7).data,
        information: randomEquations(random, 7).hessian,
      }));
      const summed = byRows.map(({ link, columns, jacobian, residual, information }) => {
        const weighted = multiply(transpose(jacobian), information);
        return {
          link,
          columns,
          equations: { hessian: multiply(weighted, jacobian), gradient: multiplyVector(weighted, residual) },
        };
      });
      const [elimination, reference] = [byRows, summed].map((terms) => eliminate(ordering, terms, 0, 0));
      const [solution, expected] = [elimination, reference].map(({ reduced }) => solveEquations(reduced));
      expectClose(new Step(elimination, solution.step).all, new Step(reference, expected.step).all, 1e-8);
      const marginals = new Marginals(elimination, solution.covariance);
      for (const term of byRows) {
        const { total } = marginals.explained(term, term.jacobian);
        expectClose(total.data, propagate(term.jacobian, marginals.between(term)).data, 1e-8);
      }
    }),
  );
});

it('equations that describe no minimum are refused', () => {
  expect(
    unlessSingular(() => solveEquations({ hessian: diagonal([1, -1]), gradient: new Float64Array(2) })),
  ).toBeUndefined();
});

it.for([pseudoHuberLoss(4), cauchyLoss(4), logTailLoss(4), dcsLoss(4), truncatedLoss(cauchyLoss(4), 20)])(
  "a loss's weight is the derivative of its cost (%#)",
  ({ cost, weight }) => {
    for (const squared of [0.01, 3, 9, 50])
      expectClose([weight(squared)], numericJacobian(([s]) => [cost(s)], [squared]).data, 1e-6);
  },
);

describe('a graph', () => {
  const unknown = vectorVariable(3);
  /** Two rows on three unknowns that are zero, with deviations of 1 and 5. */
  function randomFactor(random: Random, offset = 0): Factor {
    const [jacobian, noise] = [randomMatrix(random, 2, 3), [random.normal(1) + offset, random.normal(5)]];
    return {
      variables: [unknown],
      loss: SQUARED_LOSS,
      linearise: (values) => ({
        residual: multiplyVector(jacobian, values.get(unknown)).map((value, row) => value + noise[row]),
        jacobian,
        noise: { first: diagonal([1, 0]), second: diagonal([0, 1]) },
      }),
    };
  }
  const start = { values: INITIAL_VALUES, variances: { first: 1, second: 25 } };

  it('gives the residual that a fit without the factor would leave', () => {
    fc.assert(
      fc.property(anyRandom, (random) => {
        const factors = range(0, 8).map(() => randomFactor(random));
        const [all, without] = [factors, factors.slice(1)].map((some) =>
          optimise({ factors: some }, start, { longestStep: 1e6 }),
        );
        expectClose(leaveOneOut(all.fits[0]!)!.residual, factors[0].linearise(without.values)!.residual, 1e-6);
      }),
    );
  });

  it('finds each variance from a start that is far off, and rejects an outlier', () => {
    const random = new Random(1);
    const factors = range(0, 400).map((i) => randomFactor(random, i === 7 ? 100 : 0));
    const prior = { typical: 1, logDeviation: 5 };
    const { variances, weights, convergence } = optimise(
      { factors, variancePriors: () => ({ first: prior, second: prior }), outlierLimit: () => 60 },
      { ...start, variances: { first: 1000, second: 100 } },
    );
    expectClose([variances.first, variances.second / 25], [1, 1], 0.2);
    expect([weights.indexOf(0), weights.lastIndexOf(0), convergence.converged]).toEqual([7, 7, true]);
  });

  it("descends Rosenbrock's valley, where Gauss-Newton overshoots, and says when it ran out of iterations", () => {
    const point = vectorVariable(2, [-1.2, 1]);
    const valley = whitenedFactor([point], (values) => {
      const [x, y] = values.get(point);
      return {
        residual: [1e3 * (y - x * x), 100 * (1 - x)],
        jacobian: { rows: 2, cols: 2, data: Float64Array.of(-2e3 * x, 1e3, -100, 0) },
      };
    });
    const solve = (maxIterations: number) =>
      optimise({ factors: [], hessianFactors: [valley] }, start, { maxIterations });
    expect(solve(3).convergence).toMatchObject({ converged: false, iterations: 3 });
    expect(solve(100).convergence.converged).toBe(true);
    expectClose(solve(100).values.get(point), [1, 1], 1e-4);
  });
});

it('RANSAC finds what a third of the items agree on', () => {
  const random = new Random(2);
  const items = range(0, 60).map((i) => (i % 3 ? random.uniform(0, 100) : 42));
  const cost = (model: number) => items.filter((item) => item !== model).length;
  expect(ransac(items, { sampleSize: 1, trials: 20, fit: ([item]) => item, cost })).toBe(42);
});

describe('a prior whose width the data choose', () => {
  const widths = [0.01, 100].map((width) => [width, 0.5] as const);

  it('holds an unknown that agrees with it and frees one that does not', () => {
    const groups = [0, 1].map((column) => ({ columns: [column], deviations: [1], widths }));
    const { step } = choosePriors(
      { hessian: identity(2), gradient: Float64Array.of(-1, -10) },
      groups,
      new Float64Array(2),
    ).average();
    expectClose(step, [0, 10], 0.01);
  });

  it('is an ordinary prior when it has one width', () => {
    fc.assert(
      fc.property(anyRandom, (random) => {
        const data = randomEquations(random, 5);
        const groups = [{ columns: [3, 1], deviations: [0.1, 0.3], widths: [[2, 1] as const] }];
        const departures = randomMatrix(random, 1, 5).data;
        const plain = copyEquations(data);
        addPriors(plain, groups, [2], departures);
        const [expected, actual] = [solveEquations(plain), choosePriors(data, groups, departures).average()];
        expectClose(actual.step, expected.step, 1e-9);
        expectClose(actual.covariance.data, expected.covariance.data, 1e-9);
      }),
    );
  });
});
