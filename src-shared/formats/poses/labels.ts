/**
 * Reads column labels and key paths. A label is words: those that name a part (position, rvec, x, qw), those
 * that name a unit, and the rest, which name the pose that the column belongs to (robot, marker, actual tcp).
 */
import { InputError } from '@shared/errors';
import { numericColumns, type Table } from '@shared/formats/input/table';
import { naturalOrder, wordsOf } from '@shared/formats/input/text';
import { groupBy } from '@shared/lists';
import { unlabelledPoses, type PoseColumns } from './columns';
import { angleUnitOf, lengthUnitOf, type AngleUnit, type LengthUnit } from './format';
import { spellingsOfSize, type SpellingId } from './spellings';

const POSITION = /^(t|p|pos|positions?|trans|translations?|tvecs?|xyz|location|origin|point)$/;
const ROTATION =
  /^(r|q|o|rot|rotations?|ori|orient|orientations?|quat|quaternions?|rvecs?|rotvec|rodrigues|rpy|ypr|euler|angles?|xyzw|wxyz|abc|wpr|rmat)$/;
const FILLER = /^(vec|vector|matrix|mat|axis|pose|poses|field|transform|transformation|data|value|coord)$/;
const JOINT = /^(j|q|a|joints?|axis)$/;
const COMPONENT = /^(?:(t|p|pos|r|rot|q|o|quat)?([xyzw])|(roll|pitch|yaw|[abcprijkuvot]))$/;

export interface Field {
  readonly column: number;
  readonly owner: string;
  /** `position`, `rotation`, or empty where no word says. */
  readonly part: string;
  /** Empty for one number of an array. */
  readonly component: string;
  readonly index: string;
  readonly words: readonly string[];
  readonly length?: LengthUnit;
  readonly angle?: AngleUnit;
}

/** m00 and in_base are no units. */
function unitWord(words: string[], k: number): boolean {
  if (k === 0 || !(lengthUnitOf(words[k]) ?? angleUnitOf(words[k]))) return false;
  const next = words[k + 1];
  return (
    !/^(m|in)$/.test(words[k]) ||
    next === undefined ||
    (words[k] === 'in' && !!(lengthUnitOf(next) ?? angleUnitOf(next)))
  );
}

function fieldOf(label: string, column: number): Field {
  const [, stem = label, element = ''] = /^(.*?)((?:\[\d+\])+)$/.exec(label) ?? [];
  const all = wordsOf(stem);
  const units = all.filter((_, k) => unitWord(all, k));
  const words = all.filter((_, k) => !unitWord(all, k));
  const digits = element ? [] : words.splice(words.findLastIndex((word) => !/^\d/.test(word)) + 1);
  const isArray = element !== '' || (digits.length > 0 && !/^[xyz]$|^[rq][xyzw]$/.test(words.at(-1) ?? ''));
  const isComponent = (word: string, k: number): boolean =>
    COMPONENT.test(word) && (k === words.length - 1 || /^([rq]?[xyzw]|roll|pitch|yaw)$/.test(word));
  const at = isArray ? -1 : words.findLastIndex(isComponent);
  const [, prefix, axis, other] = COMPONENT.exec(words[at] ?? '') ?? [];
  const rest = [...words.filter((_, k) => k !== at), ...(prefix ? [prefix] : [])];
  const kind = rest.findLast((word) => POSITION.test(word) || ROTATION.test(word)) ?? '';
  const owner = rest.filter((word) => ![POSITION, ROTATION, FILLER].some((pattern) => pattern.test(word)));
  return {
    column,
    owner: [...owner, ...(isArray ? [] : digits)].join(' '),
    part: kind && (POSITION.test(kind) ? 'position' : 'rotation'),
    component: axis ?? other ?? '',
    index: isArray ? element || digits.join(' ') : '',
    words: rest,
    length: units.map(lengthUnitOf).findLast(Boolean),
    angle: units.map(angleUnitOf).find(Boolean),
  };
}

const EULER: SpellingId[] = ['rpy', 'ypr', 'euler-xyz', 'euler-zyz'];
const NAMED_ROTATIONS: [string[], SpellingId[]][] = [
  [['x', 'y', 'z', 'w'], ['xyzw']],
  [['i', 'j', 'k', 'w'], ['xyzw']],
  [['roll', 'pitch', 'yaw'], ['rpy']],
  [['x', 'y', 'z'], ['rotvec', 'rpy', 'euler-xyz']],
  [['w', 'p', 'r'], ['rpy']],
  [['r', 'p', 'y'], ['rpy']],
  [['a', 'b', 'c'], ['ypr', 'rpy', 'euler-zyz', 'euler-xyz']],
  [['o', 'a', 't'], ['euler-zyz']],
  [['u', 'v', 'w'], ['ypr', 'rpy', 'euler-xyz']],
]; // prettier-ignore

/** What words such as rvec or euler leave of the spellings. */
function narrow(spellings: readonly SpellingId[], { words }: Field): readonly SpellingId[] {
  const text = words.join(' ');
  const isVector = /\b(rvecs?|rotvec|rodrigues|(rotation|rot) vec(tor)?|axis angle|angle axis)\b/.test(text);
  const named = spellings.filter((id) => (id === 'rotvec' ? isVector : words.includes(id)));
  const allowed = words.includes('euler') ? spellings.filter((id) => EULER.includes(id)) : spellings;
  return named.length ? named : allowed;
}

/** The arrays among the fields, each in the order of its indices. */
function arraysOf(fields: readonly Field[]): Field[][] {
  const groups = groupBy(
    fields.filter(({ index }) => index),
    ({ words }) => words.join(' '),
  );
  return [...groups.values()].map((array) => array.sort((a, b) => naturalOrder(a.index, b.index)));
}

function pick(fields: readonly Field[], components: readonly string[]): Field[] | undefined {
  const found = components.map((name) => fields.find(({ component }) => component === name));
  return found.every((field) => field !== undefined) ? found : undefined;
}

const columnsOf = (fields: readonly Field[]): number[] => fields.map(({ column }) => column);
const firstUnit = <Key extends 'length' | 'angle'>(fields: readonly Field[], key: Key): Field[Key] =>
  fields.map((field) => field[key]).find(Boolean) as Field[Key];

function fromParts(source: string, fields: readonly Field[]): PoseColumns[] {
  const arrays = arraysOf(fields);
  const position =
    pick(
      fields.filter(({ part }) => part !== 'rotation'),
      ['x', 'y', 'z'],
    ) ?? arrays.find((array) => array.length === 3 && array[0].part === 'position');
  if (!position) return [];
  const others = fields.filter((field) => !position.includes(field) && !field.words.includes('joint'));
  const rotations = [
    ...NAMED_ROTATIONS.flatMap(([names, spellings]) => {
      const found = pick(others, names);
      return found ? [{ found, spellings }] : [];
    }),
    ...arrays
      .filter((array) => array !== position && [3, 4, 9].includes(array.length))
      .filter((array) => array[0].part === 'rotation' || array.length === 9)
      .map((found) => ({ found, spellings: spellingsOfSize(found.length) })),
  ];
  // A quaternion or a matrix is surer than angles that repeat it.
  const [rotation] = rotations.sort((a, b) => Number(b.found.length > 3) - Number(a.found.length > 3));
  if (!rotation) return [];
  const { found, spellings } = rotation;
  if (found.length === 3 && found[0].words.some((word) => /^(q|quat|quaternions?)$/.test(word))) {
    throw new InputError(
      `The quaternions in ${source} have only three of their four numbers.`,
      'Add the missing column.',
    );
  }
  const mixed = [position.map(({ length }) => length), found.map(({ angle }) => angle)]
    .map((units) => [...new Set<string | undefined>(units)].filter(Boolean))
    .find((units) => units.length > 1);
  if (mixed) {
    throw new InputError(
      `The columns of one pose in ${source} are in different units: ${mixed.join(' and ')}.`,
      'Give x, y and z in one unit, and the angles in one unit.',
    );
  }
  const pose = {
    words: position[0].words,
    position: columnsOf(position),
    rotation: columnsOf(found),
    spellings: narrow(spellings, found[0]),
    length: firstUnit(position, 'length'),
    angle: firstUnit(found, 'angle'),
  };
  const left = others.filter((field) => !found.includes(field) && field.component);
  return [pose, ...fromParts(source, left)];
}

const isJoints = ([{ words }]: readonly Field[]): boolean =>
  JOINT.test(words.at(-1) ?? '') || words.some((word) => /^joints?$/.test(word));
const NOT_A_POSE =
  /^(qd|qdd|speed|velocity|vel|force|wrench|torque|current|moment|voltage|temperatures|mode|covariance|dist|distortion|coeffs|errors?|offset|corners)$/;

function fromArrays(table: Table, fields: readonly Field[]): PoseColumns[] {
  return arraysOf(fields)
    .filter((array) => !(array.length < 12 && isJoints(array)) && !array[0].words.some((word) => NOT_A_POSE.test(word)))
    .flatMap((array) =>
      unlabelledPoses(table.rows, columnsOf(array)).map((pose) => {
        const [{ words }] = array;
        // Zivid's FloatMatrix is always millimetres, and RTDE's poses are always metres and rotation vectors.
        const isZivid = /float matrix|pose state/.test(words.join(' '));
        const isRtde = /(actual|target) tcp pose/.test(words.join(' ')) && array.length === 6;
        const length = firstUnit(array, 'length') ?? (isZivid ? 'mm' : undefined);
        const spellings = isRtde ? (['rotvec'] as const) : narrow(pose.spellings, array[0]);
        return { ...pose, words, spellings, length, angle: firstUnit(array, 'angle') };
      }),
    );
}

export function numericFields(table: Table): Field[] {
  const numeric = new Set(numericColumns(table));
  const hasQx = table.labels.some((label) => /q_?x\s*$/i.test(label));
  const labels = table.labels.map((label) => (hasQx ? label.replace(/(q_?)[0s]\s*$/i, '$1w') : label));
  return labels.map(fieldOf).filter(({ column }) => numeric.has(column));
}

export function labelledPoses(table: Table): PoseColumns[] {
  const fields = numericFields(table);
  const poses = [...groupBy(fields, ({ owner }) => owner).values()].flatMap((own) => {
    const parts = fromParts(table.source, own);
    const taken = new Set(parts.flatMap(({ position, rotation }) => [...position, ...rotation]));
    return [
      ...parts,
      ...fromArrays(
        table,
        own.filter(({ column }) => !taken.has(column)),
      ),
    ];
  });
  // Parts that the labels give to different owners, such as tcp_x and wrist_roll, are one pose if there is no other.
  return poses.length ? poses : fromParts(table.source, fields);
}

export function jointColumns(table: Table): number[] | undefined {
  const arrays = arraysOf(numericFields(table)).filter((array) => [6, 7].includes(array.length) && isJoints(array));
  const joints = arrays.find(([{ words }]) => words.includes('actual')) ?? arrays[0];
  return joints && columnsOf(joints);
}
