/** The manual's page of benchmarks: the figures that someone would choose a tool by, and every goal that is missed. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '@test/support/needs';
import { resultsFolder, type Figure, type Recorded } from './benchmark';
import recordings from './recordings.json';

/** In the page's order: each topic, and which of its figures are shown. */
const SHOWN: Record<string, RegExp> = {
  recordings: /^(Ratio|The same, (where|for))|: ratio$/,
  'real-arm': /^True over stated.*no joint|^Pick error.*worn/,
  demo: /^ChArUco.*(position|angle)$/,
  'hands-free': /median (position|views|robot)|collided/,
  diagnosis: /^(Staged|Clean|False|Faults)/,
  'several-cameras': /./,
  points: /./,
  'drift-watch': /^False|^Camera.*flagged/,
  'survey-real': /^MRCLAM: RMS/,
  'board-speed': /over/,
};

const OTHER_DATA =
  'Other tests use the UTIAS MRCLAM data (Keith Leung, 2009), Microsoft 7-Scenes, the pose streams of ' +
  'ethz-asl/hand_eye_calibration (BSD), and sample files of OpenCV and librealsense (Apache-2.0).';

export const readRecord = (topic: string) =>
  JSON.parse(readFileSync(join(resultsFolder, `${topic}.json`), 'utf8')) as Recorded;

const isMissed = ({ value, atLeast, atMost }: Figure) =>
  (atLeast ?? atMost) !== undefined &&
  !(typeof value === 'number' && value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity));

function goal(figure: Figure) {
  const { atLeast, atMost } = figure;
  if (atLeast === undefined && atMost === undefined) return '';
  const bounds =
    atLeast === undefined ? `≤ ${atMost}` : atMost === undefined ? `≥ ${atLeast}` : `${atLeast} to ${atMost}`;
  return isMissed(figure) ? `${bounds}: **missed**` : bounds;
}

export function table(figures: Figure[]) {
  const rows = figures.map((figure) => {
    const { name, value, unit = '' } = figure;
    const shown = typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(3) : (value ?? 'none');
    return `| ${name} | ${shown} ${unit} | ${goal(figure)} |`;
  });
  return ['| Figure | Measured | Goal |', '| --- | --- | --- |', ...rows].join('\n');
}

export async function writePage() {
  const topics = readdirSync(resultsFolder).flatMap((file) => (file.endsWith('.json') ? basename(file, '.json') : []));
  const shown = Object.entries(SHOWN)
    .filter(([topic]) => topics.includes(topic))
    .flatMap(([topic, names]) => {
      const { title, method, figures, remarks = '' } = readRecord(topic);
      const chosen = figures.filter((figure) => names.test(figure.name) || isMissed(figure));
      return [`## ${title}`, `${method} (\`${topic}\`)`, table(chosen), remarks];
    });
  const missed = topics
    .filter((topic) => !(topic in SHOWN))
    .flatMap((topic) =>
      readRecord(topic)
        .figures.filter(isMissed)
        .map((figure) => ({ ...figure, name: `${figure.name} (\`${topic}\`)` })),
    );
  const sources = recordings.map(
    ({ name, source, credit }) => `- ${name}: [${source}](https://github.com/${source})${credit ? ` (${credit})` : ''}`,
  );
  const paragraphs = [
    '# Benchmarks',
    'No figure comes from Boresight driving a real robot or camera. `npm run bench` measures them all and rewrites this ' +
      'page; `npm run bench -- TOPIC` measures one topic, by its name in brackets. The page holds the main figures and ' +
      'every missed goal. The rest, with their methods and plots, are in `test/bench/results`, and ' +
      '`npm run bench -- --show` prints them.',
    `Measured on: ${[...new Set(topics.map((topic) => readRecord(topic).machine))].join('; ')}.`,
    ...shown,
    ...(missed.length ? ['## Other goals that are missed', table(missed)] : []),
    '## The recordings, and scoring them yourself',
    'Other people recorded these on real robots. Most have no licence to pass on, so they are not in the repository. ' +
      'Fetch each from its source, and lay it out under the name given here as `images/`, `poses.csv` ' +
      '(`x,y,z,qx,qy,qz,qw`, in metres) and `intrinsics.yaml` (a ROS camera_info). Three sources give no lens values ' +
      '(kuka, ur3e and precise-arm), so OpenCV fitted them to all the images. Run `.ci/install-peers`, set ' +
      '`BORESIGHT_DATA` to the folder, and run `npm run bench -- recordings`. The scorer is `test/bench/score.py`.',
    sources.join('\n'),
    OTHER_DATA,
  ];
  const filepath = join(root, 'docs/benchmarks.md');
  writeFileSync(filepath, await format(paragraphs.join('\n\n'), { ...(await resolveConfig(filepath)), filepath }));
}
