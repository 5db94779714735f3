import { availableParallelism } from 'node:os';
import type { Picture } from '@shared/camera/image';
import type { ImageSize, Intrinsics } from '@shared/camera/intrinsics';
import type { Detection } from '@shared/targets/detection';
import type { ColourClass, Target } from '@shared/targets/target';
import type { Job } from '@main/platform/progress';
import { Thread } from '@main/platform/thread';
import type { Box } from '@main/vision/colour/learn';
import { agreedChessboard, confirmedTarget, rankedGuesses, showWhole } from '@main/vision/consensus';
import { FeatureSeries, type Series, type SeriesOptions } from './series';
import { SharedPicture } from './shared-picture';
import type { PictureFiles, VisionService } from './vision-service';

type VisionThread = Thread<VisionService>;

const MOST_THREADS = 8;
/** A thread takes about twice as long to reach full speed as to start. It is started only for twice as much work again. */
const WORK_FOR_A_START = 4;
const LEAST_START_MS = 100;
/** The first few are slow, and say little about the rest. */
const FILES_TO_JUDGE_BY = 2;
const IMAGES_TO_RECOGNISE = 7;

/** A camera's frame may carry more, which need not be copied to a thread. */
const pixelsOf = ({ colour, depth }: Picture): Picture => ({ colour, depth });

/** Finds targets off the main thread. Threads start on first use. */
export class VisionPool {
  private readonly threads: VisionThread[];
  /** Remembers the last live frame, and never waits behind a folder. */
  private readonly live: VisionThread = new Thread('vision-worker');
  private readonly liveFrame = new SharedPicture();
  /** How many of the threads have been given files. */
  private warm = 1;
  /** How long the very first file took, for which a thread had to start. */
  private firstFileMs?: number;

  constructor(size = Math.min(MOST_THREADS, availableParallelism())) {
    this.threads = Array.from({ length: size }, () => new Thread('vision-worker'));
  }

  /** For files that are about to be searched. */
  warmUp(): void {
    this.threads[0].warmUp();
  }

  detect(picture: Picture, target: Target, intrinsics?: Intrinsics): Promise<Detection> {
    return this.idlest.call('detect', [pixelsOf(picture), target, intrinsics]);
  }

  /** For the frames of a live view, in order. */
  track(picture: Picture, target: Target, intrinsics?: Intrinsics): Promise<Detection> {
    return this.liveFrame.lend(picture, (shared) => this.live.call('track', [shared, target, intrinsics]));
  }

  /** For views whose points must have the same ids in all of them. Close it afterwards. */
  series(target: Target, options: SeriesOptions): Series {
    if (target.kind === 'natural') return new FeatureSeries(options);
    return { detect: (picture) => this.detect(picture, target, options.intrinsics), close: () => Promise.resolve() };
  }

  /** As `detectFiles`, for the images of one recording. */
  async detectSeries(
    files: readonly PictureFiles[],
    target: Target,
    options: SeriesOptions,
    job: Job,
  ): Promise<(Detection & ImageSize)[]> {
    if (target.kind !== 'natural') return this.detectFiles(files, target, options.intrinsics, job);
    const series = new FeatureSeries(options);
    const detections: (Detection & ImageSize)[] = [];
    try {
      for (const file of files) {
        job.signal.throwIfAborted();
        const done = detections.push(await series.detectFile(file));
        job.report({ stage: 'Following features', done, total: files.length });
      }
      return detections;
    } finally {
      await series.close();
    }
  }

  /** One detection for each image, in order. */
  detectFiles(
    files: readonly PictureFiles[],
    target: Target,
    intrinsics: Intrinsics | undefined,
    job: Job,
  ): Promise<(Detection & ImageSize)[]> {
    let done = 0;
    return this.spread(files, async (thread, file) => {
      job.signal.throwIfAborted();
      const detection = await thread.call('detectFile', [file, target, intrinsics]);
      job.report({ stage: 'Finding the target', done: ++done, total: files.length });
      return detection;
    });
  }

  /** The target's lengths are placeholders. */
  recognise({ colour }: Picture): Promise<Target | undefined> {
    return this.idlest.call('recognise', [{ colour }]);
  }

  /** Guessed from a few images spread over the recording, and then looked for in all of those. */
  async recogniseFiles(files: readonly PictureFiles[]): Promise<Target | undefined> {
    const sample = files.filter((_, index) => index % Math.ceil(files.length / IMAGES_TO_RECOGNISE) === 0);
    const recognise = (some: readonly PictureFiles[]): Promise<(Target | undefined)[]> =>
      this.spread(some, (thread, file) => thread.call('recogniseFile', [file]));
    const look = (target: Target, some: readonly PictureFiles[]): Promise<Detection[]> =>
      this.spread(some, (thread, { colour, orientation }) =>
        thread.call('detectFile', [{ colour, orientation }, target, undefined]),
      );
    const seen = await recognise(sample.slice(0, 2));
    const rest = sample.slice(2);
    const agreed = agreedChessboard(seen);
    if (agreed && showWhole(agreed, await look(agreed, rest))) return agreed;
    seen.push(...(await recognise(rest)));
    const tried: { target: Target; detections: Detection[] }[] = [];
    for (const target of rankedGuesses(seen.filter((each) => each !== undefined))) {
      tried.push({ target, detections: await look(target, sample) });
    }
    return confirmedTarget(tried);
  }

  learnColour({ colour }: Picture, box: Box, name: string): Promise<ColourClass> {
    return this.idlest.call('learnColour', [colour, box, name]);
  }

  async close(): Promise<void> {
    await Promise.all([this.live, ...this.threads].map((thread) => thread.close()));
  }

  private get idlest(): VisionThread {
    return this.threads.reduce((best, thread) => (thread.load < best.load ? thread : best));
  }

  /** Each thread reads and holds one image at a time, so memory does not grow with the folder. */
  private async spread<Result>(
    files: readonly PictureFiles[],
    work: (thread: VisionThread, file: PictureFiles) => Promise<Result>,
  ): Promise<Result[]> {
    const results: Result[] = [];
    const failures = new Map<number, unknown>();
    let next = 0;
    let quickestMs = Infinity;
    const drains: Promise<void>[] = [];
    const drain = async (thread: VisionThread): Promise<void> => {
      while (next < files.length && failures.size === 0) {
        const [index, start] = [next++, performance.now()];
        try {
          results[index] = await work(thread, files[index]);
        } catch (error) {
          failures.set(index, error);
        }
        const ms = performance.now() - start;
        this.firstFileMs ??= ms;
        quickestMs = Math.min(quickestMs, ms);
        const startMs = Math.max(LEAST_START_MS, this.firstFileMs - quickestMs);
        if (index >= FILES_TO_JUDGE_BY)
          useThreads(Math.floor(((files.length - next) * quickestMs) / (WORK_FOR_A_START * startMs)));
      }
    };
    const useThreads = (count: number): void => {
      for (const thread of this.threads.slice(drains.length, count)) drains.push(drain(thread));
      this.warm = Math.max(this.warm, drains.length);
    };
    useThreads(this.warm);
    // The list grows meanwhile.
    for (const drained of drains) await drained;
    // The first bad file is the one named, whichever thread was quicker.
    if (failures.size > 0) throw failures.get(Math.min(...failures.keys()));
    return results;
  }
}
