/** A target as one word of text, such as `charuco:9x7:30mm:22mm:5x5_100`. */
import { InputError } from '@shared/errors';
import { METRES_IN } from '@shared/geometry/units';
import { plainDictionaryName, shortName } from './dictionary-names';
import { targetSchema } from './schema';
import { DEFAULT_TARGET, isNegative, type CharucoTarget, type MarkerTarget, type Target } from './target';

export { DEFAULT_TARGET };

/** The same pattern in a size that fits A4 and Letter. */
export const DESK_TARGET: CharucoTarget = { ...DEFAULT_TARGET, square: 0.025, marker: 0.018 };

const FORMS = new Map([
  [
    'charuco',
    'charuco:9x7:30mm:22mm:5x5_100 (squares across and down, square, marker, dictionary), then the first id if it is not 0',
  ],
  ['chessboard', 'chessboard:9x6:25mm (inner corners across and down, square)'],
  ['circles', 'circles:10x10:25.4mm (circles across and down, spacing), with :asymmetric for a staggered grid'],
  ['aruco', 'aruco:4x4_50:40mm (dictionary, side), or aruco:4x4_50:40mm:5x4:10mm for a grid with gaps of 10 mm'],
  [
    'apriltag',
    'apriltag:36h11:40mm (family, side), or apriltag:36h11:40mm:5x4:10mm for a grid with gaps of 10 mm, with :kalibr for an AprilGrid',
  ],
  ['qr', 'qr, or qr:40mm with the side of a code'],
  ['colour', 'colour:FILE, naming a file that `boresight colour` wrote'],
  ['natural', 'natural'],
]);

/** Twelve digits drop the noise of binary fractions, so that 22mm is the number 0.022. */
const tidy = (value: number): number => Number(value.toPrecision(12));

/** The colon-separated fields of a spec, taken in order. */
class Fields {
  private readonly rest: string[];
  readonly kind: string;

  constructor(
    text: string,
    private readonly typed: string,
  ) {
    const [kind, ...rest] = text.split(':').map((field) => field.trim().toLowerCase());
    this.kind = kind;
    this.rest = rest;
  }

  get hasMore(): boolean {
    return this.rest.length > 0;
  }

  refuse(reason: string): never {
    const form = FORMS.get(this.kind) ?? `one of these:\n  ${[...FORMS.values()].join('\n  ')}`;
    throw new InputError(`The target "${this.typed}" cannot be used. ${reason}`, `Write it like ${form}.`);
  }

  take(pattern: RegExp, what: string): RegExpExecArray {
    const field = this.rest.shift();
    if (!field) this.refuse(`It lacks ${what}.`);
    return pattern.exec(field) ?? this.refuse(`"${field}" is not ${what}.`);
  }

  grid(): { columns: number; rows: number } {
    const [, columns, rows] = this.take(/^(\d+)\s*[x×]\s*(\d+)$/, 'a count of columns and rows');
    return { columns: Number(columns), rows: Number(rows) };
  }

  length(): number {
    const [, value, unit] = this.take(/^(\d+(?:\.\d*)?|\.\d+)\s*(mm|cm|m|in)$/, 'a size in mm, cm, m or in');
    return tidy(Number(value) * METRES_IN[unit as keyof typeof METRES_IN]);
  }

  dictionary(): string {
    return plainDictionaryName(this.take(/^\w+$/, 'a dictionary')[0]);
  }

  /** 0 if there is none. */
  firstId(): number {
    return /^[-\d]/.test(this.rest[0] ?? '') ? Number(this.take(/^\d+$/, 'the id of the first marker')[0]) : 0;
  }

  flag<Name extends string>(name: Name): { [key in Name]?: true } {
    if (!this.rest.includes(name)) return {};
    this.rest.splice(this.rest.indexOf(name), 1);
    return { [name]: true } as { [key in Name]: true };
  }

  finish(): void {
    if (this.hasMore) this.refuse(`":${this.rest.join(':')}" is left over at its end.`);
  }
}

function readMarkers(kind: MarkerTarget['kind'], fields: Fields): MarkerTarget {
  const loose = { kind, dictionary: fields.dictionary(), size: fields.length(), ...fields.flag('negative') };
  if (!fields.hasMore) return loose;
  const sheet = { ...fields.grid(), gap: fields.length() };
  return { ...loose, grid: { ...sheet, ...fields.flag('kalibr'), firstId: fields.firstId() } };
}

function readTarget(fields: Fields): Target {
  const { kind } = fields;
  switch (kind) {
    case 'charuco': {
      const board = { ...fields.grid(), square: fields.length(), marker: fields.length() };
      const print = { dictionary: fields.dictionary(), ...fields.flag('legacy'), ...fields.flag('negative') };
      const firstId = fields.firstId();
      return { kind, ...board, ...print, ...(firstId > 0 && { firstId }) };
    }
    case 'chessboard':
      return { kind, ...fields.grid(), square: fields.length() };
    case 'circles':
      return {
        kind,
        ...fields.grid(),
        spacing: fields.length(),
        ...fields.flag('asymmetric'),
        ...fields.flag('negative'),
      };
    case 'aruco':
    case 'apriltag':
      return readMarkers(kind, fields);
    case 'qr':
      return fields.hasMore ? { kind, size: fields.length() } : { kind };
    case 'colour':
      return fields.refuse('Colours have to be taught from a picture.');
    case 'natural':
      return { kind };
    default:
      return fields.refuse(`"${kind}" is not a kind of target.`);
  }
}

/** `typed` is what errors quote. */
export function parseTarget(text: string, typed = text): Target {
  const fields = new Fields(text, typed);
  const checked = targetSchema.safeParse(readTarget(fields));
  fields.finish();
  return checked.success ? checked.data : fields.refuse(checked.error.issues[0].message);
}

const mm = (metres: number): string => `${tidy(metres * 1000)}mm`;
const across = ({ columns, rows }: { columns: number; rows: number }): string => `${columns}x${rows}`;

function fieldsOf(target: Target): string[] {
  switch (target.kind) {
    case 'charuco':
      return [
        across(target),
        mm(target.square),
        mm(target.marker),
        shortName(target.dictionary),
        target.firstId ? String(target.firstId) : '',
        target.legacy ? 'legacy' : '',
      ];
    case 'chessboard':
      return [across(target), mm(target.square)];
    case 'circles':
      return [across(target), mm(target.spacing), target.asymmetric ? 'asymmetric' : ''];
    case 'aruco':
    case 'apriltag': {
      const { dictionary, size, grid } = target;
      const sheet = grid
        ? [across(grid), mm(grid.gap), grid.firstId ? String(grid.firstId) : '', grid.kalibr ? 'kalibr' : '']
        : [];
      return [shortName(dictionary), mm(size), ...sheet];
    }
    case 'qr':
      return target.size ? [mm(target.size)] : [];
    case 'colour':
      return [target.colours.map(({ name }) => name).join(',')];
    case 'natural':
      return [];
  }
}

/** The inverse of `parseTarget`, except that colours and a custom dictionary are only named. */
export function formatTarget(target: Target): string {
  return [target.kind, ...fieldsOf(target), isNegative(target) && 'negative'].filter(Boolean).join(':');
}
