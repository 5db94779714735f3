/** Finds and opens the files of a recording that somebody else made. */
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { InputError } from '@shared/errors';
import { readDocument, type Document } from '@shared/formats/input/document';
import { readIntrinsics, type StatedIntrinsics } from '@shared/formats/intrinsics';
import { isNumber, type Cell } from '@shared/formats/input/table';
import { naturalOrder, numbering, withoutExtension } from '@shared/formats/input/text';
import { flatten, listTables } from '@shared/formats/input/tree-tables';
import { checkCount } from '@shared/formats/limits';
import { wholeOrFewAxes } from '@shared/formats/poses/few-axes';
import { noPoses, seriesInDocument, seriesInFiles, type Series } from '@shared/formats/poses/series';
import { groupBy } from '@shared/lists';
import { onDisk, readInput } from '@main/platform/disk';
import { isSession } from './layout';

/** What operating systems and editors leave behind. */
export const isClutter = (name: string): boolean => /^(\.|~\$|thumbs\.db$|desktop\.ini$|__macosx$)/i.test(name);

export const DATA_NAME =
  /\.(csv|tsv|txt|jsonl?|ya?ml|xml|xlsx|np[yz]|samples|dat|ls|mod|jbi|script|urscript|src|poses?|log|out|ini|cfg)$/i;

export interface Listing {
  readonly files: string[];
  readonly folders: string[];
  /** Those of either kind that are symbolic links. */
  readonly links: string[];
}

/** Paths in natural order, without the clutter. */
export function listFolder(folder: string): Promise<Listing> {
  return onDisk('read', folder, async () => {
    if ((await stat(folder)).isFile()) {
      throw new InputError(`${folder} is a file, and a folder is needed.`, 'Name the folder that holds the images.');
    }
    const listing: Listing = { files: [], folders: [], links: [] };
    const entries = (await readdir(folder, { withFileTypes: true })).filter(({ name }) => !isClutter(name));
    for (const entry of entries.sort((a, b) => naturalOrder(withoutExtension(a.name), withoutExtension(b.name)))) {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? await stat(path).catch(() => entry) : entry;
      if (entry.isSymbolicLink()) listing.links.push(path);
      // Opening a pipe would wait for ever.
      if (!kind.isFIFO() && !kind.isSocket()) listing[kind.isDirectory() ? 'folders' : 'files'].push(path);
    }
    return listing;
  });
}

export const named = (paths: readonly string[], pattern: RegExp): string[] =>
  paths.filter((path) => pattern.test(basename(path)));

export const openDocument = async (path: string): Promise<Document> =>
  readDocument({ name: path, bytes: await readInput(path) });

const familyOf = (path: string): string | undefined => {
  const family = numbering(withoutExtension(basename(path)))?.family;
  return family && `${family.replace(/\d+/g, '#')}${extname(path)}`.toLowerCase();
};

/** Sets of numbered files, such as pose_1.yaml, pose_2.yaml, … */
export function families(paths: readonly string[]): string[][] {
  return [...groupBy(paths, familyOf)].flatMap(([family, same]) => (family && same.length > 1 ? [same] : []));
}

/** A set of files as one name, with a star where their numbers differ. */
export function nameOfSet(paths: readonly string[]): string {
  const [first, ...others] = [paths[0], paths[1] ?? paths[0], paths.at(-1)!].map((path) => path.split(/(\d+)/));
  if (others.some(({ length }) => length !== first.length)) return join(dirname(paths[0]), `*${extname(paths[0])}`);
  return first.map((part, k) => (others.every((other) => other[k] === part) ? part : '*')).join('');
}

export async function seriesInFamily(paths: readonly string[]): Promise<Series[]> {
  checkCount(dirname(paths[0]), paths.length, 'views');
  const documents: Document[] = [];
  for (const path of paths) documents.push(await openDocument(path));
  return seriesInFiles(nameOfSet(paths), documents);
}

/** A file that holds one pose is small, and an array of depths is slow to open as a table. */
const MOST_POSE_BYTES = 2 ** 18;

export async function holdsOnePose(path: string): Promise<boolean> {
  try {
    const limit = /\.np[yz]$/i.test(path) ? MOST_POSE_BYTES : undefined;
    const document = await readDocument({ name: path, bytes: await readInput(path, limit) });
    return seriesInDocument(document)[0]?.samples.length === 1;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The poses in sets of files that hold one view each. Sets that hold something else are passed over. */
async function seriesPerView(paths: readonly string[]): Promise<Series[]> {
  const found: Series[] = [];
  for (const family of families(paths.filter((path) => DATA_NAME.test(path)))) {
    // With a second look, a broken first file is named, and does not hide its whole set.
    if ((await holdsOnePose(family[0])) || (await holdsOnePose(family[1])))
      found.push(...(await seriesInFamily(family)));
  }
  return found;
}

/** industrial_calibration lists an image and a pose file for each view. */
async function seriesInManifest(document: Document): Promise<Series[]> {
  const [table] = 'tree' in document ? listTables(document.name, document.tree) : [];
  const column = (label: RegExp): Cell[] => {
    const at = table?.labels.findIndex((each) => label.test(each)) ?? -1;
    return at < 0 ? [] : table.rows.map(({ cells }) => cells[at]);
  };
  const [poses, images] = [column(/ pose$/).map(String), column(/ image$/).map(String)];
  if (poses.length === 0 || !poses.every((path) => DATA_NAME.test(path))) return [];
  const folder = dirname(document.name);
  const outside = poses.find((path) => /^[/\\]|^\w:|(^|[/\\])\.\.[/\\]/.test(path));
  if (outside)
    throw new InputError(`${document.name} names ${outside}, outside its folder.`, 'Move the file beside it.');
  const series = await seriesInFamily(poses.map((path) => join(folder, path)));
  return series.map((each) => ({ ...each, samples: each.samples.map((s, k) => ({ ...s, image: images[k] })) }));
}

/** Never empty. */
export async function seriesInFile(path: string): Promise<{ series: Series[]; document: Document }> {
  const document = await openDocument(path);
  const listed = await seriesInManifest(document);
  const whole = listed.length ? listed : seriesInDocument(document);
  const series = wholeOrFewAxes(document, whole);
  if (series.length === 0) throw noPoses(document);
  return { series, document };
}

/** From a list of poses, a folder of them, or one of a numbered set of files. Never empty. */
export async function readSeries(path: string): Promise<{ series: Series[]; document?: Document }> {
  if ((await onDisk('read', path, () => stat(path))).isDirectory()) {
    const series = await seriesPerView((await listFolder(path)).files);
    if (series.length) return { series };
    if (isSession(path)) {
      throw new InputError(`${path} is a session, not a list of poses.`, 'To solve it again, use boresight calibrate.');
    }
    throw new InputError(
      `${path} holds no numbered pose files.`,
      'Name the file that holds the poses. For a folder of images, use boresight calibrate.',
    );
  }
  const { series, document } = await seriesInFile(path);
  if (series.some(({ samples }) => samples.length > 1) || !familyOf(path)) return { series, document };
  const { files } = await listFolder(dirname(resolve(path)));
  return { series: await seriesInFamily(files.filter((other) => familyOf(other) === familyOf(path))), document };
}

/** `mtx.txt` keeps its distortion in a `dist.txt` beside it. */
async function distortionBeside(path: string): Promise<string[]> {
  const { files } = await listFolder(dirname(path)).catch(() => ({ files: [] }));
  const others = named(files, DATA_NAME).filter((other) => basename(other) !== basename(path));
  const all = named(others, /^(camera_?)?(dist(?!ance)|d\.)/i);
  const alike = all.filter((other) => extname(other) === extname(path));
  return alike.length ? alike : all;
}

/** `distortionFile` is the file beside it that gave the coefficients, if one did. `isAlone` forbids looking for one. */
export async function readLens(
  path: string,
  isAlone = false,
): Promise<{ stated: StatedIntrinsics; distortionFile?: string; lacksDistortion?: boolean }> {
  const document = await openDocument(path);
  const alone = readIntrinsics(document);
  // A file that gives its own coefficients, even as zeros, takes no others.
  if (alone.distortion.some(Boolean) || !readIntrinsics(document, [0.01, 0, 0, 0, 0]).distortion.some(Boolean))
    return { stated: alone };
  const [file, another] = isAlone ? [] : await distortionBeside(path);
  if (!file) return { stated: alone, lacksDistortion: true };
  if (another) {
    throw new InputError(
      `${path} gives no distortion, and both ${basename(file)} and ${basename(another)} could hold it.`,
      'Keep only the right one beside it.',
    );
  }
  const beside = await openDocument(file);
  const cells =
    'tree' in beside ? [...flatten(beside.tree).values()] : beside.tables[0].rows.flatMap((row) => row.cells);
  return { stated: readIntrinsics(document, cells.filter(isNumber)), distortionFile: file };
}

export const readIntrinsicsFile = async (path: string): Promise<StatedIntrinsics> => (await readLens(path)).stated;

/** For files that may well be something else: the result, or the reason why there is none. */
export async function orRefusal<Result>(work: () => Result | Promise<Result>): Promise<Result | InputError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
