/** Files of points: which kind they hold, and in which units. A reading is taken only if no other fits nearly as well. */
import { consensusOf } from '@shared/calibration/points/fit';
import { checkSetup, type PointKind, type PointSet, type SeenPoints } from '@shared/calibration/points/point-set';
import { PIVOT } from '@shared/calibration/points/tip';
import type { Sighting } from '@shared/calibration/points/seen';
import type { Finding } from '@shared/calibration/result';
import { mirrored, MISFIT, misfitOf } from '@shared/diagnosis/points/seen';
import { InputError } from '@shared/errors';
import type { Document } from '@shared/formats/input/document';
import { numberAt, numericColumns, type Table } from '@shared/formats/input/table';
import { baseName, wordsOf } from '@shared/formats/input/text';
import { checkCount } from '@shared/formats/limits';
import { renameFrames } from '@shared/geometry/pose';
import { spreadsOf } from '@shared/geometry/spread';
import { median } from '@shared/geometry/statistics';
import { norm, vec3At, type Vec2 } from '@shared/geometry/vector';
import { thinned } from '@shared/lists';
import type { FlangePose } from '@shared/robot/arm';
import { OTHER_SETUP, type Setup } from '@shared/robot/setup';
import { CLEAR_LEAD, MOST_SIGHTINGS } from './choose';
import {
  fewAxesSeries,
  isUnlabelled,
  lengthUnitIn,
  positionColumns,
  tablesOf,
  valueColumns,
  withoutColumns,
} from './few-axes';
import { formatId, LENGTH_NAMES, parsePoseFormat, type PoseFormat } from './format';
import { directed } from './frame-names';
import { labelledPoses, numericFields } from './labels';
import { checkOrder, matches } from './pairs';
import { describeReading, plausibleLengths, posesOf, readingsOf, type Reading } from './readings';
import { preferred, roleOf, seriesInTable, seriesOfColumns, type Series } from './series';

export interface PointOptions {
  /** Found from the columns if absent, but for `tip`. */
  readonly points?: PointKind;
  /** The robot's, or `ROBOT/CAMERA`. */
  readonly poseFormat?: string;
  readonly setup?: Setup;
}

export interface ReadPoints {
  readonly points: PointSet;
  readonly setup: Setup;
  readonly findings: Finding[];
}

const statedIn = ({ poseFormat = '' }: PointOptions): Partial<PoseFormat>[] =>
  poseFormat.split('/').map(parsePoseFormat);
const flangesOf = (reading: Reading): FlangePose[] => posesOf(reading).map((each) => renameFrames(each));
const isPositions = ({ spellings }: Series): boolean => spellings[0] === 'gantry';
const inWords = (reading: Reading): string =>
  isPositions(reading.series) ? LENGTH_NAMES[reading.format.length] : describeReading(reading);

/** Points fit as well in any unit, if all are in it, so the size of the numbers must decide. */
function plausibleReadings(series: readonly Series[], stated: Partial<PoseFormat> = {}): Reading[] {
  const all = readingsOf(series, stated);
  const plausible = plausibleLengths(median(series[0].samples.map(({ numbers }) => norm(vec3At(numbers)))));
  return (stated.length ?? series[0].length) ? all : all.filter(({ format }) => plausible.includes(format.length));
}

/** Each candidate has one reading for each file. */
function settle(
  candidates: readonly Reading[][],
  misfitOfOne: (readings: Reading[]) => number,
): { choice: Reading[]; findings: Finding[] } {
  const misfits = candidates.length > 1 ? candidates.map(misfitOfOne) : [0];
  const near = candidates.filter((_, k) => misfits[k] <= CLEAR_LEAD * Math.min(...misfits));
  if (near.length !== 1) {
    const sources = [...new Set(candidates[0].map(({ series }) => series.source))].join(' and ');
    const labels = near
      .slice(0, 16)
      .map((each) => `  ${each.map(({ format }) => formatId(format)).join('/')} (${each.map(inWords).join('; ')})`);
    throw new InputError(
      `The numbers in ${sources} can be read in several ways, and ${Math.min(...misfits) < MISFIT.contradiction ? 'the points cannot tell which is right' : 'none fits: the rows may be out of order'}.`,
      `State the pose format (--pose-format). The choices are:\n${labels.join('\n')}`,
    );
  }
  const [choice] = near;
  const why =
    candidates.length > 1
      ? 'the reading that fits best'
      : 'the only reading that suits its header and the size of its numbers';
  const findings = choice.flatMap((reading, k): Finding[] => {
    const { series, stated, format } = reading;
    const isStated =
      stated.length && (isPositions(series) || (stated.spelling && (stated.angle || format.angle === 'rad')));
    const message = `The ${k ? "camera's" : "robot's"} numbers in ${baseName(series.source)} were read as ${inWords(reading)}, ${why}.`;
    const said: Finding = {
      code: 'pose-units',
      severity: 'info',
      message,
      remedy: 'If that is wrong, state the pose format (--pose-format).',
    };
    return [...(isStated ? [] : [said]), ...series.findings];
  });
  return { choice, findings };
}

const PIXEL_WORD = '(px|pix|pixels?|img|image|cam|camera|vision)';
const pixelLabel = (own: string, axis: string): RegExp =>
  new RegExp(
    `(^| )(${own})( (px|pix|pixels?))?$|^p${axis}$|(^| )${PIXEL_WORD} ${axis}( |$)|(^| )${axis} ${PIXEL_WORD}$`,
  );
const PIXEL_LABELS = [pixelLabel('u|col|column', 'x'), pixelLabel('v|row', 'y')];

/** Those of u and v, and of x, y and perhaps z. */
function planeColumns(
  table: Table,
  isStated: boolean,
): { pixel: number[]; position: number[]; length?: Series['length'] } | undefined {
  if (isUnlabelled(table)) {
    const columns = valueColumns(table);
    return isStated && [4, 5].includes(columns.length)
      ? { pixel: columns.slice(0, 2), position: columns.slice(2) }
      : undefined;
  }
  const pixel = PIXEL_LABELS.flatMap(
    (label) =>
      numericColumns(table).findLast((column) => label.test(wordsOf(table.labels[column] ?? '').join(' '))) ?? [],
  );
  const fields = numericFields(table).filter(({ column, part }) => !pixel.includes(column) && part !== 'rotation');
  const [x, y, z] = [...'xyz'].map((axis) => fields.find(({ component }) => component === axis));
  if (pixel.length < 2 || !x || !y || fields.some(({ component }) => component === 'w')) return undefined;
  const found = z?.owner === x.owner ? [x, y, z] : [x, y];
  return { pixel, position: found.map(({ column }) => column), length: lengthUnitIn(table, found) };
}

function planeIn(table: Table, options: PointOptions): ReadPoints | undefined {
  const columns = planeColumns(table, options.points === 'plane');
  if (!columns) return undefined;
  checkCount(table.source, table.rows.length, 'poses');
  const { pixel, position, length } = columns;
  const pixels = table.rows.map((row): Vec2 => [numberAt(row, pixel[0]), numberAt(row, pixel[1])]);
  const hasHeight = position.length === 3;
  // Without a height, the column of u becomes a Z of zero.
  const rest = withoutColumns(table, pixel);
  const level = hasHeight
    ? rest
    : { ...rest, rows: rest.rows.map((row) => ({ ...row, cells: row.cells.with(pixel[0], 0) })) };
  const xyz = {
    words: [],
    position: [...position, pixel[0]].slice(0, 3),
    rotation: [],
    spellings: ['gantry'],
    length,
  } as const;
  const readings = plausibleReadings(seriesOfColumns(level, [xyz], true), statedIn(options)[0]);
  const { choice, findings } = settle(
    readings.map((each) => [each]),
    () => 0,
  );
  const points = { kind: 'plane', baseFromFlange: flangesOf(choice[0]), pixels, hasHeight } as const;
  return { points, setup: options.setup ?? 'eye-to-hand', findings };
}

export function tipPosesIn(series: readonly Series[], options: PointOptions): ReadPoints {
  const readings = plausibleReadings(
    preferred(series).map((each) => directed(each, 'robot')),
    statedIn(options)[0],
  );
  const { choice, findings } = settle(
    readings.map((each) => [each]),
    ([reading]) => {
      const poses = thinned(posesOf(reading), MOST_SIGHTINGS);
      const spread = Math.hypot(...spreadsOf(poses.map(({ translation }) => translation)));
      return consensusOf(poses, PIVOT).miss / spread + MISFIT.exact || 0;
    },
  );
  return { points: { kind: 'tip', baseFromFlange: flangesOf(choice[0]) }, setup: 'eye-in-hand', findings };
}

/** Undefined unless the camera's file holds bare positions. */
export function seenPointsIn(
  ofRobot: readonly Series[],
  ofCamera: readonly Series[],
  options: PointOptions,
): ReadPoints | undefined {
  if (!ofCamera.every(isPositions)) return undefined;
  checkOrder(ofRobot, ofCamera);
  const [robot, camera] = [preferred(ofRobot).map((each) => directed(each, 'robot')), preferred(ofCamera)];
  const isTouched = options.points ? options.points === 'touched' : isPositions(robot[0]);
  const kind: SeenPoints['kind'] = isTouched ? 'touched' : 'ball';
  const setup = options.setup ?? (options.points === 'touched' ? 'eye-to-hand' : 'eye-in-hand');
  checkSetup(kind, setup);
  const [stated, places] = [statedIn(options), matches(robot[0], camera[0])];
  // Touches have no use for the robot's rotations.
  const robotReadings = readingsOf(robot, stated[0]).filter(
    ({ format }, k, all) => !isTouched || all.findIndex((other) => other.format.length === format.length) === k,
  );
  const cameraReadings = plausibleReadings(camera, stated[1]);
  const sightingsOf = ([arm, eye]: Reading[], some = places as readonly [number, number][]): Sighting[] =>
    some.map(([a, b]) => ({ baseFromFlange: renameFrames(arm.poseAt(a)), seen: eye.poseAt(b).translation }));
  const misfitUnder = (readings: Reading[], each: Setup, isMirrored = false): number => {
    const sightings = sightingsOf(readings, thinned(places, MOST_SIGHTINGS));
    return misfitOf(kind, each, isMirrored ? mirrored(sightings) : sightings);
  };
  // A mirror and the wrong setup are for the diagnosis to name.
  const { choice, findings } = settle(
    robotReadings.flatMap((arm) => cameraReadings.map((eye) => [arm, eye])),
    (readings) => {
      const plain = misfitUnder(readings, setup);
      if (plain < MISFIT.sound / CLEAR_LEAD) return plain;
      const others = [
        misfitUnder(readings, setup, true),
        ...(isTouched ? [] : [misfitUnder(readings, OTHER_SETUP[setup])]),
      ];
      return Math.min(plain, ...others.map((misfit) => 2 * CLEAR_LEAD * misfit));
    },
  );
  const sightings = sightingsOf(choice);
  const [baseFromFlange, inCamera] = [sightings.map((each) => each.baseFromFlange), sightings.map(({ seen }) => seen)];
  return { points: { kind, baseFromFlange, inCamera }, setup, findings };
}

/** The robot's positions or poses, and beside them x, y and z of what the camera saw. */
function sideBySide(table: Table, options: PointOptions): ReadPoints | undefined {
  const isSeen = ({ words }: { words: readonly string[] }): boolean =>
    words.some((word) => /^(ball|sphere)$/.test(word)) || roleOf({ words, frames: {}, source: '' }) === 'camera';
  const seen = positionColumns(table).filter(isSeen);
  const turns = numericFields(table).filter(
    (field) => isSeen(field) && !seen[0]?.position.includes(field.column) && (field.component || field.part),
  );
  if (seen.length !== 1 || turns.length > 0 || labelledPoses(table).length > 1) return undefined;
  const rest = withoutColumns(table, seen[0].position);
  const whole = seriesInTable(rest, false);
  const robot = whole.length ? whole : fewAxesSeries({ name: table.source, tables: [rest] });
  const camera = seriesOfColumns(table, seen, true).map((each) => ({ ...each, findings: [] }));
  return robot.length ? seenPointsIn(robot, camera, options) : undefined;
}

/** Of one file that holds both sides. Undefined if it holds no points. */
export function pointsInDocument(document: Document, options: PointOptions): ReadPoints | undefined {
  for (const table of tablesOf(document)) {
    const found =
      (options.points === 'plane' ? undefined : sideBySide(table, options)) ??
      (labelledPoses(table).length ? undefined : planeIn(table, options));
    if (found) return found;
  }
  return undefined;
}
