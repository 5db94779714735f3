/** A session's row in the list. It is cached beside the session, because journals are too big to read by the thousand. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { overallVerdict } from '@shared/calibration/cameras/result';
import type { Answer, Use } from '@shared/diagnosis/answers';
import { headlineMm } from '@shared/diagnosis/verdict';
import { messageOf } from '@shared/errors';
import { useWords } from '@shared/formats/results/answer-words';
import { cameraNames, type JournalEntry, type SessionSummary } from '@shared/formats/session';
import { formatTarget } from '@shared/targets/spec';
import { isClaimed } from './claim';
import { FILES } from './layout';
import { openSession, type Session } from './session';
import type { Accuracy, Calibration } from '@shared/calibration/result';

type Errors = Pick<Accuracy, 'pickError95Mm' | 'error95Mm'>;
const errorsOf = (accuracy?: Errors | null): Errors => ({
  pickError95Mm: accuracy?.pickError95Mm,
  error95Mm: accuracy?.error95Mm ?? null,
});

/** With the latest result's use and answers, where there is a result. */
export interface Summary extends SessionSummary {
  /** Empty for a run that nobody has named. */
  name: string;
  /** The latest result's number. */
  result?: number;
  use?: Use;
  answers?: (Pick<Answer, 'use' | 'verdict' | 'matrix'> & Errors & { label: string })[];
}

const NOTHING_KNOWN = {
  name: '',
  source: null,
  setup: null,
  cell: null,
  operator: null,
  target: null,
  robotSerial: null,
  cameraSerial: null,
  views: 0,
  plannedViews: null,
  verdict: null,
  error95Mm: null,
  heldOutMm: null,
  transform: null,
  notes: '',
};

export function summarise({
  id,
  name,
  manifest,
  views,
  pairs,
  points,
  results,
  finished,
  notes,
  problems,
}: Session): Summary {
  const latest = results.at(-1)?.calibration;
  const errorOf = ({ accuracy }: Calibration): number => headlineMm(accuracy) ?? 0;
  const leastExact = latest?.cameras?.toSorted((a, b) => errorOf(b) - errorOf(a))[0] ?? latest;
  return {
    id,
    name,
    created: manifest.created,
    source: manifest.source,
    setup: latest?.setup ?? manifest.setup,
    cell: manifest.cell ?? null,
    operator: manifest.operator ?? null,
    target: manifest.target ? formatTarget(manifest.target) : null,
    robotSerial: manifest.robot?.serial ?? null,
    cameraSerial: manifest.camera?.serial ?? null,
    views: pairs?.cameraFromTarget.length ?? points?.baseFromFlange.length ?? views.length,
    plannedViews: manifest.waypoints?.length ?? null,
    state: finished ? 'complete' : 'interrupted',
    verdict: latest ? overallVerdict(latest) : null,
    ...(manifest.cameraName !== undefined && { cameras: cameraNames(manifest) }),
    ...errorsOf(leastExact?.accuracy),
    heldOutMm: latest?.accuracy?.heldOutMm ?? null,
    transform: latest?.transform ?? null,
    result: results.at(-1)?.number,
    use: latest?.use,
    answers: latest?.answers.map((answer) => {
      const { use, verdict, matrix, accuracy } = answer;
      return { use, label: useWords(answer).label, verdict, matrix, ...errorsOf(accuracy) };
    }),
    notes,
    problems: [...problems],
  };
}

/** Raise it when a summary gains or changes a field. */
const CACHE_VERSION = 3;

/**
 * Changes with what the summary rests on, but not when the folder is copied, which resets every file's time. The
 * journal and the results only ever grow, so their sizes stand for them.
 */
function fingerprint(folder: string, names: string[]): string {
  const ifThere = <T>(name: string, read: (path: string) => T): T | undefined =>
    names.includes(name) ? read(join(folder, name)) : undefined;
  const texts = [FILES.manifest, FILES.notes, FILES.labels].map((name) =>
    ifThere(name, (path) => readFileSync(path, 'utf8')),
  );
  const sizes = [
    ifThere(FILES.journal, (path) => statSync(path).size),
    ifThere(FILES.results, (path) =>
      readdirSync(path).map((name) => statSync(join(path, name), { throwIfNoEntry: false })?.size),
    ),
    ifThere('images', (path) => readdirSync(path).length),
  ];
  return createHash('sha1')
    .update(JSON.stringify([CACHE_VERSION, texts, sizes]))
    .digest('hex');
}

/** Also tries to cache it. A disk that is full or read-only only makes the next list slower. */
export async function refreshSummary(folder: string, written?: JournalEntry[]): Promise<Summary> {
  try {
    const stamp = fingerprint(folder, readdirSync(folder));
    const summary = summarise(await openSession(folder, written));
    await writeFile(join(folder, FILES.summary), JSON.stringify({ stamp, summary })).catch(() => undefined);
    return summary;
  } catch (error) {
    const created = (statSync(folder, { throwIfNoEntry: false })?.mtime ?? new Date()).toISOString();
    return { ...NOTHING_KNOWN, id: basename(folder), created, state: 'unreadable', problems: [messageOf(error)] };
  }
}

function cachedSummary(folder: string, names: string[]): Summary | undefined {
  try {
    const { stamp, summary } = JSON.parse(readFileSync(join(folder, FILES.summary), 'utf8'));
    return stamp === fingerprint(folder, names) ? { ...summary, id: basename(folder) } : undefined;
  } catch {
    return undefined;
  }
}

export async function readSummary(folder: string, names: string[] = readdirSync(folder)): Promise<Summary> {
  const summary = cachedSummary(folder, names) ?? (await refreshSummary(folder));
  return summary.state === 'interrupted' && isClaimed(folder, names) ? { ...summary, state: 'recording' } : summary;
}
