/** Where in the manual each screen and each finding is explained. The pages are built into the window. */
import { shallowRef } from 'vue';

const sources = import.meta.glob<string>('../../docs/*.md', { query: '?raw', import: 'default' });
const PAGES = new Map(Object.entries(sources).map(([path, load]) => [path.replace('../../docs/', ''), load]));

export interface Place {
  page: string;
  /** A heading's anchor, or a finding's code. */
  anchor?: string;
}

export const CONTENTS: Place = { page: 'README.md' };

const GUIDE = 'operator-guide.md';

const OF_SCREENS: Record<string, Place> = {
  cell: { page: GUIDE, anchor: '1-cell' },
  board: { page: GUIDE, anchor: '2-board' },
  teach: { page: GUIDE, anchor: '3-teach' },
  run: { page: GUIDE, anchor: '4-run' },
  result: { page: GUIDE, anchor: '5-result' },
  export: { page: GUIDE, anchor: '6-export' },
  verify: { page: GUIDE, anchor: '7-verify' },
  sessions: { page: GUIDE, anchor: 'sessions' },
  import: { page: 'formats.md' },
  watch: { page: 'drift-watch.md' },
  'camera-check': { page: 'camera-check.md' },
  intercept: { page: 'moving-part.md' },
  survey: { page: 'survey.md' },
  'self-test': { page: 'hardware.md', anchor: 'the-self-test' },
};

/** The manual is open while this is set. */
export const shownPlace = shallowRef<Place>();

export const placeOfScreen = (id: string): Place => OF_SCREENS[id] ?? { page: GUIDE };

export const hasPage = (page: string): boolean => PAGES.has(page);

export const readPage = async (page: string): Promise<string> => (await PAGES.get(page)?.()) ?? '';

export const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d -]/gu, '')
    .replaceAll(' ', '-');

export async function placeOfFinding(code: string): Promise<Place> {
  if (code.startsWith('hands-free')) return { page: 'hands-free.md', anchor: 'when-it-stops' };
  for (const page of ['findings.md', 'formats.md', 'camera-check.md', ...PAGES.keys()]) {
    if ((await readPage(page)).includes(`\`${code}\``)) return { page, anchor: code };
  }
  return { page: 'findings.md' };
}
