/**
 * `npm run dev`: the window in a browser, with hot reload. Vite serves the page on loopback, and passes the socket on to
 * an ordinary `boresight serve` with its headers unchanged, so the token, Host and Origin checks all still apply.
 * A change outside the window rebuilds the workstation and restarts it, with a new token.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer as createTcpServer, type AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import { resolveConfig } from 'electron-vite';
import { build, createServer, mergeConfig, type Plugin } from 'vite';

const HOST = '127.0.0.1';

async function freePort(): Promise<number> {
  const probe = createTcpServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

const { main, renderer } = (await resolveConfig({ logLevel: 'warn' }, 'serve', 'development')).config!;
const port = await freePort();
const proxy = { '^/api\\?': { target: `ws://${HOST}:${port}`, ws: true } };
const page = await (await createServer(mergeConfig(renderer!, { server: { proxy } }))).listen();

let stopWorkstation = async (): Promise<unknown> => undefined;

async function restartWorkstation(): Promise<void> {
  await stopWorkstation();
  const child = spawn(process.execPath, ['bin/boresight.js', 'serve', '--port', `${port}`], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'exit');
  stopWorkstation = () => Promise.all([ended, child.kill('SIGINT')]);
  createInterface(child.stdout).once('line', (url) => console.log(page.resolvedUrls!.local[0] + new URL(url).hash));
}

// Vite would end the process at SIGTERM before the workstation has stopped.
for (const name of ['SIGINT', 'SIGTERM']) {
  process.removeAllListeners(name).once(name, () => stopWorkstation().finally(() => process.exit()));
}

const restart: Plugin = { name: 'restart-workstation', writeBundle: restartWorkstation };
await build(mergeConfig(main!, { plugins: [restart], build: { watch: {} } }));
