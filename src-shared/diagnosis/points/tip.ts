import { motionOf } from '@shared/calibration/observability';
import { boundOf, statedCovariance } from '@shared/calibration/points/fit';
import { fitTip, SPOT, TIP } from '@shared/calibration/points/tip';
import { mm } from '@shared/diagnosis/verdict';
import { rowsFromMatrix } from '@shared/geometry/matrix';
import { covarianceAmong } from '@shared/optimize/optimise';
import type { FlangePose } from '@shared/robot/arm';
import {
  figuresOf,
  offsetFindings,
  refused,
  unturned,
  usualMiss,
  withoutCamera,
  type Examined,
  type PointRequest,
} from './common';

/** Metres. Nobody misses a spot by this much. */
const CONTRADICTION = 0.01;

export function examineTip({ options }: PointRequest, poses: readonly FlangePose[]): Examined {
  const motion = motionOf(poses);
  const open = unturned(motion, "the tip's", options.axisOffset, "A gantry's tip must be measured by hand.");
  if (open) return open;
  const fit = fitTip(poses, motion, options.axisOffset);
  if (usualMiss(fit) > CONTRADICTION) {
    const message = `No point of the tool stood still in these poses: the best moves by ${mm(1000 * usualMiss(fit))}.`;
    const remedy = 'Check the pose format, and that the tip stood on the same spot in every pose.';
    return { ...refused({ code: 'inconsistent', message, remedy }), fit };
  }
  const covariance = rowsFromMatrix(statedCovariance(fit, TIP));
  const accuracy = {
    ...figuresOf(fit, options, { error95: boundOf(fit, [covarianceAmong(fit, [TIP])]) }),
    sigmaMm: covariance.map((row, axis) => 1000 * Math.sqrt(row[axis])),
  };
  return {
    fit,
    tip: { position: fit.values.get(TIP), covariance, spot: fit.values.get(SPOT) },
    answers: withoutCamera(offsetFindings(motion.open, "the tip's", options.axisOffset), accuracy),
  };
}
