/** The list from which a cell's first camera, or a further one, is chosen. */
import type { Option } from '@renderer/components/option';
import { cellCalls } from '@renderer/stores/cell';
import { notify } from '@renderer/stores/toasts';

export async function listRealSenses(): Promise<Option<string>[]> {
  return (await cellCalls.listCameras()).map(({ name, serial }) => ({ value: serial, label: `${name} · ${serial}` }));
}

/** The chosen camera stays in the list while it is unplugged. */
export const withChosen = (found: Option<string>[], chosen: Option<string>): Option<string>[] =>
  found.some(({ value }) => value === chosen.value) ? found : [chosen, ...found];

export function sayNoneFound(): void {
  notify({ tone: 'warn', message: 'No camera was found.', remedy: 'Check its cable.' });
}
