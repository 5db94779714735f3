/**
 * `npm run bench -- [TOPIC…]` records the topics, or all of them, each in a process of its own.
 * `--show` prints their records without measuring, and `--page` only writes the page from the records.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { readRecord, table, writePage } from './page';

/** These measure time or run in real time, so nothing runs beside them. */
const ALONE = /speed|window$|colours|conveyor|graph|intercept|realsense|robot|storage/;

const { values: flags, positionals: asked } = parseArgs({
  options: { page: { type: 'boolean' }, show: { type: 'boolean' } },
  allowPositionals: true,
});
const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.bench.ts'))
  .map((file) => basename(file, '.bench.ts'));
const unknown = asked.find((topic) => !known.includes(topic));
if (unknown) throw new Error(`There is no topic ${unknown}. Choose from: ${known.join(', ')}.`);
const topics = asked.length ? asked : known;

function show(topic: string) {
  const { title, method, figures, remarks = '' } = readRecord(topic);
  console.log(`\n${title} (${topic})\n${method}\n${table(figures)}\n${remarks}`);
}

async function measureInTurn(queue: string[]) {
  for (let topic = queue.shift(); topic; topic = queue.shift()) {
    const start = performance.now();
    const script = join(import.meta.dirname, 'measure.ts');
    const [status] = await once(
      spawn(process.execPath, ['--import', 'tsx', script, topic], { stdio: 'inherit' }),
      'exit',
    );
    if (status === 0) show(topic);
    else process.exitCode = 1;
    console.error(
      `${topic} ${status === 0 ? 'took' : 'failed after'} ${Math.round((performance.now() - start) / 1000)} s`,
    );
  }
}

if (flags.show) topics.forEach(show);
else {
  if (!flags.page) {
    await measureInTurn(topics.filter((topic) => ALONE.test(topic)));
    const queue = topics.filter((topic) => !ALONE.test(topic));
    await Promise.all(Array.from({ length: availableParallelism() }, () => measureInTurn(queue)));
  }
  await writePage();
}
