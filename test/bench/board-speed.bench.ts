import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { mean, median } from '@shared/geometry/statistics';
import { alias, kernels } from '../../electron.vite.config';
import { bin, scratchFolder } from '../support/cli';
import { BOARDS, photograph } from '../support/drawn-boards';
import { dataPath, python, root } from '../support/needs';
import { cpuSeconds, seeds, type Benchmark } from './benchmark';
import recordings from './recordings.json';

const native = (...args: string[]) =>
  Number(execFileSync(python, [join(root, 'test/peers/opencv-speed.py'), ...args], { encoding: 'utf8' }));

/** Of a whole process with all its threads. It must say what is `expected`. */
function processSeconds(expected: RegExp, ...args: string[]) {
  const report = `process.on('exit', () => { const { user, system } = process.cpuUsage(); console.log((user + system) / 1e6); })`;
  const hook = `data:text/javascript,import { isMainThread } from 'node:worker_threads'; if (isMainThread) ${report}`;
  const env = { ...process.env, BORESIGHT_HOME: scratchFolder() };
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', hook, bin, ...args], { env, encoding: 'utf8' });
  if (!expected.test(stdout + stderr)) throw new Error(stdout + stderr);
  return Number(stdout.trim().split('\n').at(-1));
}

/** Bundled as the product is. The loader that runs this file wraps every function, which doubles the time. */
async function bundledDetector(): Promise<typeof import('@main/vision/detector')> {
  const outDir = join(root, 'test-results/bench-detector');
  const ssr = join(root, 'src-main/vision/detector.ts');
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [kernels],
    resolve: { alias },
    build: { ssr, outDir },
  });
  const detector = await import(pathToFileURL(join(outDir, 'detector.js')).href);
  rmSync(outDir, { recursive: true });
  return detector;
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

const BOARD_RECORDINGS = ['kuka-chessboard', 'ur5-d435-chessboard', 'ur5e-charuco'];
const recordingOf = (name: string) => recordings.find((each) => each.name === name)!;

function calibrateSeconds(name: string, folder = dataPath(name)) {
  const { target, setup } = recordingOf(name);
  const flags = ['--target', target, '--setup', setup, '--out', join(scratchFolder(), 'session'), '--json'];
  return processSeconds(/"verdict"/, 'calibrate', folder, ...flags);
}

const scriptSeconds = (name: string) => native('calibrate', dataPath(name), recordingOf(name).target);

function calibrateRatios(name: string) {
  const runs = seeds(3).map(() => ({
    opencv: timed(() => scriptSeconds(name)),
    ours: timed(() => calibrateSeconds(name)),
  }));
  return {
    name,
    processor: median(runs.map(({ ours, opencv }) => ours.processor / opencv.processor)),
    clock: median(runs.map(({ ours, opencv }) => ours.clock / opencv.clock)),
  };
}

/** A folder of the recording's first `count` views. If it has fewer, they are repeated. */
function viewsOf(name: string, count: number) {
  const folder = scratchFolder();
  const images = readdirSync(dataPath(name, 'images')).sort();
  const [heading, ...poses] = readFileSync(dataPath(name, 'poses.csv'), 'utf8').trim().split('\n');
  const views = Array.from({ length: count }, (_, view) => view % images.length);
  mkdirSync(join(folder, 'images'));
  views.forEach((k, view) =>
    copyFileSync(dataPath(name, 'images', images[k]), join(folder, 'images', view + extname(images[k]))),
  );
  copyFileSync(dataPath(name, 'intrinsics.yaml'), join(folder, 'intrinsics.yaml'));
  writeFileSync(join(folder, 'poses.csv'), [heading, ...views.map((k) => poses[k])].join('\n'));
  return folder;
}

const overScript = (seconds: number) => seconds / scriptSeconds('kuka-chessboard');
const geometricMean = (values: number[]) => Math.exp(mean(values.map(Math.log)));

export default {
  title: 'Finding a board, beside native OpenCV',
  section: 'Speed',
  method:
    'Processor time unless stated, taken in turns with single-threaded native OpenCV in Python; medians of the rounds. The frames are drawn: ' +
    'the default ChArUco board at 1280×720 in colour, moving 4 to 6 px a frame. Our time includes the covariances and the image ' +
    'warnings, which tracking judges every fifth frame. ' +
    '`calibrate` is the whole process on a real recording, all threads added up, with its ' +
    'session written; the OpenCV script reads the images, finds and refines the corners, and fits the lens and the hand-eye pose. ' +
    'The 315 views repeat the 8 of panda-d435-apriltag. They and the recognition are timed once, over the script on kuka-chessboard.',
  async run() {
    const frames = await frameTimes();
    const ratios = BOARD_RECORDINGS.map(calibrateRatios);
    const tag = 'panda-d435-apriltag';
    return {
      figures: [
        { name: 'OpenCV, one frame', value: 1000 * median(frames.map(({ opencv }) => opencv)), unit: 'ms' },
        {
          name: 'Tracked frame over OpenCV',
          value: median(frames.map((round) => round.tracked / round.opencv)),
          atMost: 0.2,
        },
        { name: 'Cold search over OpenCV', value: median(frames.map((round) => round.cold / round.opencv)), atMost: 1 },
        {
          name: '`calibrate` over the OpenCV script, geometric mean',
          value: geometricMean(ratios.map(({ processor }) => processor)),
          atMost: 1.2,
        },
        ...ratios.map(({ name, processor }) => ({ name: `The same, ${name}`, value: processor })),
        {
          name: 'The mean by the clock, on every core',
          value: geometricMean(ratios.map(({ clock }) => clock)),
          atMost: 1,
        },
        { name: 'One tag in 315 views, over the script', value: overScript(calibrateSeconds(tag, viewsOf(tag, 315))) },
        {
          name: 'Recognising the board in ten images of kuka-chessboard, over the script',
          value: overScript(processSeconds(/show chessboard:24x17/, 'calibrate', viewsOf('kuka-chessboard', 10))),
        },
      ],
    };
  },
} satisfies Benchmark;
