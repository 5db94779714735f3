/**
 * Some cameras rewrite their lens values as they warm. A pixel seen through the new values lies on the same ray as the
 * pixel project(from, unproject(to, pixel)) through the old ones, so views from both can be solved with one lens.
 */
import { project, unproject, type Intrinsics } from './intrinsics';

/** Both are the camera's own values. */
export interface LensChange {
  readonly from: Intrinsics;
  readonly to: Intrinsics;
}

export interface ReportingCamera {
  readonly serial?: string;
  /** Its own lens values at one time. Only for a camera that changes them with its temperature. */
  readonly thermalLens?: Intrinsics;
}

/** Three times what a D455 is reported to change by. More than this is a new calibration, and the glass is as it was. */
const LARGEST_THERMAL = 0.02;

/** As a share of the earlier focal length. */
export const focalChange = ({ from, to }: LensChange): number => to.fx / from.fx - 1;

export function lensChangeBetween(before: ReportingCamera | undefined, now: ReportingCamera): LensChange | undefined {
  const from = before?.thermalLens;
  const to = now.thermalLens;
  if (!from || !to || before?.serial !== now.serial || from.width !== to.width || from.height !== to.height)
    return undefined;
  const isSame = (['fx', 'fy', 'cx', 'cy'] as const).every((name) => from[name] === to[name]);
  return isSame || Math.abs(focalChange({ from, to })) > LARGEST_THERMAL ? undefined : { from, to };
}

/** Where the points would have been seen before the change. */
export function beforeLensChange<Point extends { u: number; v: number }>(
  points: readonly Point[],
  change?: LensChange,
): readonly Point[] {
  if (!change) return points;
  return points.map((point) => {
    const [u, v] = project(change.from, unproject(change.to, [point.u, point.v]));
    return { ...point, u, v };
  });
}
