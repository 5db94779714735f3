/** Runs every `boresight` line in the manual's `sh` blocks, each block in a folder that holds the files which it names. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, onTestFinished, test, type TestContext } from 'vitest';
import { bin, scratchFolder } from '@test/support/cli';
import { codeBlocks } from '@test/support/manual';
import { INPUTS } from '@test/support/manual-inputs';
import { root } from '@test/support/needs';

/** These run until Ctrl-C, once they have printed where they listen. */
const SERVER = /^boresight (serve|sim|listen(?!.*--list))/;
/** With no camera plugged in, the right answer is that a device failed. */
const STATUS: Record<string, number> = { 'boresight doctor': 3 };

const blocks = codeBlocks('sh').flatMap(({ page, text }) => {
  const lines = text.replaceAll('\\\n', '').match(/(?<=^(npx )?)boresight [^#\n]*[^#\s]/gm);
  return lines ? { page, first: lines[0], lines } : [];
});

async function run(line: string, cwd: string, env: Record<string, string>, context: TestContext) {
  const args = line
    .match(/"[^"]*"|\S+/g)!
    .slice(1)
    .map((word) => word.replaceAll('"', ''));
  for (const [index, name] of args.entries()) {
    if (!Object.hasOwn(INPUTS, name) || args[index - 1] === '--out' || existsSync(join(cwd, name))) continue;
    const input = await INPUTS[name](context);
    if (typeof input === 'string') cpSync(input, join(cwd, name), { recursive: true });
    else if (input instanceof Uint8Array) writeFileSync(join(cwd, name), input);
    else {
      Object.assign(env, input.env);
      args[index] = input.argument ?? name;
    }
  }
  const child = spawn(process.execPath, [bin, ...args], { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill());
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text));
  const ended = once(child, 'close');
  if (SERVER.test(line)) {
    await Promise.race([once(child.stdout, 'data'), ended]);
    expect(printed, line).toMatch(/(http:\/\/|listening on )127\.0\.0\.1/i);
    child.kill('SIGINT');
    await ended;
  } else {
    const knockIsReported = line.includes('--bump camera') ? 1 : undefined;
    expect((await ended)[0], `${line}\n${printed}`).toBe(STATUS[line] ?? knockIsReported ?? 0);
  }
}

test.for(blocks)('$page: $first', async ({ lines }, context) => {
  const cwd = scratchFolder();
  const env = { BORESIGHT_HOME: join(cwd, 'home') };
  for (const line of lines) await run(line, cwd, env, context);
});

const IMPORTS: Record<string, string> = {
  'docs/architecture.md': `
    import { identity, sideBySide, zeros } from '@shared/geometry/matrix';
    import type { Pose } from '@shared/geometry/pose';
    import { subtract, type Vec3 } from '@shared/geometry/vector';
    import type { Factor } from '@shared/optimize/graph';
    import { SQUARED_LOSS } from '@shared/optimize/losses';
    import type { Variable } from '@shared/optimize/variable';`,
};

test('the TypeScript examples compile', () => {
  const folder = scratchFolder();
  const files = codeBlocks('ts').map(({ page, text }, index) => {
    writeFileSync(join(folder, `${index}.ts`), `${IMPORTS[page] ?? ''}\n${text}`);
    return join(folder, `${index}.ts`);
  });
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, types: [] }, root);
  options.paths = { '@shared/*': [join(root, 'src-shared/*')], boresight: [join(root, 'src-shared/library.ts')] };
  const program = ts.createProgram(files, options);
  const problems = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  expect(files.length).toBeGreaterThan(1);
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});
