/** Measures one topic, and writes its record and its plots. */
import { writeFileSync } from 'node:fs';
import { register } from 'node:module';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { resultsFolder, type Benchmark, type Recorded } from './benchmark';
import { drawPlot } from './plot';

// The loader names each closure whenever one is made. The product's bundles do not, and it doubles the time.
const withoutNames = `export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (!url.endsWith('.ts')) return loaded;
  return { ...loaded, source: String(loaded.source).replace(/__name=\\(target,value\\)=>[^;]*/, '__name=target=>target') };
}`;
register(`data:text/javascript,${encodeURIComponent(withoutNames)}`);

const [topic] = process.argv.slice(2);
const benchmark: Benchmark = (await import(`./${topic}.bench.ts`)).default;
const { title, section, method } = benchmark;
const { plots = [], ...measured } = await benchmark.run();
const machine = `${availableParallelism()} cores of ${cpus()[0].model.trim()}, Node ${process.versions.node}`;
const recorded: Recorded = { title, section, method, machine, ...measured };
writeFileSync(join(resultsFolder, `${topic}.json`), `${JSON.stringify(recorded, null, 1)}\n`);
plots.forEach((plot, i) => writeFileSync(join(resultsFolder, `${topic}-${i + 1}.svg`), drawPlot(plot)));
process.exit();
