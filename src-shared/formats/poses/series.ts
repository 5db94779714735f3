/** The poses of a file as bare numbers, with all that the file says about how to read them. */
import type { Finding } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import type { Document } from '@shared/formats/input/document';
import { tablesInLog } from '@shared/formats/input/log';
import { isNumber, mostCommon, numberAt, numericColumns, type Row, type Table } from '@shared/formats/input/table';
import { baseName, serialNumbers, someOf, withoutExtension, wordsOf } from '@shared/formats/input/text';
import { flatten, listTables, tableOfEntries, type Entry } from '@shared/formats/input/tree-tables';
import { checkCount } from '@shared/formats/limits';
import { stackRows, unlabelledPoses, type PoseColumns } from './columns';
import { contextReader, framesOf, type Context, type Frames } from './context';
import { angleUnitOf, lengthUnitOf } from './format';
import { jointColumns, labelledPoses } from './labels';
import { isRotation, rotationFault } from './spellings';

export interface Sample extends Context {
  /** x, y, z and then the rotation's. */
  readonly numbers: readonly number[];
}

export interface Series extends Pick<PoseColumns, 'words' | 'spellings' | 'length' | 'angle'> {
  readonly source: string;
  /** The words above the first pose. */
  readonly heading: readonly string[];
  /** False where only the numbers told which columns are the pose. */
  readonly labelled: boolean;
  /** The rotation's numbers in the order of the file, as places in `Sample.numbers`. */
  readonly writtenOrder: readonly number[];
  readonly samples: readonly Sample[];
  readonly frames: Frames;
  /** Each pose is to be inverted. `frames` are those of the inverse. */
  readonly isReversed?: boolean;
  /** How the file's numbers were rearranged for this reading, as in "with the rotation first". */
  readonly arrangement?: string;
  /** The label of a rail's column, if its position changes. */
  readonly rail?: string;
  /** What was passed over or mended on the way here. */
  readonly findings: readonly Finding[];
}

function poseNumbers(row: Row, { position, rotation }: PoseColumns): number[] {
  const numbers = [...position, ...rotation].map((column) => numberAt(row, column));
  if (isRotation(numbers.slice(3))) return numbers;
  const fault = rotation.length === 4 ? 'quaternion does not have length 1' : 'matrix is not a rotation';
  throw new InputError(`In ${row.place}, the ${fault}.`, 'Check that pose for a mistyped or missing number.');
}

/** More than rounding to three decimals explains. */
const INEXACT = 0.003;

function inexactRotations(source: string, samples: readonly Sample[]): Finding[] {
  const worst = samples.reduce((most, { numbers }) => Math.max(most, rotationFault(numbers.slice(3))), 0);
  if (worst < INEXACT) return [];
  return [
    {
      code: 'pose-format',
      severity: 'info',
      message: `The numbers in ${baseName(source)} miss being rotations by up to ${(100 * worst).toFixed(1)}%. The nearest rotation was taken for each.`,
      remedy: 'Save the poses with six decimals, and check them for a mistyped number.',
    },
  ];
}

/** A number too many, such as a decimal comma makes, would move all that follow it into the wrong columns. */
function checkWidths(table: Table): void {
  const widthOf = ({ cells }: Row): number => cells.findLastIndex(isNumber) + 1;
  const width = Math.max(table.labels.length, (numericColumns(table).at(-1) ?? 0) + 1);
  const odd = table.rows.find((row) => widthOf(row) > width);
  if (odd) throw new InputError(`There are too many numbers in ${odd.place}.`, 'Give every pose the same columns.');
}

/** Units in a title count only if it names one of each kind. */
function onlyUnit<Unit>(heading: string, unitOf: (word: string) => Unit | undefined): Unit | undefined {
  const words = wordsOf(heading.replace(/\bin\b(?![)\]])|\bm\d/gi, ''));
  const units = new Set(words.map(unitOf).filter(Boolean));
  return units.size === 1 ? [...units][0] : undefined;
}

export function seriesInTable(table: Table, mayGuess: boolean): Series[] {
  if (table.rows.length === 0) return [];
  checkCount(table.source, table.rows.length, 'poses');
  const named = labelledPoses(table);
  const labelled = named.length > 0;
  const onlyJoints = jointColumns(table) && numericColumns(table).length < 12;
  const poses = labelled || !mayGuess || onlyJoints ? named : unlabelledPoses(table.rows, numericColumns(table));
  return seriesOfColumns(table, poses, labelled);
}

export function seriesOfColumns(table: Table, poses: readonly PoseColumns[], labelled: boolean): Series[] {
  if (poses.length === 0) return [];
  checkWidths(table);
  const { contextOf, findings, rail } = contextReader(table, poses, labelled);
  const heading = table.heading ?? '';
  const isAlone = poses.length === 1;
  return poses.map((pose) => {
    const samples = pose.rowsEach
      ? stackRows(table.rows, pose.rowsEach).map((row) => ({ numbers: poseNumbers(row, pose) }))
      : table.rows.map((row) => ({ ...contextOf(row), numbers: poseNumbers(row, pose) }));
    return {
      source: table.source,
      labelled,
      heading: wordsOf(heading),
      words: pose.words,
      spellings: pose.spellings,
      length: pose.length ?? (isAlone ? onlyUnit(heading, lengthUnitOf) : undefined),
      angle: pose.angle ?? (isAlone && !jointColumns(table) ? onlyUnit(heading, angleUnitOf) : undefined),
      writtenOrder: pose.rotation.toSorted((a, b) => a - b).map((column) => 3 + pose.rotation.indexOf(column)),
      samples,
      rail,
      frames: framesOf(table, pose, poses),
      findings: [...findings, ...inexactRotations(table.source, samples)],
    };
  });
}

/** A file's content as one record, for files that hold one pose. */
function entryOf(document: Document, id: number | undefined): Entry {
  const place = document.name;
  if ('tree' in document) return { place, id, values: flatten(document.tree) };
  const [table] = document.tables;
  const columns = new Set(numericColumns(table));
  if (table.rows.length === 1 && table.labels.length && new Set(table.labels).size === table.labels.length) {
    return { place, id, values: new Map(table.labels.map((label, k) => [label, table.rows[0].cells[k] ?? ''])) };
  }
  const cells = table.rows.flatMap((row) =>
    row.cells.filter((cell, k) => isNumber(cell) || (columns.has(k) && cell !== '')),
  );
  return { place, id, values: new Map(cells.map((cell, k) => [`[${k}]`, cell])) };
}

/** Files that hold one view each, in order. */
export function seriesInFiles(source: string, documents: readonly Document[]): Series[] {
  const ids = serialNumbers(documents.map(({ name }) => name));
  const entries = documents.map((document, k) => entryOf(document, ids[k]));
  return seriesInTable(tableOfEntries(source, entries), false);
}

function sideways({ source, rows }: Table): Table {
  const cellsOf = (k: number): Row => ({
    place: `column ${k + 1} of ${source}`,
    cells: rows.map(({ cells }) => cells[k]),
  });
  return { source, labels: [], rows: rows.length <= 16 ? (rows[0]?.cells ?? []).map((_, k) => cellsOf(k)) : [] };
}

function seriesAsLaidOut(document: Document): Series[] {
  const isTree = 'tree' in document;
  const tables = isTree ? listTables(document.name, document.tree) : document.tables;
  const attempts = [
    () =>
      tables.flatMap((table) => seriesInTable(table, !isTree)).filter(({ samples }) => !isTree || samples.length > 1),
    () => (!isTree && tables.some(jointColumns) ? [] : seriesInFiles(document.name, [document])),
    () => tables.flatMap((table) => (isTree || !table.labels.length ? seriesInTable(sideways(table), true) : [])),
  ];
  for (const attempt of attempts) {
    const found = attempt();
    if (found.length) return found;
  }
  return [];
}

/** Every list of poses in the file, or else its single poses. Text that is no table may be a log. */
export function seriesInDocument(document: Document): Series[] {
  const inLog = (): Series[] =>
    tablesInLog(document.name, ('text' in document && document.text) || '').flatMap((table) =>
      seriesInTable(table, false),
    );
  try {
    const found = seriesAsLaidOut(document);
    const isSure = found.some(({ labelled, samples }) => labelled && samples.length > 1);
    const logged = isSure ? [] : inLog();
    // Lines that say different things, read as one table, would mix joint angles or a marker's poses with the robot's.
    const numbersOf = (series?: Series): string => `${series?.samples.length} ${series?.samples[0].numbers}`;
    const isMixed = logged.length > 0 && logged.every((each) => numbersOf(each) !== numbersOf(found[0]));
    const isMuch = logged.flatMap(({ samples }) => samples).length > (found[0]?.samples.length ?? 0) / 4;
    return isMixed && isMuch && !isOneList(document) ? logged : found;
  } catch (error) {
    const logged = error instanceof InputError && !isOneList(document) ? inLog() : [];
    if (logged.length === 0) throw error;
    return logged;
  }
}

/** Whether nearly all rows begin with the same words. A broken row of such a list is refused, never passed over. */
function isOneList(document: Document): boolean {
  const rows = 'tables' in document ? (document.tables[0].all ?? document.tables[0].rows) : [];
  const starts = rows
    .map(({ cells }) => cells.filter((cell) => cell !== ''))
    .flatMap((cells) => (cells.length ? String(cells[0]).replace(/[-+\d.]+/g, '') : []));
  const usual = mostCommon(starts);
  return !/^\[|^[:/]+$|^$/.test(usual ?? '') && starts.filter((start) => start === usual).length > 0.8 * starts.length;
}

export function noPoses(document: Document): InputError {
  const table = 'tables' in document ? document.tables[0] : undefined;
  if (table?.rows.length && jointColumns(table)) {
    return new InputError(
      `${document.name} holds joint angles, but no poses.`,
      "Save the flange's position and rotation too, or calibrate from the images and name the arm (--arm).",
    );
  }
  const found = table?.rows.length
    ? ` Its rows hold ${numericColumns(table).length} numbers, such as ${table.rows[0].place}.`
    : '';
  return new InputError(
    `No poses were found in ${document.name}.${found}`,
    'Give each pose as x, y, z with a unit quaternion, a rotation vector or three angles, or as a 4×4 matrix. For a SCARA give X, Y, Z, R, and for a gantry X, Y, Z. A header such as x,y,z,qx,qy,qz,qw helps.',
  );
}

const CAMERA_WORD =
  /^(target|marker|tag|board|checkerboard|chessboard|charuco|aruco|object|obj|pattern|tracking|cam|camera|sensor|eye|cpo|cmo|rvecs?|tvecs?)$/;
const ROBOT_WORD = /^(robot|arm|gripper|effector|ee|eef|flange|tool|tcp|hand|wrist|base|rpe|fpe|fme)$/;

/** Who measured these poses, if the labels, the frames or else the file's name say. */
export function roleOf({
  words,
  frames,
  source,
}: Pick<Series, 'words' | 'frames' | 'source'>): 'robot' | 'camera' | undefined {
  const byFrames = wordsOf(`${frames.parent ?? ''} ${frames.child ?? ''}`);
  for (const some of [words, byFrames, wordsOf(withoutExtension(baseName(source)))]) {
    if (some.some((word) => ROBOT_WORD.test(word))) return 'robot';
    if (some.some((word) => CAMERA_WORD.test(word))) return 'camera';
  }
  return undefined;
}

/** Numbers that merely count the rows say nothing about which pose is missing. */
export const merelyCount = (ids: readonly number[]): boolean => ids.every((id, k) => id === ids[0] + k);

/** Of several poses of the arm, the measured flange is the one to calibrate against. */
export function preferred(series: readonly Series[]): Series[] {
  const longest = Math.max(...series.map(({ samples }) => samples.length));
  let best = series.filter(({ samples }) => samples.length === longest);
  for (const word of ['flange', 'actual']) {
    const named = best.filter(({ words }) => words.includes(word));
    if (named.length) best = named;
  }
  return best;
}

/** For messages: the file, and the poses' own name if it holds several lists. */
export function nameOfSeries(series: Series, all: readonly Series[]): string {
  const file = baseName(series.source);
  const beside = all.filter(({ source }) => source === series.source);
  if (beside.length < 2) return file;
  const place = beside.findIndex(({ words }) => words === series.words) + 1;
  const words = series.words.filter((word) => !/^(t|p|pos|position|translation|samples)$/.test(word)).join(' ');
  return `${words ? `"${words}"` : `list ${place}`} in ${file}`;
}

/** Says which of `all` the lists were used, where that was not every one. */
export function unusedLists(all: readonly Series[], used: readonly Series[]): Finding[] {
  // A series that was matched, split or reordered is a copy, which keeps this array.
  const isUsed = ({ writtenOrder }: Series): boolean => used.some((each) => each.writtenOrder === writtenOrder);
  const names = (some: Series[]): string => someOf(some.map((each) => nameOfSeries(each, all)));
  const others = all.filter((each) => !isUsed(each));
  if (others.length === 0) return [];
  return [
    {
      code: 'unused-poses',
      severity: 'info',
      message: `The poses were taken from ${names(all.filter(isUsed))}, and not from ${names(others)}.`,
      remedy: 'If that is wrong, save the right poses in a file of their own.',
    },
  ];
}
