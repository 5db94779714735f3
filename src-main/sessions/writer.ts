/** Adds to a session. Images reach the disk first and the journal's line last, so a line means a whole view. */
import { existsSync } from 'node:fs';
import { mkdir, open, readdir, rm, rmdir, truncate } from 'node:fs/promises';
import { basename, extname, join, resolve } from 'node:path';
import type { PointSet } from '@shared/calibration/points/point-set';
import type { Picture } from '@shared/camera/image';
import type { ImageSize } from '@shared/camera/intrinsics';
import type { Calibration } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import type { SolveOptions } from '@shared/calibration/problem';
import { imageSize, isPng } from '@shared/formats/image-header';
import { checkCount, LIMITS } from '@shared/formats/limits';
import {
  journalEntrySchema,
  manifestSchema,
  SESSION_FORMAT,
  SESSION_VERSION,
  type JournalEntry,
  type Manifest,
  type NewView,
  type SessionDetails,
  type StoredPairs,
  type StoredResult,
  type StoredShot,
  type StoredView,
} from '@shared/formats/session';
import { version } from '@shared/version';
import { ALL_KEPT, errorCode, isInside, onDisk, readInput, writeDurably } from '@main/platform/disk';
import { encodeDepthPng, encodePng } from '@main/platform/image-codec';
import { readImageFile, readPicture, type PictureFiles } from '@main/platform/picture-files';
import { claim, type Claim } from './claim';
import { FILES, isSession, numbered, sessionIdFor, toJson } from './layout';
import { writeResult } from './results';
import { openSession, withoutView, type CameraFinding } from './session';
import { refreshSummary } from './summary';

/** A size alone stands for a view of which this camera has no image. */
export type ImageSource = Picture | PictureFiles | { readonly colour?: undefined; readonly size: ImageSize };

/** What one of the other cameras took of a view. */
export interface NewShot extends Pick<StoredShot, 'detection' | 'lensChange'> {
  readonly source: ImageSource;
}

const isFiles = (source: Picture | PictureFiles): source is PictureFiles => typeof source.colour === 'string';

interface Encoded {
  readonly colour: Uint8Array;
  readonly extension: string;
  readonly depth?: { readonly bytes: Uint8Array; readonly metresPerUnit: number };
}

const encodeDepth = async ({ depth }: Picture): Promise<Encoded['depth']> =>
  depth && { bytes: await encodeDepthPng(depth), metresPerUnit: depth.metresPerUnit };

/** A session's images hold the very pixels that were measured. Files that already do are copied as they are. */
async function encode(source: Picture | PictureFiles): Promise<Encoded> {
  if (!isFiles(source)) {
    const [colour, depth] = await Promise.all([encodePng(source.colour), encodeDepth(source)]);
    return { colour, depth, extension: '.png' };
  }
  const { depth, metresPerUnit = 0.001, registration, orientation = 1, depthOrientation = 1 } = source;
  if (orientation !== 1 || !/\.(png|jpe?g|bmp)$/i.test(source.colour)) return encode(await readPicture(source));
  const copied = { colour: await readImageFile(source.colour), extension: extname(source.colour).toLowerCase() };
  if (!depth) return copied;
  const bytes = await readImageFile(depth);
  const isAsMeasured = isPng(bytes) && !registration && depthOrientation === 1;
  return { ...copied, depth: isAsMeasured ? { bytes, metresPerUnit } : await encodeDepth(await readPicture(source)) };
}

export class SessionWriter {
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly folder: string,
    readonly manifest: Manifest,
    private stored: StoredView[],
    private readonly held: Claim,
    /** The journal's entries. Absent if an earlier writer began it. */
    private readonly written?: JournalEntry[],
  ) {}

  get id(): string {
    return basename(this.folder);
  }

  /** Those that are safely on the disk. */
  get views(): readonly StoredView[] {
    return this.stored;
  }

  /** Resolves once the view would survive a power cut. Views are stored in the order of the calls. */
  addView(view: NewView, source: ImageSource, others: readonly NewShot[] = []): Promise<StoredView> {
    return this.inTurn(async () => {
      const index = this.stored.length;
      checkCount(this.folder, index + 1, 'views');
      // After a removal, a view's index is below the number of its files.
      const number = Math.max(index, ...this.stored.map(({ image }) => 1 + Number(/\d+/.exec(image.file) ?? -1)));
      const [own, ofOthers] = await Promise.all([
        this.writeImages(number, source),
        Promise.all(
          others.map(async ({ source, ...shot }, k) => ({
            ...shot,
            ...(await this.writeImages(number, source, `${FILES.cameras}/${k + 2}/`)),
          })),
        ),
      ]);
      const stored = { ...view, index, ...own, ...(others.length > 0 && { others: ofOthers }) };
      await this.append({ view: stored });
      this.stored.push(stored);
      return stored;
    });
  }

  correctPose(index: number, baseFromFlange: StoredView['baseFromFlange']): Promise<void> {
    return this.inTurn(async () => {
      const view = { ...this.stored[index], baseFromFlange };
      await this.append({ view });
      this.stored[index] = view;
    });
  }

  removeView(index: number): Promise<void> {
    return this.inTurn(async () => {
      await this.append({ removed: index });
      this.stored = withoutView(this.stored, index);
    });
  }

  addPairs(pairs: StoredPairs): Promise<void> {
    return this.inTurn(() => this.append({ pairs }));
  }

  addPoints(points: PointSet): Promise<void> {
    return this.inTurn(() => this.append({ points }));
  }

  /** Keeps what reading the input found, so that solving again can say it again. */
  async addFindings(findings: readonly CameraFinding[]): Promise<void> {
    if (findings.length) await this.inTurn(() => this.append({ findings: findings.map((each) => ({ ...each })) }));
  }

  addResult(calibration: Calibration, options: SolveOptions): Promise<StoredResult> {
    return this.inTurn(() => writeResult(this.folder, calibration, options));
  }

  /** Marks the recording as whole. Without this, it is listed as interrupted and can be resumed. */
  finish(): Promise<void> {
    return this.inTurn(() => this.append({ finished: new Date().toISOString() }));
  }

  /** Lets others write. Call it however the recording ends. */
  async close(): Promise<void> {
    await this.inTurn(() => this.held.release());
    await refreshSummary(this.folder, this.written);
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.queue.then(work);
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  private async writeImages(
    index: number,
    source: ImageSource,
    within = '',
  ): Promise<Pick<StoredView, 'image' | 'depth'>> {
    if (source.colour === undefined)
      return { image: { file: '', width: source.size.width, height: source.size.height } };
    const { colour, extension, depth } = await encode(source);
    const original = isFiles(source) ? basename(source.colour) : undefined;
    const file = `${within}images/${numbered(index)}${extension}`;
    const image = { file, ...imageSize(colour, original ?? file), original };
    await this.writeImage(file, colour);
    if (!depth) return { image };
    const depthFile = `${within}depth/${numbered(index)}.png`;
    await this.writeImage(depthFile, depth.bytes);
    return { image, depth: { file: depthFile, metresPerUnit: depth.metresPerUnit } };
  }

  private async writeImage(file: string, bytes: Uint8Array): Promise<void> {
    const path = join(this.folder, file);
    await onDisk('write', path, () => mkdir(join(path, '..'), { recursive: true }));
    await writeDurably(path, bytes);
  }

  private async append(entry: JournalEntry): Promise<void> {
    const line = `${JSON.stringify(journalEntrySchema.parse(entry))}\n`;
    const path = join(this.folder, FILES.journal);
    await this.held.renew();
    await onDisk('write', path, async () => {
      const journal = await open(path, 'a');
      const { size } = await journal.stat();
      try {
        await journal.appendFile(line);
        await journal.datasync();
      } catch (error) {
        await truncate(path, size);
        throw error;
      } finally {
        await journal.close();
      }
    });
    this.written?.push(entry);
  }
}

/** Refuses a folder that holds anything, or that lies in the input. Cheap, so call it before long work too. */
export async function checkNewSessionFolder(folder: string, input?: string): Promise<void> {
  if (input !== undefined && (await isInside(folder, input))) {
    throw new InputError(`${folder} lies in the input folder, which is never written to.`, 'Choose another --out.');
  }
  const names = await onDisk('write', folder, () =>
    readdir(folder).catch((error) => (errorCode(error) === 'ENOENT' ? [] : Promise.reject(error))),
  );
  if (names.length) throw notEmpty(folder);
}

const notEmpty = (folder: string): InputError =>
  new InputError(`${folder} is not empty, and nothing in it will be replaced.`, 'Name a new or an empty folder.');

export async function createSession(path: string, details: SessionDetails): Promise<SessionWriter> {
  const folder = resolve(path);
  const stamp = { format: SESSION_FORMAT, version: SESSION_VERSION, id: sessionIdFor(folder), software: version };
  const manifest = manifestSchema.parse({ ...details, ...stamp, created: new Date().toISOString() });
  await checkNewSessionFolder(path);
  await onDisk('write', path, () => mkdir(folder, { recursive: true }));
  return withClaim(folder, async (held) => {
    if (isSession(folder)) throw notEmpty(path);
    await writeDurably(join(folder, FILES.journal), `${JSON.stringify(manifest)}\n`);
    await writeDurably(join(folder, FILES.manifest), toJson(manifest)).catch(async (error) => {
      await rm(join(folder, FILES.journal), { force: true });
      throw error;
    });
    return new SessionWriter(folder, manifest, [], held, []);
  });
}

/**
 * Stores what was read from files, whole or not at all: part of it could later be taken for all of it. `solve` runs once
 * it is stored. If its result cannot be written, the import is undone too, so that the same command can be given again.
 */
export async function importSession(
  path: string,
  details: SessionDetails,
  fill: (session: SessionWriter) => Promise<void>,
  solve: (session: SessionWriter) => Promise<Pick<StoredResult, 'calibration' | 'options'>>,
): Promise<{ calibration: Calibration; folder: string }> {
  const existed = existsSync(path);
  const session = await createSession(path, details);
  let isSolving = false;
  try {
    await fill(session);
    await session.finish();
    isSolving = true;
    const { calibration, options } = await solve(session);
    isSolving = false;
    await session.addResult(calibration, options);
    await session.close();
    return { calibration, folder: session.folder };
  } catch (error) {
    await session.close();
    if (isSolving) throw error;
    for (const name of [
      'images',
      'depth',
      FILES.cameras,
      FILES.results,
      FILES.summary,
      FILES.journal,
      FILES.manifest,
    ]) {
      await rm(join(session.folder, name), { recursive: true, force: true }).catch(() => undefined);
    }
    if (!existed) await rmdir(session.folder).catch(() => undefined);
    if (!(error instanceof InputError)) throw error;
    const remedy = error.remedy.replace(` ${ALL_KEPT}`, '');
    throw new InputError(`${error.message} The import was undone, and your files are untouched.`, remedy, {
      cause: error,
    });
  }
}

/** Goes on with an interrupted recording. */
export async function resumeSession(path: string): Promise<SessionWriter> {
  const { folder } = await openSession(path);
  return withClaim(folder, async (held) => {
    const { manifest, views, finished } = await openSession(folder);
    if (finished) throw new InputError(`${path} is complete, and its recording never changes.`, 'Start a new session.');
    await dropUnfinishedLine(folder, manifest);
    return new SessionWriter(folder, manifest, [...views], held);
  });
}

async function dropUnfinishedLine(folder: string, manifest: Manifest): Promise<void> {
  const path = join(folder, FILES.journal);
  const whole = existsSync(path) ? (await readInput(path, LIMITS.journalBytes)).lastIndexOf('\n') + 1 : 0;
  if (whole) await onDisk('write', path, () => truncate(path, whole));
  else await writeDurably(path, `${JSON.stringify(manifest)}\n`);
}

async function withClaim(folder: string, start: (held: Claim) => Promise<SessionWriter>): Promise<SessionWriter> {
  const held = await claim(folder);
  return start(held).catch(async (error) => {
    await held.release();
    throw error;
  });
}

/** Adds a result to a session that nobody here is recording. Safe beside other processes. */
export async function addResult(
  folder: string,
  calibration: Calibration,
  options: SolveOptions,
): Promise<StoredResult> {
  const result = await writeResult(folder, calibration, options);
  await refreshSummary(folder);
  return result;
}
