/** Says what the files in the tray are, and how they would be read. */
import { relative } from 'node:path';
import type { ImportChoices, ImportPreview, PosesPreview } from '@shared/api/import';
import { failureOf, InputError } from '@shared/errors';
import { IMAGE_NAME } from '@shared/formats/image-header';
import { naturalOrder, someOf } from '@shared/formats/input/text';
import { framesOfSeries, solvedFrames } from '@shared/formats/poses/frame-names';
import { pointsInDocument } from '@shared/formats/poses/points';
import { describeReading, posesOf } from '@shared/formats/poses/readings';
import { roleOf, type Series } from '@shared/formats/poses/series';
import { readResult } from '@shared/formats/results/read';
import type { Pose } from '@shared/geometry/pose';
import { findingsWithBag } from '@main/sessions/bags/unpacked';
import { DATA_NAME, families, openDocument, orRefusal, readSeries } from '@main/sessions/input-files';
import { UNREAD_IMAGE, VIDEO_NAME } from '@main/sessions/image-series';
import { isSession, PACK_EXTENSION } from '@main/sessions/layout';
import { readPoints } from '@main/sessions/points';
import { readPairs } from '@main/sessions/pose-pairs';
import {
  firstFindings,
  imageSeriesIn,
  inspectImages,
  readRecording,
  type RecordingOptions,
} from '@main/sessions/recording';
import type { Tray } from './tray';

const MOST_ROWS = 300;

/** One file stands for a numbered set. */
function dataFiles({ paths }: Tray): string[] {
  const all = paths.filter((path) => !IMAGE_NAME.test(path)).sort(naturalOrder);
  const folderOf = (path: string): string => path.replace(/[^/]*$/, '');
  const sets = [...new Set(all.map(folderOf))].flatMap((folder) =>
    families(all.filter((path) => folderOf(path) === folder)),
  );
  const followers = new Set(sets.flatMap((set) => (set.length > 2 ? set.slice(1) : [])));
  return all.filter((path) => !followers.has(path));
}

/** The files that hold more than one pose, the robot's first. */
async function poseLists(tray: Tray): Promise<string[]> {
  const lists: { path: string; role: ReturnType<typeof roleOf> }[] = [];
  for (const path of dataFiles(tray).filter((each) => DATA_NAME.test(each))) {
    const series: Series[] = await readSeries(tray.place(path)).then(
      (read) => read.series,
      () => [],
    );
    if (series[0]?.samples.length > 1) lists.push({ path, role: roleOf(series[0]) });
  }
  const rank = ({ role }: (typeof lists)[number]): number => ['robot', undefined, 'camera'].indexOf(role);
  return lists.sort((a, b) => rank(a) - rank(b)).map(({ path }) => path);
}

export async function pairFiles(tray: Tray, { poses, cameraPoses }: ImportChoices): Promise<string[]> {
  const lists = await poseLists(tray);
  const others = lists.filter((path) => path !== poses && path !== cameraPoses);
  const chosen = [
    poses ?? others.shift() ?? dataFiles(tray)[0],
    cameraPoses ?? (lists.length > 2 ? undefined : others.shift()),
  ];
  if (lists.length > 2 && !poses) {
    throw new InputError(
      `${lists.length} files hold lists of poses.`,
      "Choose the robot's, and the camera's if that is another.",
    );
  }
  return [...new Set(chosen)].filter((path) => path !== undefined).map((path) => tray.place(path));
}

export const recordingOptions = (
  tray: Tray,
  { images, poses, intrinsics, poseFormat, ignoreExif }: ImportChoices,
): RecordingOptions => ({
  images,
  poses: poses && tray.place(poses),
  intrinsics: intrinsics && tray.place(intrinsics),
  poseFormat,
  ignoreExif,
});

const packsIn = ({ paths }: Tray): string[] => paths.filter((path) => path.toLowerCase().endsWith(PACK_EXTENSION));

export const packIn = (tray: Tray): string | undefined => packsIn(tray)[0];

/** Refuses a tray of which only a part would be imported. */
export function checkTray(tray: Tray): void {
  tray.checkWhole();
  const packs = packsIn(tray);
  if (packs.length < 2) return;
  throw new InputError(`${someOf(packs)} are packed sessions.`, 'Press Start again, and import one at a time.');
}

export async function kindOf(tray: Tray, choices: ImportChoices = {}): Promise<ImportPreview['kind']> {
  if (packIn(tray) || isSession(tray.folder)) return 'session';
  if (tray.paths.some((path) => [IMAGE_NAME, UNREAD_IMAGE, VIDEO_NAME].some((kind) => kind.test(path))))
    return 'recording';
  if (choices.points || tray.paths.length !== 1 || (await poseLists(tray)).length > 0) return 'pairs';
  const document = await orRefusal(() => openDocument(tray.place(tray.paths[0])));
  const isTable = !(document instanceof InputError) && 'tables' in document;
  return isTable && (await orRefusal(() => pointsInDocument(document, choices))) ? 'pairs' : 'result';
}

const posesPreview = (
  poses: readonly Pose[],
  readings: string[],
  labelOf: (index: number) => string,
): PosesPreview => ({
  count: poses.length,
  readings,
  rows: poses.slice(0, MOST_ROWS).map((pose, index) => ({ label: labelOf(index), pose })),
});

/** Fills in `preview` as far as the files can be read. */
async function look(tray: Tray, choices: ImportChoices, preview: ImportPreview): Promise<void> {
  checkTray(tray);
  if (preview.kind === 'result') preview.result = await readResult(await tray.read(tray.paths[0]), choices.poseFormat);
  const ofPoints = preview.kind === 'pairs' && (await readPoints(await pairFiles(tray, choices), choices));
  if (ofPoints) {
    const { points, setup, findings } = ofPoints;
    const poses = posesPreview(points.baseFromFlange, [], (index) => String(index + 1));
    Object.assign(preview, { points: points.kind, setup, findings, poses });
  } else if (preview.kind === 'pairs') {
    const { pairs, setup, frameNames, ...read } = await readPairs(await pairFiles(tray, choices), choices);
    const findings = [...solvedFrames(frameNames, setup, pairs).findings, ...read.findings];
    Object.assign(preview, { setup, findings, poses: posesPreview(pairs.baseFromFlange, [], String) });
  }
  if (preview.kind !== 'recording') return;
  preview.imageSeries = await imageSeriesIn(tray.folder);
  const options = { ...recordingOptions(tray, choices), setup: choices.setup };
  const recording = await orRefusal(() => readRecording(tray.folder, options));
  const isRefused = recording instanceof InputError;
  const name = isRefused ? (choices.images ?? preview.imageSeries[0]) : recording.imageSeries.name;
  const { images, size, isTagged } = isRefused
    ? await inspectImages(tray.folder, { ...options, images: name })
    : recording;
  const withDepth = images.filter(({ depth }) => depth).length;
  preview.images = { ...size, name, count: images.length, withDepth, isTagged };
  if (isRefused) throw recording;
  const { readings, pairings, intrinsics, setup, target } = recording;
  const frameNames = {
    ...recording.frameNames,
    ...framesOfSeries(readings[0].series),
    ...tray.bag?.details.frameNames,
  };
  const ofFrames = solvedFrames(frameNames, choices.setup ?? setup ?? 'eye-in-hand').findings;
  const [{ views }] = pairings;
  const poses = posesPreview(posesOf(readings[0]), readings.map(describeReading), (index) =>
    views ? relative(recording.imageSeries.root, images[views[index]].colour) : `Pose ${index + 1}`,
  );
  const ofFiles = [...firstFindings(recording), ...ofFrames];
  const findings = tray.bag ? findingsWithBag(tray.bag, ofFiles, !!choices.intrinsics) : ofFiles;
  Object.assign(preview, { intrinsics, setup, target, findings, poses });
}

export async function previewOf(tray: Tray, choices: ImportChoices): Promise<ImportPreview> {
  const preview: ImportPreview = { kind: await kindOf(tray, choices), dataFiles: dataFiles(tray) };
  await tray
    .explaining(() => look(tray, choices, preview))
    .catch((error) => {
      if (!(error instanceof InputError)) throw error;
      preview.failure = failureOf(error);
    });
  const findings = preview.findings?.map((each) => ({
    ...each,
    message: tray.plainly(each.message),
    remedy: tray.plainly(each.remedy),
  }));
  return { ...preview, findings };
}
