import { join } from 'node:path';

export interface Figure {
  name: string;
  value: number | string;
  unit?: string;
  /** The goal, as bounds on `value`. */
  atMost?: number;
  atLeast?: number;
}

export interface Plot {
  title: string;
  xLabel: string;
  yLabel: string;
  /** Numbers along x draw lines; names draw bars. */
  series: { name: string; points: [x: number | string, y: number][] }[];
}

export interface Measurement {
  figures: Figure[];
  plots?: Plot[];
  /** What the figures do not say by themselves, such as why one misses its goal. */
  remarks?: string;
}

/** Each `*.bench.ts` file in this folder exports one as its default. Its file name is its topic. */
export interface Benchmark {
  title: string;
  section: 'Real recordings' | 'Simulated accuracy' | 'Diagnosis' | 'Vision' | 'Devices and storage' | 'Speed';
  /** How the figures are measured, in a sentence or three. Says whether they are simulated. */
  method: string;
  run(): Promise<Measurement> | Measurement;
}

export type Recorded = Omit<Benchmark, 'run'> & Omit<Measurement, 'plots'> & { machine: string };

export const resultsFolder = join(import.meta.dirname, 'results');

/** Seconds of processor time, which a busy machine disturbs less than it does the clock. */
export async function cpuSeconds(work: () => unknown) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export const seeds = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
