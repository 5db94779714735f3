/** Calibrates from files of pose pairs or of points, and keeps them and the result as a session. */
import { resolve } from 'node:path';
import type { Setup } from '@shared/robot/setup';
import type { PointKind } from '@shared/calibration/points/point-set';
import type { SolveOptions } from '@shared/calibration/problem';
import type { SessionDetails } from '@shared/formats/session';
import type { Job } from '@main/platform/progress';
import { newSessionFolder } from '@main/sessions/layout';
import { readPoints } from '@main/sessions/points';
import { readPairs } from '@main/sessions/pose-pairs';
import { checkNewSessionFolder, importSession, type SessionWriter } from '@main/sessions/writer';
import { checkExcluded, type Solved } from './solver';
import type { Workstation } from './workstation';

export interface PairsRequest {
  setup?: Setup;
  /** Found from the files' columns if absent. */
  points?: PointKind;
  poseFormat?: string;
  /** The session folder to write. A new one in the store if absent. */
  out?: string;
  solve?: SolveOptions;
}

/** One file with both kinds of pose, or the robot's and then the camera's. */
export async function solvePairs(
  station: Workstation,
  paths: readonly string[],
  request: PairsRequest,
  job: Job,
): Promise<Solved> {
  const { out = newSessionFolder(station.home), solve = {} } = request;
  for (const path of paths) await checkNewSessionFolder(out, path);
  const read = (await readPoints(paths, request)) ?? (await readPairs(paths, request));
  const { setup, findings } = read;
  const origin = paths.map((path) => resolve(path)).join(' and ');
  const details: SessionDetails =
    'points' in read
      ? { source: 'points', origin, setup }
      : { source: 'pose-pairs', origin, setup, frameNames: read.frameNames };
  job.report({ stage: 'Solving' });
  // Before anything is written, so that a mistyped fix leaves no session behind.
  const calibration = await station.solver.solve({ manifest: details, views: [], ...read }, solve, job.signal);
  checkExcluded(solve, calibration.views.total);
  const fill = async (writer: SessionWriter): Promise<void> => {
    await writer.addFindings(findings);
    await ('points' in read ? writer.addPoints(read.points) : writer.addPairs(read.pairs));
  };
  return importSession(out, details, fill, () => Promise.resolve({ calibration, options: solve })).finally(() =>
    station.sessionsChanged(),
  );
}
