import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root } from '@test/support/needs';

const read = (path: string) => readFileSync(join(root, path), 'utf8');
const { dependencies, devDependencies } = JSON.parse(read('package.json'));
const files = readdirSync(join(root, 'out/main'), { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.js'))
  .map((path) => join('out/main', path));
const bundles = files.map(read);

test('the bundles load the declared dependencies, all of them, and no other package', () => {
  const LOADS = /(?:^import (?:.* from )?|\bimport\(|import\.meta\.url\)(?:\.resolve)?\()"((?:@[\w-]+\/)?\w[\w:.-]*)/gm;
  const loaded = bundles.flatMap((code) => [...code.matchAll(LOADS)].map(([, name]) => name));
  const packages = new Set(loaded.filter((name) => !isBuiltin(name) && name !== 'electron'));
  expect([...packages].sort()).toEqual(Object.keys(dependencies).sort());
});

test('the licence of each bundled package is shipped', () => {
  const notices = read('out/main/THIRD-PARTY-LICENSES.md');
  const bundled = Object.keys(devDependencies).filter((name) =>
    bundles.some((code) => code.includes(`node_modules/${name}/`)),
  );
  expect(bundled).toEqual(expect.arrayContaining(['mathjs', 'pdf-lib']));
  expect(bundled.filter((name) => !notices.includes(`## ${name} - `))).toEqual([]);
  expect(read('out/renderer/THIRD-PARTY-LICENSES.md')).toContain('## three - ');
  expect(read('out/renderer/INTER-LICENSE.txt')).toContain('SIL Open Font License');
});

test('every chunk loads on plain Node', () => {
  const chunks = files.filter((path) => path.includes('chunks')).map((path) => pathToFileURL(join(root, path)).href);
  const script = 'for (const url of process.argv.slice(1)) await import(url);';
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script, ...chunks]);
  expect(chunks.length).toBeGreaterThan(10);
  expect([status, `${stderr}`]).toEqual([0, '']);
});
