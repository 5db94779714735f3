import { buffer } from 'node:stream/consumers';
import type { Overlay } from '@shared/api/live';
import { sessionsApi, type SessionDetail } from '@shared/api/sessions';
import { failureOf, InputError } from '@shared/errors';
import { ESTIMATORS } from '@shared/calibration/problem';
import { EXPORT_FORMATS } from '@shared/formats/results/catalogue';
import { STEREO_FORMATS } from '@shared/formats/results/stereo';
import { poseFromRows } from '@shared/geometry/pose';
import { encodeJpeg } from '@main/platform/image-codec';
import { resultOfCamera, sessionOfCamera } from '@main/sessions/cameras';
import { compareSessions } from '@main/sessions/compare';
import { exportResult, patchDescription, reportOf } from '@main/sessions/export';
import { PACK_EXTENSION } from '@main/sessions/layout';
import { packSession } from '@main/sessions/pack';
import { openSession, readViewImage, type Session } from '@main/sessions/session';
import {
  emptyBin,
  listBin,
  listSessions,
  moveToBin,
  restoreFromBin,
  saveNotes,
  sessionFolder,
} from '@main/sessions/store';
import { addResult } from '@main/sessions/writer';
import { serveArea } from '@main/workstation/area';
import { overlayOf } from '@main/workstation/overlay';
import { cellHistory, checkNotInService, detailOf, editSession, rowOf, withService } from '@main/workstation/sessions';

/** The window counts results by their place in the list, and the store by their numbers. */
function resultNumber({ results, id }: Session, index?: number): number | undefined {
  if (index === undefined || results[index]) return results[index ?? -1]?.number;
  throw new InputError(`Session ${id} has no such result.`, 'Open the session again.');
}

function storedOverlay({ manifest, views, results }: Session, index: number, result = -1): Overlay {
  const { detection, baseFromFlange } = views[index];
  const { calibration, options } = results.at(result) ?? {};
  const matrix = calibration?.transform.matrix;
  // A fix changes how the recorded poses are read, so they no longer predict anything as they stand.
  const expected =
    matrix && !options?.fixes?.length
      ? {
          setup: calibration.setup,
          baseFromFlange,
          parentFromCamera: poseFromRows<'parent', 'camera'>(matrix),
          landmarks: calibration.scene?.landmarks ?? [],
        }
      : undefined;
  return overlayOf(detection, manifest.target!, calibration?.intrinsics ?? manifest.intrinsics, expected);
}

export default serveArea(sessionsApi, (station) => {
  const { home, solver } = station;
  // A screen asks for many thumbnails at once: they share one reading of the journal.
  const opening = new Map<string, Promise<Session>>();
  const open = async (id: string): Promise<Session> => {
    if (!opening.has(id))
      opening.set(
        id,
        openSession(sessionFolder(home, id)).finally(() => opening.delete(id)),
      );
    return opening.get(id)!;
  };
  const detail = async (id: string, camera?: string): Promise<SessionDetail> =>
    (await withService(home, [detailOf(await open(id), camera)]))[0];
  const change = async (work: Promise<unknown>): Promise<void> => {
    await work;
    opening.clear();
    station.sessionsChanged();
  };
  return {
    state: station.store,
    handlers: {
      list: async ({ inBin }) =>
        inBin ? (await listBin(home)).map(rowOf) : withService(home, (await listSessions(home)).map(rowOf)),
      open: ({ id, camera }) => detail(id, camera),
      async view({ id, camera, result, index, maxWidth }) {
        const session = sessionOfCamera(await open(id), camera);
        const jpeg = await encodeJpeg(await readViewImage(session, index), { maxWidth });
        const { width, height } = session.views[index].image;
        return { jpeg, width, height, overlay: storedOverlay(session, index, result) };
      },
      async solve({ id, camera, options }) {
        const session = await open(id);
        await change(addResult(session.folder, await solver.solve(session, options), options));
        return detail(id, camera);
      },
      async compareEstimators({ id, camera, result = -1 }) {
        const session = await open(id);
        const rows = [];
        for (const estimator of session.pairs || session.points ? (['graph'] as const) : ESTIMATORS) {
          const start = performance.now();
          const outcome = await solver.solve(session, { ...session.results.at(result)?.options, estimator }).then(
            (calibration) => ({ calibration: resultOfCamera(calibration, camera) }),
            (error) => ({ failure: failureOf(error) }),
          );
          rows.push({ estimator, seconds: (performance.now() - start) / 1000, ...outcome });
        }
        return rows;
      },
      edit: async ({ id, cellId, ...labels }) =>
        change(editSession(station, await open(id), { ...labels, cell: cellId })),
      setNotes: ({ id, notes }) => change(saveNotes(sessionFolder(home, id), notes)),
      compare: async ({ first, second }) => compareSessions(await open(first), await open(second)),
      history: ({ cellId }) => cellHistory(home, cellId),
      async moveToBin({ id }) {
        await checkNotInService(home, id);
        await change(moveToBin(home, id));
      },
      restore: ({ id }) => change(restoreFromBin(home, id)),
      emptyBin: () => change(emptyBin(home)),
      formats: () => [
        ...EXPORT_FORMATS.map(({ id, label, several }) => ({ id, label, ...(several && { cameras: 'all' as const }) })),
        ...STEREO_FORMATS.map(({ id, label }) => ({ id, label, cameras: 'pair' as const })),
      ],
      async export({ id, result, ...choice }) {
        const session = await open(id);
        return exportResult(session, { ...choice, byFormat: true, result: resultNumber(session, result) });
      },
      async patch({ id, result, name, bytes, ...choice }) {
        const session = await open(id);
        return patchDescription(
          session,
          { name, bytes },
          { ...choice, byFormat: true, result: resultNumber(session, result) },
        );
      },
      async report({ id, camera, result, use }) {
        const session = await open(id);
        return reportOf(session, { camera, use, result: resultNumber(session, result) });
      },
      async pack({ id }) {
        const bytes = await buffer(packSession(await open(id)));
        return { name: `${id}${PACK_EXTENSION}`, mediaType: 'application/zip', bytes };
      },
    },
  };
});
