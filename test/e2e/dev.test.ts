import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { scratchFolder } from '@test/support/cli';
import { need, root } from '@test/support/needs';
import { browserPath, openWindow } from '@test/support/window';

/** A copy, because the test edits the source. */
function copyOfProject() {
  const folder = scratchFolder();
  for (const name of readdirSync(root).filter((name) => !/^(\.|(node_modules|out|dist|test.*)$)/.test(name))) {
    cpSync(join(root, name), join(folder, name), { recursive: true });
  }
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}

test('`npm run dev` shows an edit without a reload, keeps the guards, and restarts the workstation', async (context) => {
  need(context, browserPath, 'Chromium');
  const cwd = copyOfProject();
  const edit = (path: string, from: string, to: string) =>
    writeFileSync(join(cwd, path), readFileSync(join(cwd, path), 'utf8').replace(from, to));
  const { NODE_ENV, ...env } = process.env;
  const dev = spawn(process.execPath, ['--import', 'tsx', 'scripts/dev.ts'], {
    cwd,
    env: { ...env, BORESIGHT_HOME: scratchFolder() },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const ended = once(dev, 'exit');
  onTestFinished(async () => void (await Promise.all([ended, dev.kill('SIGINT')])));
  const lines = on(createInterface(dev.stdout), 'line');
  async function nextAddress(): Promise<URL> {
    const [line] = (await lines.next()).value;
    return line.includes('#token=') ? new URL(line) : nextAddress();
  }
  const knock = ({ host, hash }: URL, origin = `http://${host}`) =>
    new Promise((answer) => {
      const socket = new WebSocket(`ws://${host}/api?${hash.slice(1)}`, { origin });
      socket.on('error', ({ message }) => answer(message)).on('open', () => (answer('open'), socket.close()));
    });

  const url = await nextAddress();
  expect(url.hostname).toBe('127.0.0.1');
  const app = await openWindow({ url: url.href });
  onTestFinished(app.close);
  await app.see('Try the simulated cell');
  await app.page.evaluate('window.wasNotReloaded = true');
  edit('src-renderer/shell/NavigationRail.vue', '<span>Boresight</span>', '<span>Edited live</span>');
  await app.see('Edited live');
  expect(await app.page.evaluate('window.wasNotReloaded')).toBe(true);

  expect(await knock(url)).toBe('open');
  expect(await knock(url, 'http://other.example')).toContain('403');
  expect(await knock(new URL('#token=wrong', url))).toContain('403');

  edit('src-main/web/server.ts', 'randomBytes(24)', 'randomBytes(48)');
  const restarted = await nextAddress();
  expect(restarted.hash).toHaveLength('#token='.length + 64);
  expect(await knock(restarted)).toBe('open');
});
