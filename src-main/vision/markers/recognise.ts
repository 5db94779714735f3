/** Which dictionary the markers in an image come from, and whether they form a grid. */
import type { Image } from '@shared/camera/image';
import { applyHomography } from '@shared/geometry/homography';
import { invert3 } from '@shared/geometry/rotation';
import { median, sum } from '@shared/geometry/statistics';
import { dictionaryOf } from '@shared/targets/dictionary';
import { DICTIONARY_NAMES, dictionarySize, familyOf, seriesOf } from '@shared/targets/dictionary-names';
import { liesAsPrinted } from '@shared/targets/marker-grid';
import { targetSchema } from '@shared/targets/schema';
import type { MarkerTarget } from '@shared/targets/target';
import { readMarkers } from './detect';
import { findQuads } from './find-quads';
import { lensOf } from './placement';
import { centreOf, contains, imageFromSquare, narrowWidth, type Quad } from './quad';
import type { MarkerReading } from './sightings';

/** A picture cannot show a size, so this stands in until one is measured. */
const PLACEHOLDER_SIZE = 0.04;
/** Of the contrast. The wrong number of cells can spell a valid code, but fits the edges worse than this. */
const MOST_MISFIT = 0.15;
/** Clutter now and then spells a short code a few pixels across. Markers must beat chance by these bits, or be this wide. */
const [SURE_BITS, SURE_WIDTH_PX] = [16, 30];
/** Of a marker's side. */
const GRID_TOLERANCE = 0.2;

/** From the smallest to the largest of each series, whose first codes are the same. */
const SERIES = [...new Set(DICTIONARY_NAMES.map(seriesOf))].map((series) =>
  DICTIONARY_NAMES.filter((name) => seriesOf(name) === series),
);

const LONGEST_FIRST = SERIES.toSorted((a, b) => dictionaryOf(b[0]).side - dictionaryOf(a[0]).side);

const smallestHolding = (series: string[], id: number): string =>
  series.find((name) => id < dictionarySize(name)) ?? series[0];

/** How unlikely it is, in bits, that a square spells this code by chance. */
function evidence(series: string[], { id }: MarkerReading): number {
  const { side, count } = dictionaryOf(smallestHolding(series, id));
  return side * side - Math.log2(4 * count);
}

/** Each marker's nearest neighbour along one of its own axes: how many sides away, and how many ids on. */
function stepsAlong(markers: MarkerReading[], axis: number): { pitch: number; ids: number }[] {
  return markers.flatMap(({ id, corners }) => {
    const sidesFromImage = invert3(imageFromSquare(corners, 1));
    const ahead = markers.flatMap((other) => {
      const centre = centreOf(other.corners.map((corner) => applyHomography(sidesFromImage, corner)));
      const pitch = centre[axis] - 0.5;
      return pitch > 1 && Math.abs(centre[1 - axis] - 0.5) < GRID_TOLERANCE ? { pitch, ids: other.id - id } : [];
    });
    return ahead.sort((a, b) => a.pitch - b.pitch).slice(0, 1);
  });
}

function asGrid(markers: MarkerReading[], loose: MarkerTarget): MarkerTarget | undefined {
  const [across, down] = [stepsAlong(markers, 0), stepsAlong(markers, 1)];
  const columns = Math.round(median(down.map(({ ids }) => ids)));
  const steps = [...across.filter(({ ids }) => ids === 1), ...down.filter(({ ids }) => ids === columns)];
  if (!(columns >= 2) || steps.length < 4) return undefined;
  const gap = Number(((median(steps.map(({ pitch }) => pitch)) - 1) * loose.size).toFixed(5));
  const ids = markers.map(({ id }) => id);
  const [lowest, highest] = [Math.min(...ids), Math.max(...ids)];
  // The first markers may be hidden, so a grid that starts at 0 is tried first.
  return [0, ...Array.from({ length: Math.min(columns, lowest) }, (_, hidden) => lowest - hidden)]
    .filter((firstId) => lowest - firstId < 2 * columns)
    .map((firstId) => ({
      ...loose,
      grid: { columns, rows: Math.floor((highest - firstId) / columns) + 1, gap, firstId },
    }))
    .find((target) => targetSchema.safeParse(target).success && liesAsPrinted(markers, target));
}

const FEWEST_IN_APRILGRID = 6;

/** Its first id is taken to be 0, as Kalibr prints it. */
export function recogniseAprilGrid(grey: Image, quads: readonly Quad[]): MarkerTarget | undefined {
  const loose = { kind: 'apriltag', dictionary: '36h11', size: PLACEHOLDER_SIZE } as const;
  const tags = readMarkers(grey, dictionaryOf(loose.dictionary), quads, lensOf(), 2);
  if (tags.length < FEWEST_IN_APRILGRID) return undefined;
  const [across, down] = [stepsAlong(tags, 0), stepsAlong(tags, 1)];
  const columns = Math.round(median(down.map(({ ids }) => Math.abs(ids))));
  const pitches = across.flatMap(({ ids, pitch }) => (Math.abs(ids) === 1 ? pitch : []));
  const gap = Number(((median(pitches) - 1) * loose.size).toFixed(5));
  const rows = Math.floor(Math.max(...tags.map(({ id }) => id)) / columns) + 1;
  const target = { ...loose, grid: { columns, rows, gap, firstId: 0, kalibr: true } };
  return targetSchema.safeParse(target).success ? target : undefined;
}

export function recogniseMarkers(grey: Image, quads: readonly Quad[] = findQuads(grey)): MarkerTarget | undefined {
  let open = quads;
  const readings = LONGEST_FIRST.map((series) => {
    const markers = readMarkers(grey, dictionaryOf(series[series.length - 1]), open, lensOf()).filter(
      ({ wrongCells, misfit }) => wrongCells === 0 && misfit < MOST_MISFIT,
    );
    // Nearly every square spells some short code, and each of those would have to be fitted to be refuted.
    const sure = markers.filter((marker) => evidence(series, marker) >= SURE_BITS);
    open = open.filter((quad) => !sure.some(({ corners }) => contains(corners, centreOf(quad))));
    return { series, markers, bits: sum(markers.map((marker) => evidence(series, marker))) };
  });
  const [{ series, markers, bits }] = readings.sort(
    (a, b) => b.bits - a.bits || SERIES.indexOf(a.series) - SERIES.indexOf(b.series),
  );
  if (bits < SURE_BITS && !markers.some(({ corners }) => narrowWidth(corners) > SURE_WIDTH_PX)) return undefined;
  const dictionary = smallestHolding(series, Math.max(...markers.map(({ id }) => id)));
  const loose = { kind: familyOf(dictionary), dictionary, size: PLACEHOLDER_SIZE };
  return asGrid(markers, loose) ?? loose;
}
