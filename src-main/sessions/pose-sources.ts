/** The files of a folder that hold robot poses, found by opening them. Names only say which to open first. */
import { basename, dirname, extname, join } from 'node:path';
import { InputError } from '@shared/errors';
import type { Document } from '@shared/formats/input/document';
import { someOf, withoutExtension } from '@shared/formats/input/text';
import { readJoints } from '@shared/formats/joints';
import { halfOf, seriesInHalves } from '@shared/formats/poses/halves';
import { seriesInTable, type Series } from '@shared/formats/poses/series';
import { isOfFewAxes } from '@shared/formats/poses/spellings';
import { quaternionFromRotation } from '@shared/geometry/rotation';
import { flangeOfChain, type Chain } from '@shared/robot/chain';
import { groupBy } from '@shared/lists';
import { nameIn, numberedSets, sizeOf, type Scan } from './folder-scan';
import { isCalledDepth } from './image-series';
import {
  DATA_NAME,
  holdsOnePose,
  named,
  nameOfSet,
  openDocument,
  orRefusal,
  seriesInFamily,
  seriesInFile,
} from './input-files';

export interface PoseFile {
  /** Of the file, or of the first of its set. */
  readonly path: string;
  readonly name: string;
  /** A file that is called as poses are is kept even if it cannot be read, so that its fault can be named. */
  readonly series: readonly Series[] | InputError;
  readonly document?: Document;
  /** The poses were worked out from joint positions. */
  readonly isOfJoints?: boolean;
}

const POSE_WORD = /pose|waypoint|robot|tcp|flange|cal_data|gripper|effector|base/i;
const OTHER_WORD = /cam|guess|marker|target|board|intr|dist|result|joint/i;

/** The likeliest name is 0. */
export function rankByName(name: string): number {
  if (/^poses\.csv$/i.test(name)) return 0;
  if (/flange|tool0/i.test(name)) return 1;
  if (OTHER_WORD.test(basename(name))) return 3;
  return 2;
}

export const isCalledPoses = (name: string): boolean => POSE_WORD.test(name) && !OTHER_WORD.test(basename(name));

/** What one search may open, so that a folder of unrelated files takes seconds. */
const BUDGET = { files: 200, bytes: 4 * 2 ** 20 };

/** Beside a poses.csv that fits the images, a file larger than this for each image is taken to hold something else. */
const [BYTES_FOR_A_POSE, BYTES_ANYWAY] = [500, 8192];

const isWholeList = ({ name, series }: PoseFile, count: number): boolean =>
  rankByName(name) === 0 && !(series instanceof InputError) && series[0]?.samples.length === count;

async function seriesInSet(set: readonly string[]): Promise<readonly Series[] | InputError | undefined> {
  // With a second look, a broken first file is named, and does not hide its whole set.
  const isOfViews = set.length > 1 && ((await holdsOnePose(set[0])) || (await holdsOnePose(set[1])));
  return isOfViews ? orRefusal(() => seriesInFamily(set)) : undefined;
}

/** Files called like the images, such as `front.txt` beside `front.png`, where they have no numbers to go by. */
function setsByImageName(paths: readonly string[], images: readonly string[]): string[][] {
  const stems = new Set(images.map((image) => withoutExtension(basename(image))));
  const twins = paths.filter((path) => stems.has(withoutExtension(basename(path))));
  return [...groupBy(twins, (path) => join(dirname(path), extname(path))).values()].filter(
    (set) => set.length > 2 && numberedSets(set).length > 1,
  );
}

async function joinedHalves(scan: Scan, sets: readonly string[][]): Promise<PoseFile[]> {
  const halves = sets.flatMap((set) => {
    const half = halfOf(set[0]);
    return half ? { set, ...half } : [];
  });
  const found: PoseFile[] = [];
  for (const alike of groupBy(halves, ({ set, rest }) => `${dirname(set[0])} ${rest}`).values()) {
    const [rotations, translations] = ['rotation', 'translation'].map(
      (part) => alike.find((half) => half.part === part)?.set,
    );
    if (!rotations || !translations) continue;
    const name = `${nameIn(scan, nameOfSet(rotations))} with ${basename(nameOfSet(translations))}`;
    const open = async (set: string[]): Promise<Document[]> => {
      const documents: Document[] = [];
      for (const path of set) documents.push(await openDocument(path));
      return documents;
    };
    const series = await orRefusal(async () =>
      seriesInHalves(join(scan.folder, name), await open(rotations), await open(translations)),
    );
    if (series instanceof InputError || series.length) found.push({ path: rotations[0], name, series });
  }
  return found;
}

/** The flange's poses by the arm's geometry, if the file holds joint positions for `count` views. */
export async function posesOfJoints(path: string, name: string, chain: Chain, count: number): Promise<PoseFile[]> {
  const joints = await orRefusal(async () => readJoints(await openDocument(path), chain, count));
  if (joints instanceof InputError) return [];
  const labels = 'x m,y m,z m,qx,qy,qz,qw'.split(',');
  const rows = joints.map((positions) => {
    const { translation, rotation } = flangeOfChain(chain, positions);
    return { place: path, cells: [...translation, ...quaternionFromRotation(rotation)] };
  });
  const [read] = seriesInTable({ source: path, labels, rows }, false);
  const series = { ...read, samples: read.samples.map((sample, k) => ({ ...sample, joints: joints[k] })) };
  return [{ path, name: `the joint positions in ${name}`, series: [series], isOfJoints: true }];
}

/** `unopened` counts the data files that the budget left out. */
export async function findPoseFiles(
  scan: Scan,
  images: readonly string[],
  chain?: Chain,
): Promise<{ found: PoseFile[]; unopened: number }> {
  const data = [
    ...named(scan.files, DATA_NAME).filter((path) => !isCalledDepth(scan, path) || isCalledPoses(basename(path))),
    ...scan.beside,
  ];
  const byImage = setsByImageName(data, images);
  const taken = new Set(byImage.flat());
  const isLikely = ([first]: readonly string[]): boolean => isCalledPoses(nameIn(scan, first));
  const sets = [...byImage, ...numberedSets(data.filter((path) => !taken.has(path)))]
    .map((set) => ({ set, order: isLikely(set) ? 0 : set.length === images.length ? 1 : 2 }))
    .sort((a, b) => a.order - b.order)
    .map(({ set }) => set);
  const found: PoseFile[] = [];
  const left = { ...BUDGET };
  let unopened = 0;
  const affords = async (set: readonly string[]): Promise<boolean> => {
    const bytes = isLikely(set) || left.files <= 0 ? 0 : await sizeOf(set[0]);
    const isBulky = bytes > Math.max(BYTES_ANYWAY, BYTES_FOR_A_POSE * images.length);
    if (isBulky && found.some((file) => isWholeList(file, images.length))) return false;
    const isWithin = left.files > 0 && bytes <= left.bytes / 2;
    if (isWithin) [left.files, left.bytes] = [left.files - 1, left.bytes - bytes];
    else unopened += set.length;
    return isWithin;
  };
  const opened: string[][] = [];
  for (const set of sets) {
    if (set.length > 1 && !(await affords(set))) continue;
    const ofViews = await seriesInSet(set);
    if (ofViews) {
      const naming = (each: Series): Series => ({
        ...each,
        samples: each.samples.map((s, k) => ({ ...s, image: set[k] })),
      });
      const series = ofViews instanceof InputError || !taken.has(set[0]) ? ofViews : ofViews.map(naming);
      found.push({ path: set[0], name: nameIn(scan, nameOfSet(set)), series });
    }
    if (set.length > 1) opened.push(set);
    // Numbered files may also each hold a whole list, as those of several runs do.
    for (const [k, path] of ofViews ? [] : set.entries()) {
      if (!(await affords([path]))) continue;
      if (set.length === 1) opened.push(set);
      const [read, name] = [await orRefusal(() => seriesInFile(path)), nameIn(scan, path)];
      if (chain) found.push(...(await posesOfJoints(path, name, chain, images.length)));
      if (!(read instanceof InputError)) found.push({ path, name, ...read });
      else if (k > 1) break;
      else if ((isCalledPoses(name) || /joint/i.test(name)) && set.length < 3) found.push({ path, name, series: read });
    }
  }
  return { found: withoutStrayColumns([...found, ...(await joinedHalves(scan, opened))]), unopened };
}

/** Three or four columns may be anything, such as one half of each pose. They count only where no whole poses are. */
function withoutStrayColumns(found: readonly PoseFile[]): PoseFile[] {
  const listOf = ({ series }: PoseFile): Series | undefined => (series instanceof InputError ? undefined : series[0]);
  const isShort = (file: PoseFile): boolean => isOfFewAxes(listOf(file)?.spellings[0] ?? 'matrix');
  const hasWhole = found.some((file) => !isShort(file) && (listOf(file)?.samples.length ?? 0) > 2);
  const mayCount = ({ name }: PoseFile): boolean =>
    !OTHER_WORD.test(basename(name)) && halfOf(name)?.part !== 'rotation' && (!hasWhole || rankByName(name) === 0);
  return found.filter((file) => !isShort(file) || mayCount(file));
}

export function noPoseFile(scan: Scan, remarks: readonly string[]): InputError {
  const unread = named(scan.files, /\.(pkl|pickle|mat|h5|hdf5|pt|xls|ods|urp)$/i).map((path) => nameIn(scan, path));
  const others = unread.length ? [`These are in a format that is not read: ${someOf(unread)}.`] : [];
  return new InputError(
    [`${scan.folder} holds no poses.csv, and no other file with the robot's poses.`, ...others, ...remarks].join(' '),
    "Save the robot's pose for each image as CSV, text, JSON, YAML or NumPy in the folder, or name the file (--poses).",
  );
}
