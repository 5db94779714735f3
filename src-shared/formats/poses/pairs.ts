/** Robot poses and camera poses from files, paired and read. */
import type { Finding } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import type { Setup } from '@shared/robot/setup';
import { baseName } from '@shared/formats/input/text';
import type { FrameNames, StoredPairs } from '@shared/formats/session';
import { renameFrames } from '@shared/geometry/pose';
import { thinned } from '@shared/lists';
import { choose, MOST_SIGHTINGS, tellingViews, turns, type Candidate } from './choose';
import { formatId, parsePoseFormat, type PoseFormat } from './format';
import { directed, framesOfSeries, toolFindings } from './frame-names';
import { jointAnglesError } from './joint-angles';
import { describeReading, posesOf, readingFindings, readingsOf, type Reading } from './readings';
import { merelyCount, nameOfSeries, preferred, roleOf, unusedLists, type Series } from './series';
import { isOfFewAxes } from './spellings';

export interface PairOptions {
  /** The robot's, or `ROBOT/CAMERA`. */
  readonly poseFormat?: string;
  readonly setup: Setup;
}

interface Arrangement {
  readonly robot: Series[];
  readonly camera: Series[];
  readonly remark?: string;
}

function keep(series: Series, wanted: (index: number) => boolean): Series {
  return { ...series, samples: series.samples.filter((_, k) => wanted(k)) };
}

/** One list may hold the robot's poses and then the camera's, or each in turn. */
function splitList(series: Series): Arrangement[] {
  const half = series.samples.length / 2;
  if (half % 1 || half < 2 || roleOf({ ...series, source: '' })) {
    throw new InputError(
      `${series.source} holds one list of ${series.samples.length} poses, and both the robot's and the camera's are needed.`,
      "Give two files, the robot's first. If a pointer stood on one spot in these poses, calibrate its TCP instead.",
    );
  }
  const split = (remark: string, isRobot: (index: number) => boolean): Arrangement => ({
    remark,
    robot: [keep(series, isRobot)],
    camera: [keep(series, (k) => !isRobot(k))],
  });
  const isCameraFirst = roleOf({ ...series, source: '', words: series.heading }) === 'camera';
  return [
    isCameraFirst
      ? split("the camera's poses first", (k) => k >= half)
      : split("the robot's poses first", (k) => k < half),
    split('robot and camera in turn', (k) => k % 2 === 0),
  ];
}

/** Swapped files would fit just as well, and give the target's pose for the camera's. */
export function checkOrder(first: readonly Series[], second: readonly Series[]): void {
  if (!first.every((each) => roleOf(each) === 'camera') || !second.every((each) => roleOf(each) === 'robot')) return;
  throw new InputError(
    `By their names, ${first[0].source} holds the camera's poses and ${second[0].source} the robot's.`,
    "Give the robot's file first. If the names mislead, rename the files.",
  );
}

function arrange([first, second]: readonly Series[][]): Arrangement[] {
  const without = (series: Series[], role: string): Series[] => {
    const others = series.filter((each) => roleOf({ ...each, source: '' }) !== role);
    return preferred(others.length ? others : series);
  };
  if (second) checkOrder(first, second);
  if (second) return [{ robot: without(first, 'camera'), camera: without(second, 'robot') }];
  const lists = first.filter(({ samples }) => samples.length > 1);
  if (lists.length < 2) return splitList(lists[0] ?? first[0]);
  const withRole = (role?: string): Series[] => lists.filter((each) => roleOf(each) === role);
  const [robot, camera, unknown] = [withRole('robot'), withRole('camera'), withRole(undefined)];
  if (robot.length && camera.length + unknown.length) {
    return [{ robot: preferred(robot), camera: preferred(camera.length ? camera : unknown) }];
  }
  if (camera.length && unknown.length) return [{ robot: preferred(unknown), camera: preferred(camera) }];
  return [{ robot: [lists[0]], camera: [lists[1]] }];
}

function valuesOf({ samples }: Series, key: 'id' | 'time'): number[] | undefined {
  const values = samples.flatMap((sample) => sample[key] ?? []);
  return values.length === samples.length && (key === 'time' || new Set(values).size === values.length)
    ? values
    : undefined;
}

/** More poses than anybody takes one by one. */
const STREAM_LENGTH = 100;

/** Two recordings that each ran on their own clock. */
function streamTimes(robot: Series, camera: Series): StoredPairs['times'] {
  const [a, b] = [valuesOf(robot, 'time'), valuesOf(camera, 'time')];
  if (!a || !b || Math.max(a.length, b.length) < STREAM_LENGTH) return undefined;
  return a.length === b.length && a.every((time, k) => time === b[k]) ? undefined : { robot: a, camera: b };
}

/** Places in the two series that belong together. Streams are matched roughly, only to choose a reading. */
export function matches(robot: Series, camera: Series): [number, number][] {
  const times = streamTimes(robot, camera);
  if (times) {
    const shareAClock = times.camera[0] < times.robot.at(-1)! && times.robot[0] < times.camera.at(-1)!;
    const shift = shareAClock ? 0 : times.robot[0] - times.camera[0];
    const later = (k: number): number => times.robot.findIndex((time) => time >= times.camera[k] + shift);
    const found = thinned([...times.camera.keys()], 2 * MOST_SIGHTINGS).map((k): [number, number] => [later(k), k]);
    return found.filter(([k]) => k > 0);
  }
  const [a, b] = [valuesOf(robot, 'id'), valuesOf(camera, 'id')];
  const sameCount = robot.samples.length === camera.samples.length;
  if (a && b && !(merelyCount(a) && merelyCount(b))) {
    const places = new Map(b.map((id, k) => [id, k]));
    const shared = a.flatMap((id, k): [number, number][] => (places.has(id) ? [[k, places.get(id)!]] : []));
    const isRenumbered =
      sameCount &&
      shared.length < a.length &&
      (merelyCount(a) || merelyCount(b) || a.every((id, k) => id - b[k] === a[0] - b[0]));
    if (!isRenumbered && shared.length > Math.min(a.length, b.length) / 2) return shared;
  }
  if (sameCount) return robot.samples.map((_, k) => [k, k]);
  throw new InputError(
    `${robot.source} holds ${robot.samples.length} robot poses, but ${camera.source} holds ${camera.samples.length} camera poses.`,
    'Give one of each for every view, in the same order, or number them in a column called index.',
  );
}

interface Pairing {
  readonly robot: Reading;
  readonly camera: Reading;
  readonly places: [number, number][];
  readonly remark?: string;
}

function candidateOf(pairing: Pairing): Candidate<Pairing> {
  const { robot, camera, places, remark } = pairing;
  const ids = `${formatId(robot.format)}/${formatId(camera.format)}`;
  return {
    choice: pairing,
    label: `${ids} (robot: ${describeReading(robot)}; camera: ${describeReading(camera)}${remark ? `; ${remark}` : ''})`,
    sightings: tellingViews(places, ([a]) => robot.poseAt(a)).map(([a, b]) => ({
      robot: robot.poseAt(a),
      camera: [camera.poseAt(b)],
    })),
  };
}

function pairings({ robot, camera, remark }: Arrangement, stated: Partial<PoseFormat>[]): Pairing[] {
  // Two halves of one list are written alike.
  if (isOfFewAxes(camera[0].spellings[0])) {
    throw new InputError(
      `${camera[0].source} holds no whole rotations, and the target's poses need them.`,
      "Give the robot's file first, and then the target's poses as the camera saw them, or its points as x, y, z.",
    );
  }
  const cameraStated = stated[1] ?? (remark ? stated[0] : {});
  const places = matches(robot[0], camera[0]);
  const isStream = streamTimes(robot[0], camera[0]) !== undefined;
  const cameraReadings = readingsOf(
    camera.map((each) => directed(each, 'camera', isStream)),
    cameraStated,
  );
  return readingsOf(
    robot.map((each) => directed(each, 'robot')),
    stated[0],
  )
    .flatMap((reading) => cameraReadings.map((other) => ({ robot: reading, camera: other, places, remark })))
    .filter((each) => !remark || describeReading(each.robot) === describeReading(each.camera));
}

function pairingFindings(
  { robot, camera, places, remark }: Pairing,
  why: string,
  inputs: readonly Series[][],
): Finding[] {
  const findings = [...readingFindings(robot, why), ...(remark ? [] : readingFindings(camera, why))];
  const note = (message: string, remedy: string): number =>
    findings.push({ code: 'pose-order', severity: 'info', message, remedy });
  const both = [robot.series, camera.series];
  if (remark) note(`${baseName(robot.series.source)} was read with ${remark}.`, 'If that is wrong, give two files.');
  else if (inputs.length === 1 && roleOf(robot.series) === roleOf(camera.series)) {
    const [first, second] = both.map((each) => nameOfSeries(each, inputs[0]));
    note(
      `The names do not say whose poses are whose. By their order, ${first} was taken as the robot's, and ${second} as the camera's.`,
      "Check that: exchanged, they fit just as well and give the target's pose. To be sure, give two files, the robot's first.",
    );
  }
  if (streamTimes(robot.series, camera.series)) return findings;
  const unmatched = robot.series.samples.length + camera.series.samples.length - 2 * places.length;
  const [a, b] = both.map((each) => valuesOf(each, 'id'));
  if (unmatched) note(`Poses were paired by their numbers; ${unmatched} had no partner.`, 'Nothing needs doing.');
  else if (
    !remark &&
    a &&
    b &&
    !merelyCount(a) &&
    !merelyCount(b) &&
    new Set(places.map(([i, k]) => a[i] - b[k])).size > 1
  ) {
    note(
      "The robot's and the camera's poses are numbered differently, so they were paired by their order.",
      'Check that none is missing.',
    );
  }
  return findings;
}

/** `inputs` holds the series of one file, or of the robot's file and the camera's. */
export function pairSeries(
  inputs: readonly Series[][],
  options: PairOptions,
): { pairs: StoredPairs; frameNames: FrameNames; findings: Finding[] } {
  const stated = (options.poseFormat ?? '').split('/').map(parsePoseFormat);
  const all = arrange(inputs).flatMap((arrangement) => pairings(arrangement, stated));
  const source = [...new Set([all[0].robot.series.source, all[0].camera.series.source])].join(' and ');
  const robotTurns = turns(posesOf(all[0].robot)) || all[0].remark !== undefined;
  const otherwise = (): InputError | undefined => {
    const seen = thinned(all[0].places, MOST_SIGHTINGS).map(([a, b]) => [a, [all[0].camera.poseAt(b)]] as const);
    return jointAnglesError(all[0].robot.series, seen, options.setup);
  };
  const { choice, why } = choose(source, all.map(candidateOf), {
    setup: options.setup,
    robotTurns,
    spelling: all[0].robot.format.spelling,
    otherwise,
  });
  const { robot, camera, places } = choice;
  const times = streamTimes(robot.series, camera.series);
  const robotPoses = times ? posesOf(robot) : places.map(([k]) => robot.poseAt(k));
  const cameraPoses = times ? posesOf(camera) : places.map(([, k]) => camera.poseAt(k));
  const findings = [
    ...pairingFindings(choice, why, inputs),
    ...unusedLists(inputs.flat(), [robot.series, camera.series]),
    ...toolFindings(robot.series, options.setup),
  ];
  return {
    pairs: {
      baseFromFlange: robotPoses.map((each) => renameFrames(each)),
      cameraFromTarget: cameraPoses.map((each) => renameFrames(each)),
      ...(times && { times }),
    },
    frameNames: framesOfSeries(robot.series, camera.series),
    // Two lists of one table share what is said of that table.
    findings: findings.filter(({ message }, k) => findings.findIndex((other) => other.message === message) === k),
  };
}
