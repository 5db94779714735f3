/**
 * Poses of three or four numbers: X Y Z for a gantry or a list of points, and X Y Z R for a SCARA or a delta. Many other
 * tables have so few columns too, so this is tried only where no whole poses are found.
 */
import { InputError } from '@shared/errors';
import type { Document } from '@shared/formats/input/document';
import { numericColumns, type Table } from '@shared/formats/input/table';
import { wordsOf } from '@shared/formats/input/text';
import { listTables } from '@shared/formats/input/tree-tables';
import { checkCount } from '@shared/formats/limits';
import { groupBy } from '@shared/lists';
import { countsByOne, type PoseColumns } from './columns';
import { isIdOrTime } from './context';
import { angleUnitOf } from './format';
import { labelledPoses, numericFields, type Field } from './labels';
import { roleOf, seriesOfColumns, type Series } from './series';
import { spellingsOfSize } from './spellings';

/** What controllers call the fourth axis: R at Yamaha, U at Epson, C at Mitsubishi, T at Denso. */
const TURN = /(^| )(r|u|c|t|a|w|rz|r z|rot z|yaw|theta|θ|phi|angle|rot|rotation)$/;
/** Three rows of three numbers are more likely a matrix. */
const FEWEST_UNLABELLED = 4;
/** With more beside x, y and z, the rest may be a rotation whose labels are not known. */
const MOST_OTHERS = 2;

export const tablesOf = (document: Document): readonly Table[] =>
  ('tree' in document ? listTables(document.name, document.tree) : document.tables).filter(({ rows }) => rows.length);

export const isUnlabelled = ({ labels }: Table): boolean => labels.every((label) => /^\s*$|\[\d+\]$/.test(label));

const columnsOf = (position: readonly number[], rotation: readonly number[]): PoseColumns => ({
  words: [],
  position,
  rotation,
  spellings: spellingsOfSize(rotation.length),
});

/** The numeric columns, without a first one that counts the rows. */
export function valueColumns(table: Table): number[] {
  const columns = numericColumns(table);
  return countsByOne(table.rows, columns[0]) ? columns.slice(1) : columns;
}

/** Each set of columns that the labels call x, y and z of one thing. */
export function positionColumns(table: Table): PoseColumns[] {
  const fields = numericFields(table).filter(({ part }) => part !== 'rotation');
  return [...groupBy(fields, ({ owner }) => owner).values()].flatMap((own) => {
    const found = [...'xyz'].flatMap((axis) => own.find(({ component }) => component === axis) ?? []);
    if (found.length < 3) return [];
    const position = found.map(({ column }) => column);
    return { ...columnsOf(position, []), words: found[0].words, length: lengthUnitIn(table, found) };
  });
}

export function lengthUnitIn({ source }: Table, fields: readonly Field[]): Field['length'] {
  const units = [...new Set(fields.flatMap(({ length }) => length ?? []))];
  if (units.length < 2) return units[0];
  throw new InputError(
    `The columns of one position in ${source} are in different units: ${units.join(' and ')}.`,
    'Give x, y and z in one unit.',
  );
}

function labelledColumns(table: Table): PoseColumns[] {
  const [found, another] = positionColumns(table);
  if (!found || another) return [];
  const nameOf = ({ column }: Pick<Field, 'column'>): string =>
    wordsOf(table.labels[column])
      .filter((word) => !angleUnitOf(word))
      .join(' ');
  const rest = numericFields(table).filter(({ column }) => !found.position.includes(column));
  // T is a clock where it leads the position, and Denso's turn where it follows.
  const isTurn = (field: Pick<Field, 'column'>): boolean =>
    TURN.test(nameOf(field)) && (nameOf(field) !== 't' || field.column > found.position[2]);
  const turns = rest.filter(isTurn);
  const others = rest.filter((field) => !isTurn(field) && !isIdOrTime(table.labels[field.column]));
  const isPartOfRotation = ({ part, component }: Field): boolean => part === 'rotation' || component !== '';
  if (turns.length > 1 || turns.length + others.length > MOST_OTHERS || others.some(isPartOfRotation)) return [];
  const numeric = numericColumns(table);
  const unfilled = table.labels.find((_, column) => !numeric.includes(column) && isTurn({ column }));
  if (unfilled !== undefined && turns.length === 0) {
    throw new InputError(
      `The column "${unfilled}" of ${table.source} holds no numbers, so the robot's turn is unknown.`,
      'Fill it in, or delete the column if the robot cannot turn its tool.',
    );
  }
  const rotation = turns.map(({ column }) => column);
  return [{ ...found, rotation, spellings: spellingsOfSize(turns.length), angle: turns[0]?.angle }];
}

/** `fewest` rows are needed where nothing is labelled. */
export function fewAxesSeries(document: Document, fewest = FEWEST_UNLABELLED): Series[] {
  return tablesOf(document).flatMap((table) => {
    checkCount(table.source, table.rows.length, 'poses');
    if (!isUnlabelled(table)) return seriesOfColumns(table, labelledColumns(table), true);
    const columns = valueColumns(table);
    if (table.rows.length < fewest || ![3, 4].includes(columns.length)) return [];
    return seriesOfColumns(table, [columnsOf(columns.slice(0, 3), columns.slice(3))], false);
  });
}

/** Any six or twelve rows could be three or four poses written downwards, which nothing checks and nothing could solve. */
export function wholeOrFewAxes(document: Document, whole: Series[]): Series[] {
  const isDoubtful = ({ labelled, writtenOrder, samples }: Series): boolean =>
    !labelled && writtenOrder.length === 3 && samples.length <= 4;
  const few = whole.every(isDoubtful) ? fewAxesSeries(document) : [];
  return few.length ? few : whole;
}

/** The columns keep their places, and are empty. */
export function withoutColumns(table: Table, columns: readonly number[]): Table {
  const blank = <Value>(values: readonly Value[]): (Value | '')[] =>
    values.map((value, k) => (columns.includes(k) ? '' : value));
  return {
    ...table,
    labels: blank(table.labels),
    rows: table.rows.map((row) => ({ ...row, cells: blank(row.cells) })),
  };
}

/** The two lists of a table that has a SCARA's or a gantry's columns beside the target's whole poses. */
export function fewAxesBesideTarget(document: Document): Series[] | undefined {
  const [table] = tablesOf(document);
  const [target, another] = table ? labelledPoses(table) : [];
  if (!target || another || roleOf({ words: target.words, frames: {}, source: '' }) !== 'camera') return undefined;
  const rest = withoutColumns(table, [...target.position, ...target.rotation]);
  const [robot] = labelledColumns(rest);
  return robot && seriesOfColumns(table, [robot, target], true);
}
