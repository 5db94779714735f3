/** Exports from the terminal: to a file, or back to the caller for standard output. */
import { lstat, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@shared/errors';
import type { Use } from '@shared/calibration/problem';
import { encodingOf } from '@shared/formats/input/text';
import { LIMITS } from '@shared/formats/limits';
import type { ExportChoice } from '@shared/formats/results/content';
import { isOperatorsDescription } from '@shared/formats/results/urdf';
import { isInside, onDisk, readInput, writeDurably } from '@main/platform/disk';
import { defaultHome } from '@main/platform/paths';
import { exportResult, patchDescription, reportOf } from '@main/sessions/export';
import { FILES } from '@main/sessions/layout';
import { openSession, type Session } from '@main/sessions/session';
import { findSession } from '@main/sessions/store';

export { FailedResultError } from '@shared/formats/results/choose-answer';

export interface ExportRequest extends ExportChoice {
  format?: string;
  /** The path of a URDF or xacro, and the joint in it. */
  patch?: string;
  joint?: string;
  result?: number;
  camera?: string;
  out?: string;
}

export interface ExportOutput {
  bytes: Uint8Array;
  text?: string | null;
  use?: Use;
  parent?: string;
  child?: string;
  diff?: string;
  joint?: string;
  remarks?: string[];
}

/** `pathOrId` is a session's folder, or its name in the store. */
export const openNamedSession = (pathOrId: string): Promise<Session> =>
  openSession(findSession(defaultHome(), pathOrId));

/** The file at `path`, if it is a robot description that Boresight did not write. */
async function descriptionAt(path: string): Promise<Uint8Array | undefined> {
  const info = await stat(path).catch(() => undefined);
  if (!info?.isFile() || info.size > LIMITS.dataFileBytes) return undefined;
  const bytes = await readInput(path);
  return isOperatorsDescription(new TextDecoder(encodingOf(bytes)).decode(bytes)) ? bytes : undefined;
}

/** Never over the session's own files, nor over a robot description unless `mayReplace` says that nothing is lost. */
export async function saveBeside(
  { folder }: Session,
  path: string,
  data: Uint8Array | AsyncIterable<Uint8Array>,
  mayReplace: (description: Uint8Array) => boolean = () => false,
): Promise<void> {
  for (const name of [...Object.values(FILES), 'images', 'depth']) {
    if (await isInside(path, join(folder, name)))
      throw new InputError(`${path} is part of the session.`, 'Choose another --out.');
  }
  const description = await descriptionAt(path);
  if (description && !mayReplace(description)) {
    throw new InputError(
      `${path} is a robot description that Boresight did not write, so it is not replaced.`,
      `Choose another --out. To change only the camera's joint in it, use --patch ${path} --out ${path}.`,
    );
  }
  const existing = await lstat(path).catch(() => undefined);
  // A link, a pipe or a device must be written through, not replaced.
  await (existing && !existing.isFile()
    ? onDisk('write', path, () => writeFile(path, data))
    : writeDurably(path, data));
}

async function produce(session: Session, request: ExportRequest): Promise<ExportOutput> {
  const { patch, format = '' } = request;
  if (patch)
    return patchDescription(session, { name: patch, bytes: await readInput(patch, LIMITS.markupFileBytes) }, request);
  return /^(html|report)$/i.test(format) ? reportOf(session, request) : exportResult(session, request);
}

export async function exportSession(pathOrId: string, request: ExportRequest): Promise<ExportOutput> {
  const session = await openNamedSession(pathOrId);
  const output = await produce(session, request);
  const { out, patch } = request;
  // The file that was patched, or an earlier patch of it: the two differ only in the camera's origin.
  const patchesAlike = (bytes: Uint8Array): boolean => {
    try {
      return Buffer.compare(patchDescription(session, { name: out!, bytes }, request).bytes, output.bytes) === 0;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  if (out) await saveBeside(session, out, output.bytes, patch ? patchesAlike : undefined);
  return { ...output, remarks: [...session.problems, ...(output.remarks ?? [])] };
}
