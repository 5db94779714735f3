import { BrowserWindow, protocol } from 'electron';
import { packagePath } from '@main/platform/paths';
import { readWindowFile } from '@main/platform/window-files';
import type { ClientConnection, Hub } from '@main/workstation/hub';
import { CHANNEL, HELLO } from './channel';

export const SCHEME = 'boresight';
/** Set by `npm run dev:electron`. An ordinary build does not read the variable. */
const DEV_SERVER = import.meta.env.MODE === 'development' && process.env.ELECTRON_RENDERER_URL;
const PAGE = `${DEV_SERVER || `${SCHEME}://app`}/`;
/** A USB camera, and the Copy buttons. */
const PERMISSIONS = ['media', 'clipboard-sanitized-write'];

function serveOwnFiles(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(PAGE) ? await readWindowFile(new URL(url).pathname) : undefined;
    return file ? new Response(file.bytes, { headers: file.headers }) : new Response(null, { status: 404 });
  });
}

/** A page that closes, reloads, crashes or hangs loses its connection, which stops the arm. */
function connectPage(window: BrowserWindow, hub: Hub): void {
  const page = window.webContents;
  let connection: ClientConnection | undefined;
  const disconnect = (): void => {
    connection?.close();
    connection = undefined;
  };
  const connect = (): void => {
    disconnect();
    connection = hub.connect((message) => !page.isDestroyed() && page.send(CHANNEL, message));
  };
  page.ipc.on(CHANNEL, ({ senderFrame }, message: unknown) => {
    if (!senderFrame?.url.startsWith(PAGE)) return;
    if (message === HELLO) connect();
    else connection?.receive(message);
  });
  page.on('did-navigate', disconnect);
  page.on('render-process-gone', disconnect);
  window.on('unresponsive', disconnect);
  window.on('responsive', () => page.reload());
  window.on('close', (event) => event?.defaultPrevented || disconnect());
}

export function openWindow(hub: Hub): BrowserWindow {
  serveOwnFiles();
  const window = new BrowserWindow({
    width: 1366,
    height: 860,
    minWidth: 1024,
    minHeight: 640,
    icon: packagePath('resources', 'icons', 'icon.png'),
    webPreferences: {
      preload: packagePath('out', 'preload', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
      // A USB camera's frames come through the page, also while another window covers it.
      backgroundThrottling: false,
    },
  });
  const page = window.webContents;
  page.on('will-navigate', (event) => event.url.split('#')[0] !== PAGE && event.preventDefault());
  page.setWindowOpenHandler(() => ({ action: 'deny' }));
  page.session.setPermissionRequestHandler((_page, permission, answer) => answer(PERMISSIONS.includes(permission)));
  connectPage(window, hub);
  void window.loadURL(PAGE);
  return window;
}
