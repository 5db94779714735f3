/** What the window and the terminal ask of stored sessions. */
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { HistoryPoint, Service, SessionDetail, SessionRow } from '@shared/api/sessions';
import { cellsCovered, countCoverage } from '@shared/camera/coverage';
import { InputError } from '@shared/errors';
import { LIMITS } from '@shared/formats/limits';
import type { ResultCheck } from '@shared/formats/results/check';
import { equipmentOf } from '@shared/formats/session';
import { poseFromRows, poseGap, type Pose } from '@shared/geometry/pose';
import { toDegrees } from '@shared/geometry/units';
import { readInput } from '@main/platform/disk';
import { sessionOfCamera } from '@main/sessions/cameras';
import { isClaimed } from '@main/sessions/claim';
import { againstBaseline, checkAgainstSession, type CheckOptions } from '@main/sessions/compare';
import { PACK_EXTENSION, sessionsFolder } from '@main/sessions/layout';
import { packSession, unpackSession } from '@main/sessions/pack';
import { saveLabels } from '@main/sessions/labels';
import { openSession, type Session } from '@main/sessions/session';
import { listSessions, sessionFolder } from '@main/sessions/store';
import { addResult } from '@main/sessions/writer';
import { summarise, type Summary } from '@main/sessions/summary';
import { findCell, readCells } from './cell/store';
import { saveBeside } from './export';
import type { Services } from './services';
import { putIntoService, readService } from './verify/service';
import { readWatchReadings } from './watch/history';
import { sixJoints } from '@shared/robot/arm';

export { compareSessions } from '@main/sessions/compare';
export { listSessions, type Summary };

export function rowOf(summary: Summary): SessionRow {
  const { id, name, created, cell, operator, source, setup, views, verdict, error95Mm, notes, state, problems } =
    summary;
  return {
    ...{ id, name, created, setup, views, verdict, error95Mm, pickError95Mm: summary.pickError95Mm },
    ...(summary.cameras && { cameras: summary.cameras }),
    useLabel: summary.answers?.find(({ use }) => use === summary.use)?.label ?? null,
    cellId: cell?.id ?? null,
    cellName: cell?.name ?? '',
    operator: operator ?? '',
    source: source ?? 'unreadable',
    notes: state === 'unreadable' ? problems.join(' ') : notes,
    interrupted: state === 'interrupted' && (source === 'live' || source === 'simulated'),
  };
}

async function servicesOf(home: string): Promise<{ cellName: string; service?: Service }[]> {
  const { cells } = readCells(home);
  return Promise.all(cells.map(async ({ id, name }) => ({ cellName: name, service: await readService(home, id) })));
}

/** Marks the rows whose calibration a saved cell works with. */
export async function withService<Row extends { id: string }>(
  home: string,
  rows: readonly Row[],
): Promise<(Row & { service?: Service })[]> {
  const services = await servicesOf(home);
  return rows.map((row) => {
    const { service } = services.find((each) => each.service?.sessionId === row.id) ?? {};
    return service ? { ...row, service } : row;
  });
}

export async function checkNotInService(home: string, id: string): Promise<void> {
  const user = (await servicesOf(home)).find(({ service }) => service?.sessionId === id);
  if (!user) return;
  throw new InputError(`This calibration is in service in "${user.cellName}".`, 'Put another one into service first.');
}

/** For the terminal, where a session may lie anywhere and no cell is open. */
export async function putIntoOwnCell(home: string, session: Session, by: string): Promise<Service> {
  const { manifest, folder, id } = session;
  if (!manifest.cell)
    throw new InputError('This session has no cell.', 'Give it one: boresight sessions edit SESSION --cell NAME.');
  if (folder !== resolve(sessionsFolder(home), id)) {
    throw new InputError('Only a session in the list can go into service.', 'Pack it, and unpack it into the list.');
  }
  return putIntoService(home, findCell(home, manifest.cell.id), session, by);
}

export interface SessionEdit {
  name?: string;
  /** The id or the name of a saved cell. */
  cell?: string | null;
  operator?: string;
  tolerance?: number | null;
}

/** Changes what is given; null clears it. A verdict rests on the tolerance, so a new one adds a result. */
export async function editSession(
  { home, solver }: Services<'home' | 'solver'>,
  session: Session,
  { cell: wanted, ...labels }: SessionEdit,
): Promise<void> {
  const { manifest, folder, results } = session;
  const saved = typeof wanted === 'string' ? findCell(home, wanted) : wanted;
  if (saved !== undefined && saved?.id !== manifest.cell?.id) {
    // Its postures would move the other cell's arm.
    if (manifest.source === 'live' || manifest.source === 'simulated') {
      throw new InputError('A run belongs to the cell that recorded it.', 'Only an import can be given another cell.');
    }
    await checkNotInService(home, session.id);
  }
  const latest = results.at(-1);
  const tolerance = labels.tolerance ?? undefined;
  if (latest && labels.tolerance !== undefined && tolerance !== (latest.options.tolerance ?? manifest.tolerance)) {
    const options = { ...latest.options, tolerance };
    await addResult(folder, await solver.solve({ ...session, manifest: { ...manifest, tolerance } }, options), options);
  }
  await saveLabels(folder, { ...labels, cell: saved && { id: saved.id, name: saved.name } });
}

export function detailOf(whole: Session, camera?: string): SessionDetail {
  const session = sessionOfCamera(whole, camera);
  const { manifest, views, pairs, points, results, problems, folder } = session;
  const row = rowOf(summarise(whole));
  const paired = pairs && !pairs.times ? pairs.baseFromFlange : (points?.baseFromFlange ?? []);
  return {
    ...row,
    ...(manifest.cameraName !== undefined && {
      camera: manifest.cameraName,
      setup: results.at(-1)?.calibration.setup ?? manifest.setup,
    }),
    interrupted: row.interrupted && !isClaimed(folder),
    tolerance: results.at(-1)?.options.tolerance ?? manifest.tolerance ?? null,
    target: manifest.target ?? null,
    arm: manifest.arm ?? null,
    equipment: equipmentOf(manifest),
    poses: [
      ...paired.map((baseFromFlange) => ({ baseFromFlange, joints: null, points: 0, hasImage: false })),
      ...views.map(({ baseFromFlange, joints, detection, image }) => ({
        baseFromFlange,
        joints: sixJoints(joints) ?? null,
        points: detection.points.length,
        hasImage: image.file !== '' && existsSync(join(folder, image.file)),
      })),
    ],
    coverage: views.length
      ? countCoverage(views.map(({ detection, image }) => cellsCovered(detection.points, image)))
      : [],
    results: results.map(({ number, created, options, calibration }) => ({ number, created, options, calibration })),
    baseline: againstBaseline(session),
    damage: [...problems],
  };
}

/**
 * Oldest first. Two uses differ even where the camera has not moved, so every point is for the newest session's use,
 * if all have an answer for it. Failed answers say nothing of where the camera is, so they are left out.
 */
export async function cellHistory(home: string, cellId: string): Promise<HistoryPoint[]> {
  const service = await readService(home, cellId);
  const all = await listSessions(home);
  const serving = all.findIndex(({ id }) => id === service?.sessionId);
  if (serving >= 0) {
    const session = await openSession(sessionFolder(home, all[serving].id));
    all[serving] = summarise({
      ...session,
      results: session.results.filter(({ number }) => number === service?.result),
    });
  }
  const usable = all.filter(
    ({ cell, transform, verdict }) => cell?.id === cellId && transform?.matrix && verdict !== 'fail',
  );
  const ofThisSetup = usable.filter(({ transform }) => transform!.parent === usable[0].transform!.parent).reverse();
  const isShared = ofThisSetup.every(({ answers }) => answers?.some(({ use }) => use === usable[0].use));
  const points = ofThisSetup.flatMap((summary) => {
    const answer = summary.answers?.find(({ use }) => use === (isShared ? usable[0].use : 'refined'));
    return answer?.matrix && answer.verdict !== 'fail'
      ? { ...summary, ...answer, place: poseFromRows(answer.matrix) }
      : [];
  });
  const reference = points.find(({ id }) => id === service?.sessionId) ?? points.at(0);
  if (!reference) return [];
  const fromReference = (place: Pose): Pick<HistoryPoint, 'shiftMm' | 'turnDeg'> => {
    const { metres, radians } = poseGap(place, reference.place);
    return { shiftMm: 1000 * metres, turnDeg: toDegrees(radians) };
  };
  const calibrations = points.map(({ id: sessionId, created, place, error95Mm, verdict }): HistoryPoint => ({
    sessionId,
    created,
    kind: 'calibration',
    ...fromReference(place),
    error95Mm,
    verdict,
    ...(sessionId === service?.sessionId && { isInService: true }),
  }));
  const readings = (await readWatchReadings(home, cellId, reference.setup)).map(
    ({ created, parentFromCamera, error95Mm, alarm }): HistoryPoint => {
      const verdict = alarm ? 'fail' : 'pass';
      return { sessionId: null, created, kind: 'watch', ...fromReference(parentFromCamera), error95Mm, verdict };
    },
  );
  return [...calibrations, ...readings].sort((a, b) => a.created.localeCompare(b.created));
}

export const checkFile = async (session: Session, path: string, options: CheckOptions): Promise<ResultCheck> =>
  checkAgainstSession(session, { name: path, bytes: await readInput(path) }, options);

/** Returns the file's path. */
export async function packToFile(
  session: Session,
  out = `${basename(session.folder)}${PACK_EXTENSION}`,
): Promise<string> {
  await saveBeside(session, out, packSession(session));
  return out;
}

/** Returns the session's folder. */
export const unpackFile = async (path: string, home: string, out?: string): Promise<string> =>
  unpackSession({ name: path, bytes: await readInput(path, LIMITS.uploadBytes) }, home, out);
