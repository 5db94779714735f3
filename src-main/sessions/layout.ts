import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';

export const FILES = {
  manifest: 'session.json',
  journal: 'journal.jsonl',
  results: 'results',
  /** The images of every camera but the first, in a folder for each. */
  cameras: 'cameras',
  notes: 'notes.txt',
  labels: 'labels.json',
  baseline: 'baseline.json',
  summary: '.summary.json',
} as const;

export const PACK_EXTENSION = '.boresight';

export const sessionsFolder = (home: string): string => join(home, 'sessions');

/** Sorts by time, in UTC, and is safe as a folder's name. */
export function newSessionId(): string {
  const time = new Date().toISOString().slice(0, 19).replace('T', '-').replaceAll(':', '');
  return `${time}-${randomBytes(2).toString('hex')}`;
}

/** Where a new session goes when nobody names a folder. */
export const newSessionFolder = (home: string): string => join(sessionsFolder(home), newSessionId());

/** A session in the store has its folder's name as its id, so that an export's comment leads back to it. */
export function sessionIdFor(folder: string): string {
  const name = basename(folder);
  return /^\d{4}-\d\d-\d\d-\d{6}-[\da-f]{4}$/.test(name) ? name : newSessionId();
}

export function isSession(folder: string): boolean {
  return existsSync(join(folder, FILES.manifest)) || existsSync(join(folder, FILES.journal));
}

export const numbered = (number: number): string => String(number).padStart(4, '0');

export const toJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
