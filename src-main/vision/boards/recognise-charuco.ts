/** The dictionary is the one that reads the most squares, and the width is the one that puts those ids where they are. */
import type { Image } from '@shared/camera/image';
import type { Vec2 } from '@shared/geometry/vector';
import { isBlackSquare } from '@shared/targets/charuco';
import { dictionaryOf } from '@shared/targets/dictionary';
import { DICTIONARY_NAMES, dictionarySize, seriesOf } from '@shared/targets/dictionary-names';
import { DEFAULT_TARGET, type CharucoTarget } from '@shared/targets/target';
import { STEPS, turnIndex, type Lattice } from '@main/vision/grid/lattice';
import { readCells, whiteSquares, type Square } from './squares';

interface Decoded {
  readonly id: number;
  readonly quarters: number;
  /** The square's centre, along the board's own columns and rows. */
  readonly place: Vec2;
}

const MOST_COLUMNS = 60;
const LEAST_MARKERS = 4;
/** The smaller dictionaries of a series are the first codes of its largest, which is listed last. */
const WHOLE_SERIES = [...new Map(DICTIONARY_NAMES.map((name) => [seriesOf(name), name])).values()];

function decode(grey: Image, squares: readonly Square[], share: number, name: string): Decoded[] {
  const dictionary = dictionaryOf(name);
  return squares.flatMap((square) => {
    const cells = readCells(grey, square, share, dictionary.side);
    const middle = (Math.min(...cells) + Math.max(...cells)) / 2;
    const match = dictionary.match(cells.map((level) => Number(level > middle)));
    return match ? [{ id: match.id, quarters: match.turns, place: turnIndex(square.i, square.j, -match.turns) }] : [];
  });
}

/** One of `markerSquares`, without listing them all: every two rows hold one marker for each column. */
function markerSquare(board: CharucoTarget, index: number): { column: number; row: number } | undefined {
  const { columns, rows } = board;
  const startOf = (row: number): number => Number(isBlackSquare(board, 0, row));
  const [inFirstRow, inPair] = [Math.ceil((columns - startOf(0)) / 2), index % columns];
  const row = 2 * Math.floor(index / columns) + Number(inPair >= inFirstRow);
  return index >= 0 && row < rows
    ? { column: startOf(row) + 2 * (row % 2 ? inPair - inFirstRow : inPair), row }
    : undefined;
}

/** The most markers that agree on where the board's top left square lies. */
function agreeing(markers: readonly Decoded[], board: CharucoTarget): { votes: Decoded[]; origin: Vec2 } {
  const groups = new Map<string, { votes: Decoded[]; origin: Vec2 }>();
  for (const marker of markers) {
    const square = markerSquare(board, marker.id - (board.firstId ?? 0));
    if (!square) continue;
    const origin: Vec2 = [marker.place[0] - square.column, marker.place[1] - square.row];
    const key = [marker.quarters, ...origin].join();
    if (!groups.has(key)) groups.set(key, { origin, votes: [] });
    groups.get(key)?.votes.push(marker);
  }
  return (
    [...groups.values()].sort((one, other) => other.votes.length - one.votes.length)[0] ?? { votes: [], origin: [0, 0] }
  );
}

/** Any dictionary of the series that holds the board's markers will do: the default if it can, or else the smallest. */
const dictionaryHolding = (series: string, count: number): string | undefined =>
  [DEFAULT_TARGET.dictionary, ...DICTIONARY_NAMES].find(
    (name) => seriesOf(name) === seriesOf(series) && dictionarySize(name) >= count,
  );

export function recogniseCharuco(grey: Image, lattice: Lattice, share: number): CharucoTarget | undefined {
  // A marker can show where the corners beside it are hidden.
  const beyond = lattice.nodes.flatMap(({ i, j }) => STEPS.map(([di, dj]) => ({ i: i + di, j: j + dj })));
  const squares = whiteSquares(lattice, beyond);
  const [best] = WHOLE_SERIES.flatMap((dictionary) => {
    const markers = decode(grey, squares, share, dictionary);
    if (markers.length < LEAST_MARKERS) return [];
    const ids = markers.map(({ id }) => id).sort((a, b) => a - b);
    const lowest = ids.find((id, k) => ids[k + 1] - id < LEAST_MARKERS) ?? 0;
    // A board that starts at 0 is taken if it fits as well, unless most of it would then lie out of sight.
    return [...new Set(lowest > 3 * ids.length ? [lowest, 0] : [0, lowest])].flatMap((firstId) =>
      Array.from({ length: 2 * (MOST_COLUMNS - 2) }, (_, k) => {
        const shape = { columns: 3 + (k >> 1), rows: MOST_COLUMNS, legacy: k % 2 === 1, firstId };
        const board = { ...DEFAULT_TARGET, dictionary, ...shape };
        return { board, ...agreeing(markers, board) };
      }),
    );
  }).sort((one, other) => other.votes.length - one.votes.length);
  if (!best || best.votes.length < LEAST_MARKERS) return undefined;

  const { columns, legacy, square, firstId } = best.board;
  const { quarters } = best.votes[0];
  const cornerRows = lattice.nodes.map(({ i, j }) => turnIndex(i, j, -quarters)[1] - best.origin[1] + 0.5);
  // One corner beyond the last row can be a trick of the background.
  const lastCornerRow = cornerRows.sort((one, other) => other - one)[1];
  const seenRows = 1 + Math.max(lastCornerRow, ...best.votes.map(({ place }) => place[1] - best.origin[1]));
  const rows = legacy ? seenRows + (seenRows % 2) : seenRows;
  const dictionary = dictionaryHolding(best.board.dictionary, firstId + Math.ceil((columns * rows - 1) / 2));
  const marker = Math.round(1000 * share * square) / 1000;
  return dictionary
    ? {
        kind: 'charuco',
        columns,
        rows,
        square,
        marker,
        dictionary,
        ...(legacy && { legacy }),
        ...(firstId > 0 && { firstId }),
      }
    : undefined;
}
