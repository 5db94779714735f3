import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { median } from '@shared/geometry/statistics';
import { alias, kernels } from '../../electron.vite.config';
import { bin, scratchFolder } from '../support/cli';
import { BOARDS, photograph } from '../support/drawn-boards';
import { dataPath, python, root } from '../support/needs';
import { cpuSeconds, seeds, type Benchmark } from './benchmark';

const native = (...args: string[]) =>
  Number(execFileSync(python, [join(root, 'test/peers/opencv-speed.py'), ...args], { encoding: 'utf8' }));

/** Of a whole process with all its threads. */
function processSeconds(...args: string[]) {
  const report = `process.on('exit', () => { const { user, system } = process.cpuUsage(); console.log((user + system) / 1e6); })`;
  const hook = `data:text/javascript,import { isMainThread } from 'node:worker_threads'; if (isMainThread) ${report}`;
  const env = { ...process.env, BORESIGHT_HOME: scratchFolder() };
  const printed = execFileSync(process.execPath, ['--import', hook, bin, ...args], {
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  return Number(printed.trim().split('\n').at(-1));
}

/** Bundled as the product is. The loader that runs this file wraps every function, which doubles the time. */
async function bundledDetector(): Promise<typeof import('@main/vision/detector')> {
  const outDir = join(root, '.cache/bench-detector');
  const ssr = join(root, 'src-main/vision/detector.ts');
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [kernels],
    resolve: { alias },
    build: { ssr, outDir },
  });
  return import(pathToFileURL(join(outDir, 'detector.js')).href);
}

async function frameTimes() {
  const { createDetector } = await bundledDetector();
  const shot = { target: BOARDS.ChArUco, seed: 1, width: 1280, height: 720, step: 70, colour: true };
  const photos = photograph(seeds(8).map((k) => ({ ...shot, roll: 10 + 0.3 * k, shift: [4 * k, 2 * k] })));
  const frames = [...photos, ...photos.toReversed()].map(({ image }) => ({ colour: image }));
  const detector = await createDetector(BOARDS.ChArUco);
  const bestOfFive = async (method: 'track' | 'detect') => {
    const passes = [];
    while (passes.length < 5) {
      const seconds = await cpuSeconds(async () => {
        for (const frame of frames) {
          if ((await detector[method](frame)).points.length !== 48) throw new Error('Corners were missed.');
        }
      });
      passes.push(seconds / frames.length);
    }
    return Math.min(...passes);
  };
  const rounds = [];
  while (rounds.length < 5) {
    const opencv = native('charuco', ...photos.map(({ file }) => file));
    rounds.push({ opencv, tracked: await bestOfFive('track'), cold: await bestOfFive('detect') });
  }
  return rounds;
}

function timed(processorSeconds: () => number) {
  const start = performance.now();
  return { processor: processorSeconds(), clock: (performance.now() - start) / 1000 };
}

function calibrateTimes() {
  const folder = dataPath('kuka-chessboard');
  const flags = () => ['--target', 'chessboard:24x17:15mm', '--out', join(scratchFolder(), 'session')];
  return seeds(3).map(() => ({
    opencv: timed(() => native('calibrate', folder, '24', '17', '0.015')),
    ours: timed(() => processSeconds('calibrate', folder, ...flags())),
  }));
}

export default {
  title: 'Finding a board, beside native OpenCV',
  section: 'Speed',
  method:
    'Processor time unless stated, taken in turns with single-threaded native OpenCV in Python; medians of the rounds. The frames are drawn: ' +
    'the default ChArUco board at 1280×720 in colour, moving 4 to 6 px a frame. Our time includes the covariances and the image ' +
    'warnings, which tracking judges every fifth frame. ' +
    '`calibrate` is the whole process on the 28 real images of kuka-chessboard, with its ' +
    'session written; the OpenCV script reads the images, finds and refines the corners, and fits the lens and the hand-eye pose.',
  async run() {
    const frames = await frameTimes();
    const runs = calibrateTimes();
    return {
      figures: [
        { name: 'OpenCV, one frame', value: 1000 * median(frames.map(({ opencv }) => opencv)), unit: 'ms' },
        {
          name: 'Tracked frame over OpenCV',
          value: median(frames.map((round) => round.tracked / round.opencv)),
          atMost: 0.3,
        },
        { name: 'Cold search over OpenCV', value: median(frames.map((round) => round.cold / round.opencv)), atMost: 2 },
        {
          name: 'OpenCV script, kuka-chessboard',
          value: median(runs.map(({ opencv }) => opencv.processor)),
          unit: 's',
        },
        {
          name: '`calibrate` over the OpenCV script, by the clock, on every core',
          value: median(runs.map((run) => run.ours.clock / run.opencv.clock)),
          atMost: 2,
        },
        {
          name: 'The same in processor time, all threads added up',
          value: median(runs.map((run) => run.ours.processor / run.opencv.processor)),
          atMost: 2,
        },
      ],
      remarks:
        'Over a quarter of a tracked frame goes to turning colour into grey. ' +
        'Of `calibrate`, about a third is reading and searching the images, a fifth the solver and the diagnosis, a sixth starting up ' +
        'and saving the session, and the rest compiling and collecting garbage in the background.',
    };
  },
} satisfies Benchmark;
