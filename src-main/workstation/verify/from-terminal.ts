/** The quick check and the touch test of a saved cell, for the terminal. */
import type { CheckRecord } from '@shared/api/verify';
import { InputError } from '@shared/errors';
import type { Use } from '@shared/calibration/problem';
import type { Job } from '@main/platform/progress';
import { openSession } from '@main/sessions/session';
import { findSession } from '@main/sessions/store';
import { findCell } from '@main/workstation/cell/store';
import { movesByItself } from '@main/workstation/run/follow';
import { askToMove, terminalPermit, type Confirm } from '@main/workstation/terminal-permit';
import { withWorkstation, type Workstation } from '@main/workstation/workstation';
import { runFollowedCheck } from './followed-check';
import { planCheck, runCheck } from './quick-check';
import { loadStored, type Stored, type StoredChoice } from './stored';
import { TouchTest, type TouchRequest } from './touch-test';

export interface CheckRequest extends Pick<StoredChoice, 'withOthers'> {
  /** Its name or id. */
  cell?: string;
  /** A session's id or folder. */
  session?: string;
  tolerance?: number;
  /** In place of the cell's. */
  use?: Use;
  confirm: Confirm;
}

export interface SavedCellTouch extends CheckRequest, TouchRequest {
  /** Asks the operator for the miss, in metres, while the tip waits. */
  observe(): Promise<{ sideways: number; gap?: number }>;
}

export function withStored<Result>(
  request: CheckRequest,
  job: Job,
  work: (station: Workstation, stored: Stored, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  return withWorkstation(job.signal, async (station) => {
    const { cell, home, activity } = station;
    const folder = request.session === undefined ? undefined : findSession(home, request.session);
    await cell.open(findCell(home, request.cell ?? (folder && (await openSession(folder)).manifest.cell?.id)));
    await cell.connect();
    const stored = await loadStored(station, { ...request, folder });
    job.signal.throwIfAborted();
    return activity.perform('checking a calibration', (signal) => work(station, stored, signal));
  });
}

export function verifySavedCell(request: CheckRequest, job: Job): Promise<CheckRecord> {
  return withStored({ ...request, withOthers: true }, job, async (station, stored, signal) => {
    if (movesByItself(station.cell)) {
      job.report({ stage: station.cell.rig?.ros ? 'Move the arm from view to view' : "Start the robot's program" });
      return runFollowedCheck(
        station,
        stored,
        signal,
        ({ done, total }) => done && job.report({ stage: 'Views', done, total }),
      );
    }
    const route = planCheck(station.cell, stored);
    const plan = `visit ${route.postures.length} views in about ${Math.round(route.seconds)} s`;
    const permit = await askToMove(station.cell, { plan }, request.confirm, job.signal);
    return runCheck(station, stored, route, permit, ({ done, total }) => job.report({ stage: 'Views', done, total }));
  });
}

export function touchSavedCell(request: SavedCellTouch, job: Job): Promise<CheckRecord> {
  return withStored(request, job, async (station, stored, signal) => {
    const test = await TouchTest.plan(station, stored, request, signal);
    const { point, standOffMm, widerZone } = test.state.value;
    if (widerZone) {
      throw new InputError(
        'The way down to the board leaves the work zone.',
        'Widen the zone in the window, where the Verify screen offers to, or choose a larger --stand-off.',
      );
    }
    const plan = `bring its tool tip to ${standOffMm} mm above point ${point}, slowly`;
    const permit = await askToMove(station.cell, { plan }, request.confirm, job.signal);
    job.report({ stage: 'Moving to the board' });
    await test.descend(permit);
    const { sideways, gap } = await request.observe();
    const record = await test.record(sideways, gap);
    // Whoever measured may still have a hand in the cell.
    if (await request.confirm('The miss is recorded. May the arm go back now?')) {
      await test.retract(terminalPermit(station.cell, job.signal));
    }
    return record;
  });
}
