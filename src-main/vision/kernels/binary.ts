/**
 * The kernels' WebAssembly for code that runs from source: compiled on first use, and kept until src-kernels changes.
 * The build replaces this module by one that names the file beside the bundles (see electron.vite.config.ts).
 */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';

const OPTIONS = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='];

export function kernelsFile(root = join(import.meta.dirname, '../../..')): string {
  const sources = join(root, 'src-kernels');
  const compiler = join(root, 'node_modules/assemblyscript');
  const hash = createHash('sha256')
    .update(OPTIONS.join())
    .update(readFileSync(join(compiler, 'package.json')));
  for (const name of readdirSync(sources).sort()) hash.update(readFileSync(join(sources, name)));
  const folder = join(root, '.cache/kernels');
  const file = join(folder, `${hash.digest('hex').slice(0, 16)}.wasm`);
  if (existsSync(file)) return file;
  mkdirSync(folder, { recursive: true });
  // Several tests may get here at once.
  const own = join(folder, `${process.pid}-${process.hrtime.bigint()}.wasm`);
  execFileSync(process.execPath, [join(compiler, 'bin/asc.js'), 'index.ts', '-o', own, ...OPTIONS], { cwd: sources });
  renameSync(own, file);
  return file;
}
