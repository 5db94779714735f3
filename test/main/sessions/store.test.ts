import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { exportResult } from '@main/sessions/export';
import { newSessionFolder } from '@main/sessions/layout';
import { packSession, unpackSession } from '@main/sessions/pack';
import { openSession } from '@main/sessions/session';
import { listSessions, saveNotes } from '@main/sessions/store';
import { readSummary, summarise } from '@main/sessions/summary';
import { addResult, createSession, resumeSession } from '@main/sessions/writer';
import { scratchFolder } from '@test/support/cli';
import { root } from '@test/support/needs';
import { solvedSession } from '@test/support/sessions';
import { bareView, tinyPicture } from '@test/support/views';

const original = await solvedSession();
const DETAILS = { source: 'live', setup: 'eye-in-hand' } as const;

function copy(folder = scratchFolder()) {
  cpSync(original.folder, folder, { recursive: true });
  const edit = (name: string, change: (text: string) => string) =>
    writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
  return { folder, edit };
}

const contents = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => [entry.name, readFileSync(join(entry.parentPath, entry.name), 'hex')]);

it('opens and exports a session packed by version 1', async () => {
  const name = join(root, 'test/fixtures/session-v1.boresight');
  const session = await openSession(await unpackSession({ name, bytes: readFileSync(name) }, scratchFolder()));
  expect(session).toMatchObject({
    problems: [],
    finished: true,
    notes: 'First release',
    baseline: { name: 'old.urdf' },
  });
  expect(session.views).toHaveLength(5);
  expect((await exportResult(session, { format: 'urdf', force: true })).child).toBe('camera_link');
});

it('names a session in its exports as the list does', async () => {
  const home = scratchFolder();
  const session = await solvedSession({ folder: newSessionFolder(home) });
  const [{ id }] = await listSessions(home);
  expect((await exportResult(session, { format: 'urdf' })).text).toContain(id);
});

describe('a damaged session', () => {
  it('keeps the other views in their places when a line is lost', async () => {
    const { folder, edit } = copy();
    edit('journal.jsonl', (text) => text.replace('"index":3,', '"ind'));
    const { views, problems } = await openSession(folder);
    expect(problems).toEqual(['Line 5 of journal.jsonl is damaged.', 'View 3 is missing from the journal.']);
    expect(views[3].detection.points).toEqual([]);
    expect(views.toSpliced(3, 1)).toEqual(original.views.toSpliced(3, 1));
  });

  it('opens without its manifest, an image or a result, and says so', async () => {
    const { folder, edit } = copy();
    for (const name of ['session.json', 'images/0002.png']) rmSync(join(folder, name));
    edit('results/0001.json', (text) => text.slice(0, 200));
    const { manifest, problems } = await openSession(folder);
    expect(manifest).toEqual(original.manifest);
    expect(problems.join()).toMatch(/session.json is missing.*Result 1 is damaged.*images\/0002.png/);
  });

  it('drops a line that was never finished before going on', async () => {
    const first = await createSession(scratchFolder(), DETAILS);
    await first.close();
    appendFileSync(join(first.folder, 'journal.jsonl'), '{"view":{"ind');
    const second = await resumeSession(first.folder);
    await second.addView(bareView(), tinyPicture());
    await second.close();
    expect(await openSession(first.folder)).toMatchObject({ problems: [], views: [{ index: 0 }] });
  });
});

it('refuses a session from a newer version, and leaves it untouched', async () => {
  const home = scratchFolder();
  const { folder, edit } = copy(join(home, 'sessions/future'));
  edit('session.json', (text) => text.replace('"version": 1', '"version": 2'));
  const before = contents(folder);
  for (const use of [openSession, resumeSession, (path: string) => saveNotes(path, 'x')])
    await expect(use(folder)).rejects.toThrow('newer Boresight');
  expect(await listSessions(home)).toMatchObject([{ id: 'future', state: 'unreadable' }]);
  expect(contents(folder)).toEqual(before);
});

describe('two writers', () => {
  it('cannot record into one session', async () => {
    const folder = scratchFolder();
    const both = await Promise.allSettled([createSession(folder, DETAILS), createSession(folder, DETAILS)]);
    expect(both.map(({ status }) => status)).toContain('rejected');
    const writer = await createSession(scratchFolder(), DETAILS);
    await expect(resumeSession(writer.folder)).rejects.toThrow('being written');
    await writer.close();
  });

  it('each get a result of their own', async () => {
    const { folder } = copy();
    await Promise.all(
      [1, 2, 3, 4].map((tolerance) => addResult(folder, original.results[0].calibration, { tolerance })),
    );
    const { results } = await openSession(folder);
    expect(results.map(({ options }) => options.tolerance).sort()).toEqual([1, 2, 3, 4, undefined]);
  });
});

it('lists a copy from its cached row, until it changes', async () => {
  const home = scratchFolder();
  const { folder, edit } = copy(join(home, 'sessions/a'));
  edit('.summary.json', (text) => text.replace('Night shift', 'Cached'));
  expect(await listSessions(home)).toMatchObject([{ id: 'a', views: 10, operator: 'Cached', state: 'complete' }]);
  writeFileSync(join(folder, 'notes.txt'), 'Bumped');
  expect(await listSessions(home)).toMatchObject([{ notes: 'Bumped', operator: 'Night shift' }]);
});

it('caches the row that reading the session back would give', async () => {
  const writer = await createSession(scratchFolder(), DETAILS);
  for (const k of [0, 1, 2]) await writer.addView(bareView(k), tinyPicture(k));
  await writer.removeView(1);
  await writer.finish();
  await writer.close();
  const cached = await readSummary(writer.folder);
  expect(cached).toMatchObject({ views: 2, state: 'complete' });
  expect(cached).toEqual(summarise(await openSession(writer.folder)));
});

describe('a packed session', async () => {
  const bytes = await buffer(packSession(original));
  const repacked = (changes: Record<string, Uint8Array>) => zipSync({ ...unzipSync(bytes), ...changes });
  const refused = async (packed: Uint8Array, words: string) => {
    const home = scratchFolder();
    await expect(unpackSession({ name: 'a.boresight', bytes: packed }, home)).rejects.toThrow(words);
    expect(contents(home)).toEqual([]);
  };

  it('opens elsewhere as it was, and twice without replacing itself', async () => {
    const home = scratchFolder();
    const folders = [await unpackSession({ name: 'a', bytes }, home), await unpackSession({ name: 'a', bytes }, home)];
    expect(await listSessions(home)).toHaveLength(2);
    expect(await openSession(folders[1])).toEqual({ ...original, folder: folders[1], id: `${original.manifest.id}-2` });
  });

  it('may be a folder zipped by hand', async () => {
    const { SHA256SUMS, ...files } = unzipSync(bytes);
    const folder = await unpackSession({ name: 'a.zip', bytes: zipSync({ 'My cell': files }) }, scratchFolder());
    expect(existsSync(join(folder, 'images/0009.png'))).toBe(true);
  });

  it('may not hold a second session', () => {
    const files = unzipSync(bytes);
    return refused(zipSync({ monday: files, tuesday: files }), 'holds several sessions');
  });

  it.for(['../out.txt', '/out.txt', 'images/../../out.txt', '..\\out.txt', 'C:out.txt', 'images/NUL'])(
    'may not hold %s',
    (path) => refused(repacked({ [path]: strToU8('x') }), 'not a plain name'),
  );

  it('is refused if cut short, changed, or too large once unpacked', async () => {
    await refused(bytes.subarray(0, 2000), 'damaged');
    await refused(repacked({ 'images/0001.png': strToU8('x') }), 'damaged');
    const huge = Buffer.from(zipSync({ 'session.json': new Uint8Array(100) }, { level: 0 }));
    huge.writeUInt32LE(4e9, huge.indexOf('PK\x01\x02') + 24);
    await refused(huge, 'the limit is');
  });
});
