/** Opens a session as far as it can be read. Opening never changes the folder. */
import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, posix, resolve } from 'node:path';
import type { PointSet } from '@shared/calibration/points/point-set';
import type { Finding } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import { LIMITS } from '@shared/formats/limits';
import {
  baselineSchema,
  journalEntrySchema,
  manifestSchema,
  SESSION_VERSION,
  type Baseline,
  type JournalEntry,
  type Manifest,
  type StoredPairs,
  type StoredResult,
  type StoredShot,
  type StoredView,
} from '@shared/formats/session';
import { onDisk, readInput } from '@main/platform/disk';
import type { PictureFiles } from '@main/platform/picture-files';
import { isClaimed } from './claim';
import { labelled } from './labels';
import { FILES, isSession } from './layout';
import { readResults } from './results';

/** It concerns only the `camera` that it names, if it names one. */
export type CameraFinding = Finding & { camera?: string };

export interface Session {
  /** The folder's name. */
  readonly id: string;
  /** An import's folder, or what the operator typed. It may be empty. */
  readonly name: string;
  readonly folder: string;
  /** With the cell, operator and tolerance as they were last edited. */
  readonly manifest: Manifest;
  /** By index. A view lost to damage keeps its place, with no points. */
  readonly views: readonly StoredView[];
  readonly pairs?: StoredPairs;
  readonly points?: PointSet;
  /** What reading the input found, such as the pose format, and what the recording lacks. They belong in every result. */
  readonly findings: readonly CameraFinding[];
  /** Oldest first. */
  readonly results: readonly StoredResult[];
  /** False if the recording stopped before its end. */
  readonly finished: boolean;
  readonly notes: string;
  readonly baseline?: Baseline;
  /** What is missing or damaged, in words. */
  readonly problems: readonly string[];
}

export function imageFilesOf({ folder, views }: { folder: string; views: readonly StoredShot[] }): PictureFiles[] {
  return views.map(({ image, depth }) => ({
    colour: join(folder, image.file),
    depth: depth && join(folder, depth.file),
    metresPerUnit: depth?.metresPerUnit,
  }));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const readText = async (path: string, limit?: number): Promise<string> =>
  existsSync(path) ? (await readInput(path, limit)).toString().replace(/^\uFEFF/, '') : '';

function refuseNewer(folder: string, stored: unknown): void {
  const { version } = (stored ?? {}) as { version?: unknown };
  if (typeof version !== 'number' || version <= SESSION_VERSION) return;
  throw new InputError(`${folder} was saved by a newer Boresight.`, 'Update Boresight. The session is untouched.');
}

/** The journal's first line repeats the manifest, so that either can stand in for the other. */
function recoverManifest(folder: string, copies: unknown[], problems: string[]): Manifest {
  for (const copy of copies) refuseNewer(folder, copy);
  const [first, second] = copies.map((copy) => manifestSchema.safeParse(copy).data);
  if (!first) problems.push(`${FILES.manifest} is missing or damaged; the journal's copy of it was used.`);
  const manifest = first ?? second;
  if (manifest) return manifest;
  throw new InputError(
    `${join(folder, FILES.manifest)} is damaged, and the journal holds no copy of it.`,
    'Restore the session from a backup. Its images are untouched.',
  );
}

function readEntries(lines: string[], problems: string[]): JournalEntry[] {
  // What follows the last line end was being written when the program stopped: nobody had counted it.
  return lines.slice(0, -1).flatMap((line, index) => {
    if (index === 0 || !line.trim()) return [];
    const entry = journalEntrySchema.safeParse(parseJson(line)).data;
    if (!entry) problems.push(`Line ${index + 1} of ${FILES.journal} is damaged.`);
    return entry ? [entry] : [];
  });
}

/** A later line for the same index replaces an earlier one. */
function remainingViews(entries: JournalEntry[]): StoredView[] {
  let views: StoredView[] = [];
  for (const entry of entries) {
    if ('view' in entry) views.push(entry.view);
    else if ('removed' in entry) views = withoutView(views, entry.removed);
  }
  return views;
}

export const withoutView = (views: readonly StoredView[], removed: number): StoredView[] =>
  views.flatMap((view) =>
    view.index === removed ? [] : { ...view, index: view.index - Number(view.index > removed) },
  );

function placeViews(found: StoredView[], expected: number, problems: string[]): StoredView[] {
  const byIndex = new Map(found.filter(({ index }) => index < LIMITS.views).map((view) => [view.index, view]));
  const count = Math.max(0, ...[...byIndex.keys()].map((index) => index + 1));
  if (count < expected) problems.push(`The journal holds ${count} of the ${expected} views that were solved.`);
  return Array.from({ length: count }, (_, index) => {
    const view = byIndex.get(index);
    if (view) return view;
    problems.push(`View ${index} is missing from the journal.`);
    const { baseFromFlange, image } = found[0];
    return {
      index,
      baseFromFlange,
      image: { ...image, file: '' },
      detection: { points: [], markers: [], warnings: [] },
    };
  });
}

async function missingImages(folder: string, views: StoredView[]): Promise<string[]> {
  const list = async (part: string): Promise<string[]> =>
    (await readdir(join(folder, part)).catch(() => [])).map((name) => `${part}/${name}`);
  const files = views
    .flatMap((view) => [view, ...(view.others ?? [])])
    .flatMap(({ image, depth }) => [image.file, depth?.file ?? ''].filter(Boolean));
  const present = new Set((await Promise.all([...new Set(files.map(posix.dirname))].map(list))).flat());
  const missing = files.filter((file) => !present.has(file));
  if (missing.length === 0) return [];
  const more = missing.length > 3 ? ` and ${missing.length - 3} more` : '';
  return [`Missing: ${missing.slice(0, 3).join(', ')}${more}. The points found in them are kept, so it still solves.`];
}

async function readBaseline(folder: string, problems: string[]): Promise<Baseline | undefined> {
  const text = await readText(join(folder, FILES.baseline));
  const baseline = baselineSchema.safeParse(parseJson(text)).data;
  if (text && !baseline) problems.push(`${FILES.baseline} is damaged. Import the baseline again.`);
  return baseline;
}

function unfinishedFindings(folder: string, { source, origin, waypoints }: Manifest, views: number): Finding[] {
  const after = `after ${views} ${views === 1 ? 'view' : 'views'}`;
  if (source !== 'live' && source !== 'simulated') {
    const message = `The import was cut short${views ? ` ${after}` : ''}, so this session holds only part of the recording.`;
    return [{ code: 'import-cut-short', severity: 'fail', message, remedy: `Import ${origin ?? 'the files'} again.` }];
  }
  // A run solves its views before it marks its end.
  if (isClaimed(folder)) return [];
  const message = `The run was interrupted ${after}${waypoints?.length ? ` of ${waypoints.length} planned` : ''}. Only those were solved.`;
  return [{ code: 'run-interrupted', severity: 'info', message, remedy: 'Resume the run for a better result.' }];
}

function damageFindings(problems: readonly string[]): Finding[] {
  const lost = problems.filter((problem) => !problem.startsWith(FILES.manifest));
  if (lost.length === 0) return [];
  const message = `The session is damaged, and only what is left of it was solved. ${lost.slice(0, 3).join(' ')}`;
  return [{ code: 'session-damaged', severity: 'warn', message, remedy: 'Copy it again from where it came.' }];
}

/** The writer of a journal may give its entries, which spares reading them back. */
export async function openSession(path: string, written?: JournalEntry[]): Promise<Session> {
  const folder = resolve(path);
  await onDisk('read', path, () => stat(folder));
  if (!isSession(folder)) {
    throw new InputError(`${path} is not a session.`, `Name a folder that holds ${FILES.manifest}.`);
  }
  const problems: string[] = [];
  const lines = (await readText(join(folder, FILES.journal), LIMITS.journalBytes)).split('\n');
  const copies = [await readText(join(folder, FILES.manifest)), lines[0]].map(parseJson);
  const labelProblems: string[] = [];
  const { name, manifest } = await labelled(folder, recoverManifest(folder, copies, problems), labelProblems);
  if (lines.length === 1) problems.push(`${FILES.journal} is missing or empty.`);
  const entries = written ?? readEntries(lines, problems);
  const { results, problems: resultProblems } = await readResults(folder);
  const solved = ['pose-pairs', 'points'].includes(manifest.source)
    ? 0
    : (results.at(-1)?.calibration.views.total ?? 0);
  const views = placeViews(remainingViews(entries), solved, problems);
  const finished = entries.some((entry) => 'finished' in entry);
  const unfinished = finished ? [] : unfinishedFindings(folder, manifest, views.length);
  return {
    id: basename(folder),
    name,
    folder,
    manifest,
    views,
    pairs: entries.find((entry) => 'pairs' in entry)?.pairs,
    points: entries.find((entry) => 'points' in entry)?.points,
    findings: [
      ...entries.flatMap((entry) => ('findings' in entry ? entry.findings : [])),
      ...unfinished,
      ...damageFindings(problems),
    ],
    results,
    finished,
    notes: await readText(join(folder, FILES.notes)),
    baseline: await readBaseline(folder, problems),
    problems: [
      ...unfinished.flatMap(({ severity, message }) => (severity === 'fail' ? message : [])),
      ...problems,
      ...resultProblems,
      ...labelProblems,
      ...(await missingImages(folder, views)),
    ],
  };
}

/** The numbered result, or the latest. */
export function resultOf(session: Session, number?: number): StoredResult {
  const { results, id } = session;
  const result = number === undefined ? results.at(-1) : results.find((each) => each.number === number);
  if (result) return result;
  if (results.length === 0) {
    throw new InputError(`Session ${id} has no result yet.`, 'Solve it first: boresight calibrate SESSION.');
  }
  const numbers = results.map((each) => each.number).join(', ');
  throw new InputError(`Session ${id} has no result ${number}.`, `Choose one of: ${numbers}.`);
}

export async function readViewImage({ folder, views, id }: Session, index: number): Promise<Uint8Array> {
  const file = views[index]?.image.file;
  if (!file) throw new InputError(`Session ${id} has no image for view ${index}.`, 'Choose another view.');
  return readInput(join(folder, file), LIMITS.imageFileBytes);
}
