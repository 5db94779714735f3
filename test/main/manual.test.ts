import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { EXPORT_FORMATS } from '@shared/formats/results/catalogue';
import { PAGES, textOf, tokensOf } from '@test/support/manual';
import { root } from '@test/support/needs';

const anchorsOf = (page: string) =>
  tokensOf(page, 'heading').map(({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-'),
  );

const leadsSomewhere = (file: string, anchor?: string) =>
  existsSync(join(root, file)) && (!anchor || anchorsOf(file).includes(anchor));

test('the manual has fewer than 20,000 words', () => {
  expect(PAGES.flatMap((page) => textOf(page).match(/\S+/g)).length).toBeLessThan(20_000);
});

test('every link leads to a file and a heading that exist', () => {
  const broken = [...PAGES, 'CONTRIBUTING.md'].flatMap((page) =>
    [...tokensOf(page, 'link'), ...tokensOf(page, 'image')].flatMap(({ href }) => {
      const [file, anchor] = href.split('#');
      const isSound =
        /^https?:/.test(href) || leadsSomewhere(file ? posix.join(posix.dirname(page), file) : page, anchor);
      return isSound ? [] : `${page}: ${href}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the window's help buttons lead to headings that exist", () => {
  const source = textOf('src-renderer/manual/places.ts').replaceAll('page: GUIDE', "page: 'operator-guide.md'");
  const places = [...source.matchAll(/page: '(.+?)'(?:, anchor: '(.+?)')?/g)];
  expect(places.length).toBeGreaterThan(10);
  expect(places.flatMap(([place, page, anchor]) => (leadsSomewhere(`docs/${page}`, anchor) ? [] : place))).toEqual([]);
});

test('the contents list every page', () => {
  const listed = tokensOf('docs/README.md', 'link').map(({ href }) => `docs/${href}`);
  expect(PAGES.filter((page) => !page.endsWith('README.md') && !listed.includes(page))).toEqual([]);
});

test("every export format is in the manual and in the command's help", () => {
  const [page, help] = [textOf('docs/exports.md'), textOf('src-main/cli/commands/export.ts')];
  expect(EXPORT_FORMATS.flatMap(({ id }) => (page.includes(`\`${id}\``) && help.includes(id) ? [] : id))).toEqual([]);
});
