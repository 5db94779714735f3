/** Random sample consensus: models from small random sets, of which the one with the least cost wins. */
import { median } from '@shared/geometry/statistics';
import { Random } from '@shared/geometry/random';

export interface RansacOptions<Item, Model> {
  readonly sampleSize: number;
  readonly trials: number;
  fit(sample: Item[]): Model;
  /** Such as the number of outliers, or the median residual (least median of squares). */
  cost(model: Model): number;
  /** A model to beat. */
  readonly initial?: Model;
  /** A cost this low ends the search. */
  readonly goodEnough?: number;
}

/** Seeded, so that it repeats. There must be a trial or an initial model. */
export function ransac<Item, Model>(items: readonly Item[], options: RansacOptions<Item, Model>): Model {
  const { sampleSize, trials, fit, cost, goodEnough = -Infinity } = options;
  const random = new Random(1);
  const sample = (): Model => fit(random.shuffled(items).slice(0, sampleSize));
  let best = options.initial ?? sample();
  for (let trial = 0, least = cost(best); trial < trials && !(least <= goodEnough); trial++) {
    const model = sample();
    const own = cost(model);
    if (own < least) [best, least] = [model, own];
  }
  return best;
}

/** Fits all the items, and then again without those whose residual passes the limit, until none is dropped. */
export function fitTrimmed<Item, Model>(
  items: readonly Item[],
  fit: (kept: readonly Item[]) => Model,
  residualOf: (model: Model, item: Item) => number,
  { limit, passes, initial = fit(items) }: { limit(medianResidual: number): number; passes: number; initial?: Model },
): { model: Model; inliers: readonly Item[] } {
  let model = initial;
  let inliers = items;
  for (let pass = 0; pass < passes; pass++) {
    const residuals = items.map((item) => residualOf(model, item));
    const most = limit(median(residuals));
    const kept = items.filter((_, i) => !(residuals[i] > most));
    if (pass > 0 && kept.length === inliers.length && kept.every((item, i) => item === inliers[i])) break;
    [model, inliers] = [fit(kept), kept];
  }
  return { model, inliers };
}
