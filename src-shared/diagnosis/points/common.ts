/** The findings that every calibration from points can have, and the result that holds them. */
import type { Motion } from '@shared/calibration/observability';
import type { PointFit } from '@shared/calibration/points/fit';
import type { PointKind } from '@shared/calibration/points/point-set';
import type { SolveOptions } from '@shared/calibration/problem';
import type { Accuracy, Answer, Calibration, Finding, ViewResidual } from '@shared/calibration/result';
import { finiteOrNull, residualsOf } from '@shared/calibration/solution';
import { viewsInWords } from '@shared/diagnosis/view-findings';
import { mm } from '@shared/diagnosis/verdict';
import { spreadsOf } from '@shared/geometry/spread';
import { median } from '@shared/geometry/statistics';
import type { Vec3 } from '@shared/geometry/vector';
import type { Setup } from '@shared/robot/setup';

/** What was asked, and the places in the input of the points that were not left out. */
export interface PointRequest {
  readonly kind: PointKind;
  readonly setup: Setup;
  readonly options: SolveOptions;
  readonly total: number;
  readonly indices: readonly number[];
}

export interface Examined extends Pick<Calibration, 'mapping' | 'tip'> {
  /** Absent where nothing could be fitted. */
  readonly fit?: PointFit;
  /** Not yet judged, and at least one. The first is the usual use's. */
  readonly answers: readonly Omit<Answer, 'verdict' | 'summary'>[];
}

export const withoutCamera = (findings: Finding[], accuracy: Accuracy | null = null): Examined['answers'] => [
  { use: 'refined', matrix: null, covariance: null, intrinsics: null, depthCorrection: null, accuracy, findings },
];

export const refused = (finding: Omit<Finding, 'severity'>): Examined => ({
  answers: withoutCamera([{ ...finding, severity: 'fail' }]),
});

export const nounOf = (kind: PointKind): string => (kind === 'tip' ? 'pose' : 'point');

/** Fewer than the first cannot be checked against each other, and fewer than the second only roughly. */
const COUNTS: Record<PointKind, [fewest: number, enough: number, remedy: string]> = {
  touched: [4, 6, 'Touch 10 or more points, spread over the working area and at different heights.'],
  ball: [6, 10, 'Record 15 or more poses that differ in position and in rotation.'],
  plane: [5, 7, 'Touch nine or more points, in a grid that covers the working area.'],
  tip: [4, 4, 'Bring the tip to the same spot from four or more directions.'],
};

export function countFindings(kind: PointKind, count: number): Finding[] {
  const [fewest, enough, remedy] = COUNTS[kind];
  if (count >= enough) return [];
  const message = `${count} ${nounOf(kind)}${count === 1 ? ' is' : 's are'} ${count < fewest ? `too few to check a result: ${fewest} are needed` : 'few, so the result and its uncertainty are rough'}.`;
  return [{ code: 'too-few-views', severity: count < fewest ? 'fail' : 'warn', message, remedy }];
}

/** Of their spread along it. */
const ON_A_LINE = 0.02;

export function areInLine(points: readonly Vec3[]): boolean {
  const [, across, along] = spreadsOf(points);
  return across <= ON_A_LINE * along;
}

export const inLine = (consequence: string): Examined =>
  refused({
    code: 'points-in-line',
    message: `The points lie on one line, so ${consequence}.`,
    remedy: 'Add points well to each side of that line.',
  });

/** With all the others on one line, a wrong point would pass unseen. */
export function lonePointFindings({ indices }: PointRequest, points: readonly Vec3[]): Finding[] {
  const lone = points.length > 100 ? -1 : points.findIndex((_, k) => areInLine(points.toSpliced(k, 1)));
  if (lone < 0) return [];
  const message = `All but point ${indices[lone] + 1} lie on one line, so nothing checks that point, and the result rests on it.`;
  return [{ code: 'points-in-line', severity: 'warn', message, remedy: 'Add points well to each side of that line.' }];
}

/** Undefined if the motion, or a measured offset, leaves nothing open. `what` is the thing whose offset is sought. */
export function unturned(
  { open, axes }: Motion,
  what: string,
  axisOffset: number | undefined,
  otherwise: string,
): Examined | undefined {
  if (open.length > 1) {
    const message = `The tool had the same orientation in every pose, so ${what} position is undetermined.`;
    const turn = {
      3: '',
      4: 'Record again with R turned about 45° each way. ',
      6: 'If the robot can turn its tool, record again with it tilted about 30° in several directions. ',
    }[axes];
    return refused({ code: 'no-rotation', message, remedy: turn + otherwise });
  }
  if (open.length === 0 || axisOffset !== undefined) return undefined;
  return refused({
    code: 'single-axis',
    message: `The tool turned about one axis only, so ${what} offset along that axis is undetermined.`,
    remedy: `${axes === 6 ? 'If the robot can, tilt the tool about another axis too. If not, measure' : 'Measure'} that offset, and give it as the axis offset (--axis-offset).`,
  });
}

export function offsetFindings(open: Motion['open'], what: string, axisOffset?: number): Finding[] {
  if (open.length === 0 || axisOffset === undefined) return [];
  const message = `The tool turned about one axis only, so ${what} offset along it is the ${(1000 * axisOffset).toFixed(1)} mm that you measured.`;
  return [
    { code: 'single-axis', severity: 'info', message, remedy: 'Measure it with care: the poses cannot check it.' },
  ];
}

export const usualMiss = ({ heldOut, used }: PointFit): number =>
  median(heldOut.filter((miss, k) => used[k] && miss >= 0));

export function pointResiduals({ total, indices }: PointRequest, fit?: PointFit): ViewResidual[] {
  const fits = indices.map((index, k) => ({ index, used: fit?.used[k] ?? true, heldOut: fit?.heldOut[k] }));
  return residualsOf(total, fits, () => true);
}

export function outlierFindings({ kind, indices }: PointRequest, { used, heldOut }: PointFit): Finding[] {
  const views = indices.filter((_, k) => !used[k]);
  if (views.length === 0) return [];
  const [isOne, worst] = [views.length === 1, Math.max(...heldOut.filter((_, k) => !used[k]))];
  const names = viewsInWords(views).replace('View', kind === 'tip' ? 'Pose' : 'Point');
  return [
    {
      code: 'outlier-view',
      severity: 'warn',
      message: `${names} disagreed with the others by ${isOne ? '' : 'up to '}${mm(1000 * worst)} and ${isOne ? 'was' : 'were'} left out.`,
      remedy: 'Look for a mistyped number or two exchanged rows, or take it again.',
      views,
    },
  ];
}

export function figuresOf(
  fit: PointFit,
  { tolerance }: SolveOptions,
  bounds: { error95: number; pickError95?: number },
): Accuracy {
  return {
    sigmaMm: [],
    sigmaDeg: [],
    workingDistanceMm: 0,
    error95Mm: 1000 * bounds.error95,
    pickError95Mm: bounds.pickError95 && 1000 * bounds.pickError95,
    heldOutMm: finiteOrNull(1000 * usualMiss(fit)),
    rmsPx: null,
    toleranceMm: tolerance === undefined ? null : 1000 * tolerance,
  };
}
