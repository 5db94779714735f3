/** The error by source, and what would help most. */
import type { VarianceSource } from '@shared/calibration/graph/variance-shares';
import type { Setup } from '@shared/robot/setup';
import { sum } from '@shared/geometry/statistics';
import { toRadians } from '@shared/geometry/units';
import type { ErrorBudget } from '@shared/calibration/result';
import { tiltAdvice } from './motion';
import { type Motion } from '@shared/calibration/observability';

/** Tilting 20° each way gives about this root mean square swing. With less, more tilt shrinks every source at once. */
const AMPLE_SWING = toRadians(9);

const FLAWS_ADVICE =
  'Most of the error comes from the arm itself, and it does not average out. Spread the views over the whole working area, or calibrate the arm too.';

function adviceFor(source: VarianceSource, views: number, axes: Motion['axes']): string {
  return {
    pixels: 'Most of the error comes from image noise. Use a larger target or move closer, and light it evenly.',
    depth: 'Most of the error comes from the depth readings. Move closer, or use a target of known size.',
    intrinsics: `Most of the error comes from the lens values. Add views ${axes < 6 ? 'at other heights, with the target' : 'with the target tilted and'} in the image's corners.`,
    'print-scale':
      "Most of the error comes from the target's size and flatness. Add views from nearer and farther, and mount it on something rigid.",
    robot: `Most of the error comes from the robot, and it averages out: ${2 * views} views would cut it by nearly a third.`,
  }[source];
}

/** The sources' errors add in squares to `error95Mm`. Noise has `noiseShare` of the variance, and the arm's flaws the rest. */
export function errorBudget(
  setup: Setup,
  ofNoise: Record<VarianceSource, number>,
  { error95Mm, noiseShare }: { error95Mm: number; noiseShare: number },
  { swings: [least], open, axes }: Motion,
  views: number,
): ErrorBudget {
  const ofFlaws = sum(Object.values(ofNoise)) * Math.max(0, 1 / noiseShare - 1);
  const shares = { ...ofNoise, robot: ofNoise.robot + ofFlaws };
  const total = sum(Object.values(shares));
  const sources = (Object.entries(shares) as [VarianceSource, number][])
    .map(([source, part]) => ({ source, share: part / total, errorMm: error95Mm * Math.sqrt(part / total) }))
    .sort((a, b) => b.share - a.share);
  const weak = open.length === 0 && least.angle < AMPLE_SWING;
  return {
    sources,
    advice: weak
      ? `More tilt would help most. ${tiltAdvice(setup, least.direction)}`
      : ofFlaws > total / 2
        ? FLAWS_ADVICE
        : adviceFor(sources[0].source, views, axes),
  };
}
