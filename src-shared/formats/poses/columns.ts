/** Which columns of a table are a pose: from their labels, or from the numbers where labels say too little. */
import { isNumber, type Row } from '@shared/formats/input/table';
import type { AngleUnit, LengthUnit } from './format';
import { isRotation, spellingsOfSize, type SpellingId } from './spellings';

export interface PoseColumns {
  /** What the labels call this pose. */
  readonly words: readonly string[];
  readonly position: readonly number[];
  /** In the order that `spellings` take them. */
  readonly rotation: readonly number[];
  /** The likeliest first. */
  readonly spellings: readonly SpellingId[];
  readonly length?: LengthUnit;
  readonly angle?: AngleUnit;
  /** One matrix takes up this many rows, which are laid end to end before the columns are picked. */
  readonly rowsEach?: number;
}

/** A few rows decide the layout. Every row is checked when it is read. */
function mostly(rows: readonly Row[], columns: readonly number[], holds: (values: number[]) => boolean): boolean {
  const sample = rows.slice(0, 25).map(({ cells }) => columns.map((column) => cells[column]));
  return sample.filter((values) => values.every(isNumber) && holds(values)).length > sample.length / 2;
}

const isLastRow = (values: number[]): boolean => values.every((value, k) => Math.abs(value - Number(k === 3)) < 1e-4);

const BY_ROWS = { position: [3, 7, 11], rotation: [0, 1, 2, 4, 5, 6, 8, 9, 10] };
const LAYOUTS: Record<number, { position: number[]; rotation: number[]; lastRow?: number[] }[]> = {
  6: [{ position: [0, 1, 2], rotation: [3, 4, 5] }],
  7: [
    { position: [0, 1, 2], rotation: [3, 4, 5, 6] },
    { position: [4, 5, 6], rotation: [0, 1, 2, 3] },
  ],
  12: [
    BY_ROWS,
    { position: [0, 1, 2], rotation: [3, 4, 5, 6, 7, 8, 9, 10, 11] },
    { position: [9, 10, 11], rotation: [0, 1, 2, 3, 4, 5, 6, 7, 8] },
  ],
  16: [
    { ...BY_ROWS, lastRow: [12, 13, 14, 15] },
    { position: [12, 13, 14], rotation: [0, 4, 8, 1, 5, 9, 2, 6, 10], lastRow: [3, 7, 11, 15] },
  ],
};

/** The first of the usual layouts that these columns hold. */
function wholePose(rows: readonly Row[], columns: readonly number[]): PoseColumns | undefined {
  const pick = (places: number[]): number[] => places.map((k) => columns[k]);
  const layout = LAYOUTS[columns.length]?.find(
    ({ rotation, lastRow }) =>
      mostly(rows, pick(rotation), isRotation) && (!lastRow || mostly(rows, pick(lastRow), isLastRow)),
  );
  if (!layout) return undefined;
  const spellings = spellingsOfSize(layout.rotation.length);
  return { words: [], position: pick(layout.position), rotation: pick(layout.rotation), spellings };
}

export function stackRows(rows: readonly Row[], rowsEach: number): Row[] {
  const width = Math.max(...rows.slice(0, 50).map(({ cells }) => cells.length));
  return Array.from({ length: Math.ceil(rows.length / rowsEach) }, (_, k) => {
    const block = rows.slice(k * rowsEach, (k + 1) * rowsEach);
    const cells = block.flatMap((row) => Array.from({ length: width }, (_, column) => row.cells[column] ?? ''));
    return { place: `the matrix at ${block[0].place}`, cells };
  });
}

/** Matrices written one under another. */
function stackedPose(rows: readonly Row[], columns: readonly number[]): PoseColumns | undefined {
  if (columns.length !== 4) return undefined;
  for (const rowsEach of [4, 3]) {
    const stacked = stackRows(rows.slice(0, 96), rowsEach);
    const width = stacked[0].cells.length / Math.min(rowsEach, rows.length);
    const spread = Array.from({ length: 4 * rowsEach }, (_, k) => columns[k % 4] + width * Math.floor(k / 4));
    const found = wholePose(stacked, spread);
    if (found) return { ...found, rowsEach };
  }
  return undefined;
}

/** An index or a clock: whole numbers, or ever larger ones. */
function isCounter(rows: readonly Row[], column: number): boolean {
  const values = rows.map(({ cells }) => cells[column]).filter(isNumber);
  return values.every(Number.isInteger) || values.every((value, k) => k === 0 || value >= values[k - 1]);
}

export const countsByOne = (rows: readonly Row[], column: number): boolean =>
  rows.length > 2 &&
  rows.every(({ cells }, k) => cells[column] === Number(rows[0].cells[column]) + k) &&
  [0, 1].includes(Number(rows[0].cells[column]));

function posesInBlock(rows: readonly Row[], columns: readonly number[]): PoseColumns[] {
  if (countsByOne(rows, columns[0])) return [];
  const one = wholePose(rows, columns) ?? stackedPose(rows, columns);
  if (one) return [one];
  for (const cut of [16, 12, 7, 6].filter((size) => size < columns.length)) {
    const two = [wholePose(rows, columns.slice(0, cut)), wholePose(rows, columns.slice(cut))];
    if (two[0] && two[1]) return [two[0], two[1]];
  }
  return [];
}

/** Two 4×4 matrices and three counters. */
const MOST_COLUMNS = 35;

/** One pose, or two side by side, with as few counters as possible set aside before and after them. */
export function unlabelledPoses(rows: readonly Row[], columns: readonly number[]): PoseColumns[] {
  if (columns.length > MOST_COLUMNS) return [];
  const margins = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [3, 0]]; // prettier-ignore
  for (const [before, after] of margins) {
    const inner = columns.slice(before, columns.length - after);
    if (!columns.every((column) => inner.includes(column) || isCounter(rows, column))) continue;
    const found = posesInBlock(rows, inner);
    if (found.length) return found;
  }
  return [];
}
