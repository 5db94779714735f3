/** Files of points, told from pose pairs by their columns. */
import { stat } from 'node:fs/promises';
import { InputError } from '@shared/errors';
import {
  pointsInDocument,
  seenPointsIn,
  tipPosesIn,
  type PointOptions,
  type ReadPoints,
} from '@shared/formats/poses/points';
import { onDisk } from '@main/platform/disk';
import { openDocument, readSeries } from './input-files';

const COLUMNS = {
  touched:
    "Give two files of x, y, z, the robot's first, or one with the columns robot_x to robot_z and camera_x to camera_z.",
  ball: "Give two files: the robot's poses, and then the ball's centre as x, y, z.",
  plane: 'Give one table with the columns u, v, x, y and perhaps z.',
  tip: "Give one file of the robot's poses.",
};

async function pointsIn([first, second]: readonly string[], options: PointOptions): Promise<ReadPoints | undefined> {
  if (options.points === 'tip') return second ? undefined : tipPosesIn((await readSeries(first)).series, options);
  if (second) {
    const [robot, camera] = [await readSeries(first), await readSeries(second)];
    return seenPointsIn(robot.series, camera.series, options);
  }
  const isFolder = (await onDisk('read', first, () => stat(first))).isDirectory();
  return isFolder ? undefined : pointsInDocument(await openDocument(first), options);
}

/** Undefined if no kind of points was asked for, and the files hold none. */
export async function readPoints(paths: readonly string[], options: PointOptions): Promise<ReadPoints | undefined> {
  const read = await pointsIn(paths, options);
  if (!options.points || read?.points.kind === options.points) return read;
  throw new InputError(`No such points were found in ${paths.join(' and ')}.`, COLUMNS[options.points]);
}
