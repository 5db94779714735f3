/** The ways in which a series of numbers could be poses, and the words for the one that was taken. */
import type { Finding } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import { baseName } from '@shared/formats/input/text';
import { invert, poseGap, type Pose } from '@shared/geometry/pose';
import { median } from '@shared/geometry/statistics';
import { norm, vec3At } from '@shared/geometry/vector';
import {
  ANGLE_NAMES,
  describeFormat,
  formatId,
  hasAngles,
  LENGTH_NAMES,
  poseFromNumbers,
  type AngleUnit,
  type LengthUnit,
  type PoseFormat,
} from './format';
import type { Series } from './series';
import { isOfFewAxes, SPELLINGS } from './spellings';

export interface Reading {
  readonly series: Series;
  readonly format: PoseFormat;
  /** What the operator stated of it. */
  readonly stated: Partial<PoseFormat>;
  poseAt(index: number): Pose;
}

export const posesOf = (reading: Reading): Pose[] => reading.series.samples.map((_, k) => reading.poseAt(k));

/** The numbers that an arm's reach or a camera's range comes to in each unit. Where they overlap, the data decide. */
const REACH: Record<LengthUnit, [number, number]> = {
  m: [0, 15],
  mm: [30, 60_000],
  in: [3, 160],
  cm: [12, 250],
  um: [30_000, Infinity],
};

export function plausibleLengths(reach: number): LengthUnit[] {
  return (Object.keys(REACH) as LengthUnit[]).filter((unit) => reach >= REACH[unit][0] && reach <= REACH[unit][1]);
}

/** A gantry's zero may lie anywhere in its travel, so small numbers rule out no unit. */
export function possibleLengths(reach: number, { spelling }: Pick<PoseFormat, 'spelling'>): LengthUnit[] {
  const plausible = plausibleLengths(reach);
  const smaller = isOfFewAxes(spelling) ? (['mm', 'in', 'cm'] as const).filter((unit) => reach < REACH[unit][0]) : [];
  return [...plausible, ...smaller];
}

function plausibleAngles({ samples, writtenOrder }: Series): AngleUnit[] {
  const largest = samples.reduce((most, { numbers }) => Math.max(most, ...numbers.slice(3).map(Math.abs)), 0);
  if (largest <= 2 * Math.PI + 0.01 && writtenOrder.length > 1) return ['rad'];
  if (largest > 3600) return largest > 360_001 ? ['deg4'] : ['mdeg', 'deg4'];
  return largest < 4 * Math.PI ? ['rad', 'deg'] : ['deg'];
}

function isSame(a: Reading, b: Reading): boolean {
  return (
    a.series.samples.length === b.series.samples.length &&
    a.series.samples.every((_, k) => Object.values(poseGap(a.poseAt(k), b.poseAt(k))).every((gap) => gap < 1e-7))
  );
}

const largestOf = ({ samples }: Series, from: number): number =>
  samples.reduce((most, { numbers }) => Math.max(most, ...vec3At(numbers, from).map(Math.abs)), 0);

/** OpenCV returns the rotation before the translation, and people save their angles so too. */
function withRotationFirst(series: Series, isStated: boolean): Series[] {
  if (series.spellings.length < 5 || largestOf(series, 0) > 360) return [];
  // With a stated format, the columns keep their order unless the last three cannot be angles.
  if (isStated && largestOf(series, 3) <= 360) return [];
  const samples = series.samples.map((each) => ({ ...each, numbers: [3, 4, 5, 0, 1, 2].map((k) => each.numbers[k]) }));
  return [{ ...series, samples, arrangement: 'with the rotation first' }];
}

/** The poses may already include the rail's travel, or be in the frame of a base that it carries along one of its axes. */
function alongRail(series: Series): Series[] {
  const { rail, samples, source } = series;
  if (!rail) return [series];
  const saying = (message: string, remedy: string): Finding[] => [
    ...series.findings,
    {
      code: 'external-axis',
      severity: 'info',
      message: `${baseName(source)} has a rail's position in ${rail}. ${message}`,
      remedy,
    },
  ];
  const moved = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((sign): Series => {
      const direction = `${sign > 0 ? '+' : '-'}${'XYZ'[axis]}`;
      return {
        ...series,
        samples: samples.map((each) => ({
          ...each,
          joints: undefined,
          numbers: each.numbers.with(axis, each.numbers[axis] + sign * each.railPosition!),
        })),
        arrangement: `with the rail along ${direction}`,
        findings: saying(
          `The base moved with it along ${direction}, which was added to each pose. "Base" here means the base with the rail at zero.`,
          'The rail was taken to be straight and exactly along that axis. For the best result, record with the rail at one place.',
        ),
      };
    }),
  );
  const remedy = "If the poses are not in the cell's fixed frame, record with the rail at one place.";
  return [{ ...series, findings: saying('It was not added to the poses.', remedy) }, ...moved];
}

function readingsOfSeries(series: Series, stated: Partial<PoseFormat>): Reading[] {
  const { samples, writtenOrder } = series;
  if (stated.spelling && SPELLINGS[stated.spelling].size !== writtenOrder.length) return [];
  // A stated spelling that the labels do not allow overrules them, and so takes the columns as they stand.
  const asWritten = stated.spelling && !series.spellings.includes(stated.spelling);
  const numbersAt = (k: number): readonly number[] =>
    asWritten ? [0, 1, 2, ...writtenOrder].map((place) => samples[k].numbers[place]) : samples[k].numbers;
  const length = stated.length ?? series.length;
  const angle = hasAngles({ spelling: series.spellings[0] }) ? (stated.angle ?? series.angle) : 'rad';
  const reach = median(samples.map(({ numbers }) => norm(vec3At(numbers))));
  const lengths = length ? [length] : possibleLengths(reach, { spelling: series.spellings[0] });
  const formats = (stated.spelling ? [stated.spelling] : series.spellings).flatMap((spelling) =>
    (angle ? [angle] : plausibleAngles(series)).flatMap((unit) =>
      lengths.map((each) => ({ spelling, length: each, angle: unit })),
    ),
  );
  const oriented = series.isReversed ? invert : (each: Pose): Pose => each;
  return formats.map((format) => ({
    series,
    format,
    stated,
    poseAt: (k) => oriented(poseFromNumbers(numbersAt(k), format)),
  }));
}

/** Distinct, the likeliest first, and at least one. */
export function readingsOf(series: readonly Series[], stated: Partial<PoseFormat>): Reading[] {
  const arrangements = [
    ...series.flatMap(alongRail),
    ...series.flatMap((each) => withRotationFirst(each, !!stated.spelling)),
  ];
  const all = arrangements.flatMap((each) => readingsOfSeries(each, stated));
  if (all.length) return all.filter((reading, k) => !all.slice(0, k).some((other) => isSame(reading, other)));
  const { source, spellings, writtenOrder } = series[0];
  throw new InputError(
    `${source} gives each rotation as ${writtenOrder.length} numbers, which are not ${SPELLINGS[stated.spelling!].label}.`,
    `Leave out the pose format, or give one of: ${spellings.join(', ')}.`,
  );
}

export function describeReading({ format, series }: Reading): string {
  return [describeFormat(format), series.arrangement].filter(Boolean).join(', ');
}

/** Says what was taken, unless it was stated or is the plain form. `why` is for what the labels left open. */
export function readingFindings(reading: Reading, why: string): Finding[] {
  const { series, format, stated } = reading;
  const remedy = `If that is wrong, state the pose format, as in --pose-format ${formatId(format)}.`;
  const finding = (code: string, what: string, byLabels: boolean): Finding => ({
    code,
    severity: 'info',
    message: `${baseName(series.source)} was read as ${what}, ${byLabels ? 'as the file says' : why}.`,
    remedy,
  });
  const isShort = isOfFewAxes(format.spelling);
  const byLabels = series.spellings.length === 1 && series.labelled && !(isShort && !series.length);
  const isPlain = format.spelling === 'matrix' || (format.spelling === 'xyzw' && byLabels);
  const findings: Finding[] = [];
  if (!stated.length && (isShort ? stated.spelling : format.length !== 'm')) {
    findings.push(finding('pose-units', LENGTH_NAMES[format.length], series.length !== undefined));
  }
  if (!isPlain && !stated.spelling) findings.push(finding('pose-format', describeReading(reading), byLabels));
  else if ((format.angle !== 'rad' || (isShort && hasAngles(format))) && !stated.angle)
    findings.push(finding('pose-units', ANGLE_NAMES[format.angle], !!series.angle));
  return [...findings, ...series.findings];
}
