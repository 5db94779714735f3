/** From an outline to the marker inside it. */
import type { Image } from '@shared/camera/image';
import { clamp } from '@shared/geometry/units';
import type { CodeMatch, Dictionary } from '@shared/targets/dictionary';
import { greyAt } from '@main/vision/grid/pixels';
import { fitPattern, type PatternFit } from './pattern-fit';
import type { Pattern } from './pattern-model';
import { MarkerHomography, type Lens } from './placement';
import { narrowWidth, startingAt, type Quad } from './quad';
import type { MarkerReading } from './sightings';

export type Marker = MarkerReading & PatternFit;

/** The width of the black border, in cells. Only Kalibr's AprilGrid has 2, and it has squares at the corners too. */
export type Border = 1 | 2;

const LEAST_CELL_PX = 1.2;
const LEAST_CONTRAST = 5;
/** The share of the border's cells that may fail to be darker than the paper beside them. */
const MOST_BROKEN_BORDER = 0.15;
/** The share of a dictionary's power to correct that is used, as in OpenCV. The rest guards against false markers. */
const CORRECTION = 0.6;
const SHARPENING = 0.15;

/** The grey at the centre of a cell. Cells count row by row, from a ring of them on the paper around the marker. */
function cellGrey(grey: Image, placement: MarkerHomography, cell: number): number {
  const span = placement.side + 2;
  const middle = (span - 1) / 2;
  const pixel = placement.pixelAt((cell % span) - middle, Math.floor(cell / span) - middle);
  // Paper that lies outside the image is read at the image's edge.
  return greyAt(grey, clamp(pixel[0], 0, grey.width - 1.001), clamp(pixel[1], 0, grey.height - 1.001));
}

/** For the cells of the border, by index: halfway between each and the paper beside it. Undefined if it is broken. */
function borderThresholds(grey: Image, placement: MarkerHomography): Map<number, number> | undefined {
  const span = placement.side + 2;
  const last = span - 1;
  const inwards = [span, -span, 1, -1];
  const halfway = new Map<number, number>();
  let broken = 0;
  for (let k = 1; k < last; k++) {
    const papers = [k, last * span + k, k * span, k * span + last];
    for (let edge = 0; edge < 4; edge++) {
      const paper = cellGrey(grey, placement, papers[edge]);
      const ink = cellGrey(grey, placement, papers[edge] + inwards[edge]);
      if (paper - ink > LEAST_CONTRAST) halfway.set(papers[edge] + inwards[edge], (paper + ink) / 2);
      else if (++broken > MOST_BROKEN_BORDER * 4 * (last - 1)) return undefined;
    }
  }
  return halfway;
}

/** The inner cells with white as 1. Each is judged by the border near it, so that the threshold follows the light. */
function readBits(grey: Image, placement: MarkerHomography, border: Border): Uint8Array | undefined {
  const thresholds = borderThresholds(grey, placement);
  if (!thresholds) return undefined;
  const [span, side, first] = [placement.side + 2, placement.side - 2 * border, border + 1];
  const greys = new Array<number>(span * span).fill(NaN);
  for (let y = border; y <= first + side; y++) {
    for (let x = border; x <= first + side; x++) greys[y * span + x] = cellGrey(grey, placement, y * span + x);
  }
  const [edges, levels] = [[...thresholds.keys()], [...thresholds.values()]];
  const [columns, rows] = [edges.map((edge) => edge % span), edges.map((edge) => Math.floor(edge / span))];
  const [lowest, highest] = [Math.min(...levels), Math.max(...levels)];
  const bits = new Uint8Array(side * side);
  for (let cell = 0; cell < bits.length; cell++) {
    const x = first + (cell % side);
    const y = first + Math.floor(cell / side);
    const at = y * span + x;
    const curvature = 4 * greys[at] - greys[at - 1] - greys[at + 1] - greys[at - span] - greys[at + span];
    const sharpened = greys[at] + SHARPENING * curvature;
    // Most cells are darker or lighter than every threshold.
    let vote = sharpened < lowest ? -1 : sharpened > highest ? 1 : 0;
    for (let k = vote === 0 ? 0 : levels.length; k < levels.length; k++) {
      vote += (sharpened - levels[k]) / ((columns[k] - x) * (columns[k] - x) + (rows[k] - y) * (rows[k] - y));
    }
    bits[cell] = Number(vote > 0);
  }
  return bits.includes(1) ? bits : undefined;
}

export function markerPattern(dictionary: Dictionary, id: number, border: Border = 1): Pattern {
  const [{ side }, span] = [dictionary, dictionary.side + 2 * border];
  const [bits, cells] = [dictionary.bits(id), new Uint8Array(span ** 2)];
  for (let y = 0; y < side; y++) cells.set(bits.subarray(y * side, (y + 1) * side), (y + border) * span + border);
  return { side: span, cells, hasCornerSquares: border === 2 };
}

/** The fit of one particular marker near `quad`, if the image bears it out. */
export function confirmMarker(
  grey: Image,
  dictionary: Dictionary,
  id: number,
  quad: Quad,
  lens: Lens,
  border: Border,
): Marker | undefined {
  const fit = fitPattern(grey, markerPattern(dictionary, id, border), quad, lens);
  return fit && fit.wrongCells <= CORRECTION * dictionary.correctable ? { id, ...fit } : undefined;
}

/** The code that the cells inside `quad` come nearest to. */
export function matchCode(
  grey: Image,
  dictionary: Dictionary,
  quad: Quad,
  lens: Lens,
  border: Border,
): CodeMatch | undefined {
  const cells = dictionary.side + 2 * border;
  if (narrowWidth(quad) < LEAST_CELL_PX * cells) return undefined;
  const bits = readBits(grey, MarkerHomography.of(quad, cells, lens), border);
  // A rough outline misreads some cells, so this first match is lenient and the fit has the last word.
  return bits && dictionary.match(bits, dictionary.correctable + 1);
}

export function readMarker(
  grey: Image,
  dictionary: Dictionary,
  quad: Quad,
  lens: Lens,
  border: Border,
): Marker | undefined {
  const match = matchCode(grey, dictionary, quad, lens, border);
  return match && confirmMarker(grey, dictionary, match.id, startingAt(quad, match.turns), lens, border);
}
