/** What stands beside a pose in its row: its number, its image, its time, its joint angles and its frames. */
import type { Finding } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import { IMAGE_NAME } from '@shared/formats/image-header';
import { isNumber, numberAt, numericColumns, type Row, type Table } from '@shared/formats/input/table';
import { baseName, someOf, wordsOf } from '@shared/formats/input/text';
import { frameNameIn } from '@shared/formats/stated';
import type { PoseColumns } from './columns';
import { jointColumns } from './labels';

export interface Context {
  readonly id?: number;
  readonly image?: string;
  /** Seconds. */
  readonly time?: number;
  readonly joints?: readonly number[];
  /** In the pose's unit of length. */
  readonly railPosition?: number;
}

const ID_LABEL = /(^|\s)(id|idx|index|no|nr|n|num|number|view|frame|sample|image|img|pose|point|waypoint)$/;
const TIME_LABEL = /(^|\s)(t|time|times|timestamps?|stamp|secs?)( (s|ms|us|ns))?$/;

export const isIdOrTime = (label: string): boolean =>
  [ID_LABEL, TIME_LABEL].some((pattern) => pattern.test(wordsOf(label).join(' ')));

const RAIL_LABEL =
  /(^| )(e 1|eax a|ext(ernal)?( axis)?( 1)?|rail|track|linear (axis|unit)|slider?|carriage|lift)( pos(ition)?)?( (m|mm))?$/;
const TICKS_PER_SECOND: Record<string, number> = { ms: 1e3, us: 1e6, ns: 1e9 };

/** Clocks count seconds since 1970, or thousandths of them and so on. */
function toSeconds(time: number): number {
  return time > 1e11 ? toSeconds(time / 1000) : time;
}

function unusedFindings({ source, labels }: Table, columns: readonly number[]): Finding[] {
  const nameOf = (column: number): string =>
    (labels[column] ?? '').replace(/(\[\d+\])+$/, '').trim() || `column ${column + 1}`;
  const names = [...new Set(columns.map(nameOf))];
  if (names.length === 0) return [];
  return [
    {
      code: 'unused-columns',
      severity: 'info',
      message: `${baseName(source)} also holds numbers that were not used: ${someOf(names)}.`,
      remedy: 'If one of them moves the camera or the target, as a rail or a turntable does, include it in the poses.',
    },
  ];
}

/** `findings` name the columns of numbers that are neither a pose nor its context. */
export function contextReader(
  table: Table,
  poses: readonly PoseColumns[],
  labelled: boolean,
): { contextOf(row: Row): Context; findings: Finding[]; rail?: string } {
  const { rows } = table;
  const used = new Set(poses.flatMap(({ position, rotation }) => [...position, ...rotation]));
  const spare = numericColumns(table).filter((column) => !used.has(column));
  const labelOf = (column: number): string => wordsOf(table.labels[column] ?? '').join(' ');
  const isWhole = (column: number): boolean =>
    rows.every(({ cells }) => Number.isInteger(cells[column]) && Number(cells[column]) < 1e6);
  const unnamed = (column: number): boolean => !labelled || !labelOf(column);
  const id = spare.find(
    (column) => isWhole(column) && (unnamed(column) ? column === 0 : ID_LABEL.test(labelOf(column))),
  );
  const time = spare.find((column) => (unnamed(column) ? !isWhole(column) : TIME_LABEL.test(labelOf(column))));
  const ticks = TICKS_PER_SECOND[TIME_LABEL.exec(labelOf(time ?? -1))?.[4] ?? ''] ?? 1;
  const nanoseconds = spare.find((column) => /(nsecs?|nanosec)$/.test(labelOf(column)));
  const image = rows[0].cells.findIndex((cell) => IMAGE_NAME.test(String(cell)) && !/depth/i.test(String(cell)));
  const joints = labelled ? jointColumns(table) : undefined;
  const rail = spare.find(
    (column) =>
      RAIL_LABEL.test(labelOf(column)) &&
      !/shoulder/.test(labelOf(column)) &&
      rows.some(({ cells }) => cells[column] !== rows[0].cells[column]),
  );
  const isLastRowOfMatrix = (column: number): boolean =>
    poses.some(({ spellings }) => spellings[0] === 'matrix') &&
    [0, 1].some((value) => rows.every(({ cells }) => cells[column] === value));
  const unused = spare.filter(
    (column) =>
      ![id, time, nanoseconds, rail, ...(joints ?? [])].includes(column) &&
      !/(^| )(version|seq)( |$)/.test(labelOf(column)) &&
      !isLastRowOfMatrix(column),
  );
  return {
    findings: poses.some(({ rowsEach }) => rowsEach) ? [] : unusedFindings(table, unused),
    rail: rail === undefined ? undefined : table.labels[rail].trim(),
    contextOf(row) {
      const at = (column = -1): number | undefined => [row.cells[column]].find(isNumber);
      const angles = joints?.map(at);
      return {
        id: row.id ?? at(id),
        image: image < 0 ? undefined : String(row.cells[image]),
        time: at(time) === undefined ? undefined : toSeconds(at(time)! / ticks) + (at(nanoseconds) ?? 0) / 1e9,
        railPosition: rail === undefined ? undefined : numberAt(row, rail),
        joints: angles?.every(isNumber) ? angles : undefined,
      };
    },
  };
}

/** The pose is that of `child` in `parent`, as ROS messages name them. */
export interface Frames {
  readonly parent?: string;
  readonly child?: string;
}

const CHILD_LABEL = /(^| )child( frame)?( id)?$/;
const PARENT_LABEL = /(^| )(frame id|parent( frame)?( id)?|(reference|ref) frame)$/;

/** Where a row holds several poses, a frame's column goes with the pose whose name its label shares. */
export function framesOf({ source, labels, rows }: Table, own: PoseColumns, all: readonly PoseColumns[]): Frames {
  const ownWords = own.words.filter((word) => all.every((other) => other === own || !other.words.includes(word)));
  const nameIn = (isLabel: (label: string) => boolean): string | undefined => {
    const column = labels.findIndex((label, k) => {
      const words = wordsOf(label);
      const isOwn = all.length === 1 || words.some((word) => ownWords.includes(word));
      return isOwn && isLabel(words.join(' ')) && frameNameIn(rows[0].cells[k]);
    });
    const first = frameNameIn(rows[0].cells[column]);
    const odd = first && rows.find(({ cells }) => (frameNameIn(cells[column]) ?? first) !== first);
    if (!odd) return first;
    throw new InputError(
      `The poses in ${source} are of different frames: ${first} at first, and ${frameNameIn(odd.cells[column])} in ${odd.place}.`,
      'Keep the poses of one pair of frames in each file.',
    );
  };
  return {
    parent: nameIn((label) => PARENT_LABEL.test(label) && !CHILD_LABEL.test(label)),
    child: nameIn((label) => CHILD_LABEL.test(label)),
  };
}
