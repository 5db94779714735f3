/** What an estimator found, as numbers. Images and pose pairs both end here, and the diagnosis reads it. */
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Pose } from '@shared/geometry/pose';
import type { Convergence } from '@shared/optimize/optimise';
import type { Setup } from '@shared/robot/setup';
import type { ArmFit } from './graph/arm';
import type { VarianceSource } from './graph/variance-shares';
import type { SolveOptions } from './problem';
import type { TouchPoint, ViewResidual } from './result';
import type { EstimateWithUses } from './use-fits';

export interface Solution {
  readonly setup: Setup;
  readonly options: SolveOptions;
  /** Absent for pose pairs. */
  readonly intrinsics?: Intrinsics;
  /** One for each view of the input. */
  readonly residuals: ViewResidual[];
  /** anchorFromParent of each view that was used. */
  readonly mounts: readonly Pose[];
  /** What a touch would be of, where there are images. */
  readonly touchPoint?: TouchPoint & { readonly id: number };
  /** Absent if the views determine none. */
  readonly mounting?: EstimateWithUses & {
    /** Metres. */
    readonly workingDistance: number;
    readonly targetScale?: number;
    readonly shares?: Record<VarianceSource, number>;
    readonly convergence?: Convergence;
  };
  /** The graph that the diagnosis rests on, with the arm's flaws in it. */
  readonly armFit?: ArmFit;
}

export interface ViewFit {
  readonly index: number;
  readonly used: boolean;
  readonly rmsPx?: number;
  /** Metres. */
  readonly heldOut?: number;
}

export const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

export const viewsWith = (residuals: readonly ViewResidual[], status: ViewResidual['status']): number[] =>
  residuals.filter((view) => view.status === status).map(({ index }) => index);

/** For `count` views, of which `fits` are those that showed the target. */
export function residualsOf(
  count: number,
  fits: readonly ViewFit[],
  isExcluded: (index: number) => unknown,
): ViewResidual[] {
  const byIndex = new Map(fits.map((fit) => [fit.index, fit]));
  return Array.from({ length: count }, (_, index) => {
    const { used, rmsPx = NaN, heldOut = NaN } = byIndex.get(index) ?? {};
    const status = used === undefined ? (isExcluded(index) ? 'excluded' : 'no-target') : used ? 'used' : 'rejected';
    return { index, status, rmsPx: finiteOrNull(rmsPx), heldOutMm: finiteOrNull(1000 * heldOut) };
  });
}
