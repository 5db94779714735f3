import { robotErrorAt } from '@shared/factors/flange-pose';
import { block, innerProduct } from '@shared/geometry/matrix';
import { median } from '@shared/geometry/statistics';
import { unlessSingular } from '@shared/optimize/normal-equations';
import { fitHandEye, frozen, type HandEyeFit } from './hand-eye';

/** Of the variance of the flange's turn. The rest keeps the fit defined where the target's own turn is badly measured. */
const DECOUPLED = 0.9;

/**
 * The fit for an arm that has flaws and is used as it is. Random turns of the flange move the target by their lever, and
 * the plain fit counts on that. Flaws do not keep to it, because the two poses absorb a part of them, so the plain fit
 * would give up position to gain rotation. Here the same scatter counts as a shift and an independent turn of the target.
 */
export function fitUncorrected(plain: HandEyeFit): HandEyeFit {
  const { graph, values, variances } = plain;
  const squaredLevers = graph.views.map((view) => {
    const byTurn = block(robotErrorAt(view, values).byView, 0, 3, 3).data;
    return innerProduct(byTurn, byTurn) / 3;
  });
  const moved = DECOUPLED * variances.turn;
  const decoupled = {
    shift: variances.shift + moved * median(squaredLevers),
    turn: variances.turn - moved,
    targetTurn: variances.targetTurn + moved,
  };
  const held = Object.fromEntries(
    Object.entries(decoupled).map(([source, typical]) => [source, { typical, logDeviation: 1e-3 }]),
  );
  return (
    unlessSingular(() =>
      fitHandEye({ ...frozen(plain), variancePriors: () => held }, { ...plain, variances: decoupled }),
    ) ?? plain
  );
}
