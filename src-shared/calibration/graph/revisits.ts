/**
 * An arm that returns to a pose repeats its error there. Such views are no new evidence about the arm: one that is left
 * out is still predicted by its copies, so chance would pass for large flaws, or for a fault.
 */
import { isWithin } from '@shared/geometry/pose';
import { unlessSingular } from '@shared/optimize/normal-equations';
import { LEVER } from '@shared/robot/setup';
import { fitHandEye, frozen, startingVariances, usedViews, type GraphView, type HandEyeFit } from './hand-eye';

/** A millimetre, at the flange and at the usual lever from it. */
const SAME_POSE = { metres: 0.001, radians: 0.001 / LEVER };
/** A run with a smaller share of revisits, such as one that ends where it began, is left as it is. */
const FEW_REVISITS = 0.2;
const FEWEST_POSES = 4;

/** The fit with the robot's first report from each pose, and all the images. Undefined unless many views are revisits. */
export function firstVisits(fit: HandEyeFit): HandEyeFit | undefined {
  const used = usedViews(fit);
  const isFirst = ({ index, reported }: GraphView): boolean =>
    !used.some((other) => other.index < index && isWithin(other.reported, reported, SAME_POSE));
  const views = used.filter(isFirst);
  if (views.length < FEWEST_POSES || views.length > (1 - FEW_REVISITS) * used.length) return undefined;
  const model = { ...frozen(fit), views };
  const variances = { ...fit.variances, ...startingVariances(model, fit.values) };
  return unlessSingular(() => fitHandEye(model, { values: fit.values, variances }));
}
