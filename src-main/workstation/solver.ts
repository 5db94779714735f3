import { withFindings } from '@shared/diagnosis/answers';
import type { Calibration } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import type { SolveOptions } from '@shared/calibration/problem';
import { solvedFrames } from '@shared/formats/poses/frame-names';
import { armOf, cameraNames, viewOf, type SessionDetails } from '@shared/formats/session';
import { Thread } from '@main/platform/thread';
import { unseenOrientation } from '@main/sessions/image-headers';
import type { Session } from '@main/sessions/session';
import type { EstimatorService, Recorded } from '@main/workers/estimator-service';
import { nominalArm } from '@shared/robot/ur/models';
import { withCameras } from '@shared/calibration/cameras/result';
import { recordingOfCamera } from '@main/sessions/cameras';

export type Solvable = Pick<Session, 'views' | 'pairs' | 'points' | 'findings'> & {
  readonly manifest: SessionDetails;
  readonly folder?: string;
};

/** A result, and the session folder that holds it. */
export interface Solved {
  calibration: Calibration;
  folder: string;
}

/** A mistyped number must not pass for a view left out. */
export function checkExcluded({ excludedViews = [] }: SolveOptions, total: number): void {
  const missing = excludedViews.find((index) => index >= total);
  if (missing === undefined) return;
  throw new InputError(`There is no view ${missing} to leave out.`, `Give --exclude numbers from 0 to ${total - 1}.`);
}

/** Adds what only the session knows: the names of its frames, and what reading it found. Both bear on the verdict. */
async function withSession(calibration: Calibration, session: Solvable, { fixes }: SolveOptions): Promise<Calibration> {
  const { manifest, pairs, folder } = session;
  const { findings, ...frames } = solvedFrames(manifest.frameNames, calibration.setup, pairs, fixes);
  const unseen = folder ? await unseenOrientation({ ...session, folder }) : [];
  const named = { ...calibration, transform: { ...calibration.transform, ...frames } };
  return withFindings(named, [...findings, ...session.findings, ...unseen]);
}

function recordedOf({ manifest, views, findings }: Solvable, options: SolveOptions): Recorded {
  const { setup, target, intrinsics } = manifest;
  const arm = armOf(manifest) ?? (options.armModel && nominalArm(options.armModel));
  if (!target || views.length === 0) {
    const cause = findings.find(({ code, severity }) => severity === 'fail' || code === 'session-damaged');
    if (cause) throw new InputError(cause.message, cause.remedy);
    throw new InputError('This session has no views yet.', 'Capture some views, and then solve.');
  }
  const size = { width: views[0].image.width, height: views[0].image.height };
  return { setup, target, intrinsics, size, arm, options, views: views.map(viewOf) };
}

/** Solves sessions in the estimator thread. It stores nothing. */
export class Solver {
  readonly thread = new Thread<EstimatorService>('estimator-worker');

  async solve(session: Solvable, options: SolveOptions = {}, signal?: AbortSignal): Promise<Calibration> {
    signal?.throwIfAborted();
    // A solve cannot be interrupted from inside, so its thread is ended. The next call starts another.
    const abandon = (): void => void this.thread.close();
    signal?.addEventListener('abort', abandon);
    try {
      const tolerance = options.tolerance ?? session.manifest.tolerance;
      return await this.dispatch(session, { ...options, tolerance });
    } catch (error) {
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', abandon);
    }
  }

  close(): Promise<void> {
    return this.thread.close();
  }

  private async dispatch(session: Solvable, options: SolveOptions): Promise<Calibration> {
    const { manifest, pairs, points, findings } = session;
    const names = cameraNames(manifest);
    if (names.length > 0) return this.solveCameras(session, names, options);
    if (points) return this.thread.call('calibratePoints', [points, manifest.setup, options, findings]);
    const calibration = await (pairs
      ? this.thread.call('calibratePairs', [pairs, manifest.setup, options])
      : this.thread.call('calibrate', [recordedOf(session, options)]));
    return withSession(calibration, session, options);
  }

  private async solveCameras(session: Solvable, names: string[], options: SolveOptions): Promise<Calibration> {
    const parts = names.map((name) => recordingOfCamera(session, name));
    const recorded = parts.map((part, k) => ({ ...recordedOf(part, options), name: names[k] }));
    const { cameras = [], cameraPairs } = await this.thread.call('calibrateCameras', [recorded]);
    const completed = cameras.map(async (each, k) => ({
      ...(await withSession(each, parts[k], options)),
      name: each.name,
    }));
    return withCameras(await Promise.all(completed), cameraPairs);
  }
}
