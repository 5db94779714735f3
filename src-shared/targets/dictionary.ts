/** The codes of the ArUco and AprilTag dictionaries, and the search for the one nearest to a reading. */
import { series } from './dictionary-codes.json';
import { customCodes, dictionarySize, hexDigits, seriesOf } from './dictionary-names';

export interface CodeMatch {
  id: number;
  /** The marker's own top left is this corner of the reading, counted clockwise from the reading's top left. */
  turns: number;
  errors: number;
}

/** Wrong bits that still leave one nearest code, in any turn: OpenCV's `maxCorrectionBits`. */
const CORRECTABLE: Record<string, number> = {
  ...{ '4x4_50': 1, '4x4_100': 1, '4x4_250': 1, '4x4_1000': 0 },
  ...{ '5x5_50': 3, '5x5_100': 3, '5x5_250': 2, '5x5_1000': 2 },
  ...{ '6x6_50': 6, '6x6_100': 5, '6x6_250': 5, '6x6_1000': 4 },
  ...{ '7x7_50': 9, '7x7_100': 8, '7x7_250': 8, '7x7_1000': 6 },
  ...{ original: 0, mip_36h12: 5, '16h5': 2, '25h9': 4, '36h10': 4, '36h11': 5 },
};

const WORD = 2 ** 32;

function countOnes(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export class Dictionary {
  /** Cells across a marker, without its black border. */
  readonly side: number;
  readonly count: number;
  readonly correctable: number;
  private readonly high: Int32Array;
  private readonly low: Int32Array;

  constructor(readonly name: string) {
    const count = dictionarySize(name);
    if (!count) throw new RangeError(`There is no dictionary ${name}.`);
    const { side, codes } = customCodes(name) ?? series[seriesOf(name) as keyof typeof series];
    const digits = hexDigits(side);
    const values = Array.from({ length: count }, (_, id) => parseInt(codes.slice(id * digits, (id + 1) * digits), 16));
    this.side = side;
    this.count = count;
    this.high = Int32Array.from(values, (value) => value / WORD);
    this.low = Int32Array.from(values, (value) => value % WORD);
    this.correctable = CORRECTABLE[name] ?? Math.max(0, Math.floor((this.leastDistance() - 1) / 2));
  }

  /** The fewest cells in which a marker differs from another, or from itself turned. */
  leastDistance(): number {
    let least = this.side * this.side;
    for (let id = 0; id < this.count; id++) least = this.match(this.bits(id), least, id)?.errors ?? least;
    return least;
  }

  /** A marker's inner cells, row by row, with white as 1. */
  bits(id: number): Uint8Array {
    const cells = this.side * this.side;
    return Uint8Array.from({ length: cells }, (_, cell) => {
      const place = cells - 1 - cell;
      return ((place < 32 ? this.low[id] : this.high[id]) >>> (place % 32)) & 1;
    });
  }

  /** The code nearest to `bits` (row by row, white as 1) in any turn, if it is within `mostErrors`. */
  match(bits: ArrayLike<number>, mostErrors = this.correctable, exceptUpright?: number): CodeMatch | undefined {
    const { side, high, low } = this;
    const last = side - 1;
    const walks = [
      { start: 0, along: 1, down: side },
      { start: last, along: side, down: -1 },
      { start: last * side + last, along: -1, down: -side },
      { start: last * side, along: -side, down: 1 },
    ];
    let best: CodeMatch | undefined;
    for (let turns = 0; turns < walks.length; turns++) {
      const { start, along, down } = walks[turns];
      let value = 0;
      for (let y = 0; y < side; y++)
        for (let x = 0; x < side; x++) value = 2 * value + bits[start + x * along + y * down];
      const readHigh = (value / WORD) | 0;
      const readLow = (value % WORD) | 0;
      let limit = best ? best.errors - 1 : mostErrors;
      for (let id = 0; id < low.length && limit >= 0; id++) {
        let errors = countOnes(low[id] ^ readLow);
        if (errors <= limit) errors += countOnes(high[id] ^ readHigh);
        if (errors > limit || (turns === 0 && id === exceptUpright)) continue;
        best = { id, turns, errors };
        limit = errors - 1;
      }
    }
    return best;
  }
}

const loaded = new Map<string, Dictionary>();

export function dictionaryOf(name: string): Dictionary {
  const dictionary = loaded.get(name) ?? new Dictionary(name);
  loaded.set(name, dictionary);
  return dictionary;
}
