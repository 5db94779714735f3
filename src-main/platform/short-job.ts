import { setFlagsFromString } from 'node:v8';

/**
 * For a process that ends within seconds. V8 spends a third of such a life compiling, and most of that on inlining,
 * which only a long run repays. It holds for every thread, so call it before any is started.
 */
export function compileForShortJob(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // Six times the usual wait before a function is optimised. Later versions of V8 have no such flag.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=400000');
}
