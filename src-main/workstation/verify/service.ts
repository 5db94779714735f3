/** Which calibration each cell works with. Every change is one small file that is never changed, so the past stays known. */
import { join } from 'node:path';
import { z } from 'zod';
import type { Service } from '@shared/api/sessions';
import { USES } from '@shared/calibration/problem';
import { answerFor, missingAnswer, type Use } from '@shared/diagnosis/answers';
import { InputError } from '@shared/errors';
import { writeWithFolders } from '@main/platform/disk';
import { toJson } from '@main/sessions/layout';
import { resultOf, type Session } from '@main/sessions/session';
import { readLatestRecords } from '@main/workstation/stored-records';
import { readRecords } from './records';
import { isWithoutCamera } from '@shared/formats/results/point-words';

const STAMP = { format: 'boresight-service', version: 1 };
const serviceSchema = z.object({
  sessionId: z.string(),
  result: z.int().positive(),
  use: z.enum(USES),
  since: z.iso.datetime(),
  by: z.string(),
  checked: z.iso.datetime().nullable(),
});

const serviceFolder = (home: string, cellId: string): string => join(home, 'service', cellId);

function parseService(json: unknown): Service {
  z.object({ version: z.literal(STAMP.version) }).parse(json);
  return serviceSchema.parse(json);
}

export async function readService(home: string, cellId: string): Promise<Service | undefined> {
  return (await readLatestRecords(serviceFolder(home, cellId), parseService)).at(-1);
}

/** The session's latest result, for the cell's use. Refused if it failed, or if its latest check of any kind did. */
export async function putIntoService(
  home: string,
  cell: { id: string; name: string; use?: Use },
  session: Session,
  by: string,
): Promise<Service> {
  if (session.manifest.cell?.id !== cell.id) {
    throw new InputError(
      `That calibration is not of "${cell.name}".`,
      'Open its own cell, or give it this cell in Sessions.',
    );
  }
  const { number, calibration } = resultOf(session);
  if (isWithoutCamera(calibration))
    throw new InputError('This result holds no camera pose, so it cannot go into service.', 'Export it instead.');
  const use = cell.use ?? calibration.use;
  const answer = answerFor(calibration, use);
  if (!answer) {
    const { message, remedy } = missingAnswer(use, !calibration.intrinsics);
    throw new InputError(message, remedy);
  }
  if ((calibration.cameras ?? [calibration]).some((each) => (answerFor(each, use)?.verdict ?? 'fail') === 'fail')) {
    throw new InputError('A failed calibration cannot go into service.', 'Follow the next step on its Result screen.');
  }
  const checks = (await readRecords(home, cell.id)).filter(
    (check) =>
      check.sessionId === session.id && check.result === number && check.use === use && check.kind !== 'intercept',
  );
  const latest = checks.filter((check, index) => checks.findIndex(({ kind }) => kind === check.kind) === index);
  const failed = latest.find(({ verdict }) => verdict === 'fail');
  if (failed) {
    throw new InputError(
      `This calibration failed a check. ${failed.summary}`,
      'Correct the cause and repeat that check, or calibrate again.',
    );
  }
  const since = new Date().toISOString();
  const service = { sessionId: session.id, result: number, use, since, by, checked: checks.at(0)?.created ?? null };
  const file = join(serviceFolder(home, cell.id), `${since.replace(/[:.]/g, '')}.json`);
  await writeWithFolders(file, toJson({ ...STAMP, ...service }));
  return service;
}
