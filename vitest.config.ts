import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { alias } from './electron.vite.config.ts';
import { skipReporter } from './test/support/skip-reporter.ts';

/** These replace a module, or load native code that cannot be unloaded. */
const ISOLATED = [
  'test/main/sessions/durability.test.ts',
  'test/main/electron/*.test.ts',
  'test/**/realsense*.test.ts',
];

/** Browsers, outside programs and long simulations. `npm run test:slow` runs them, so that `npm test` stays short. */
const SLOW = [
  'test/{e2e,peers}/*.test.ts',
  'test/main/cli/{arm,calibrate,commands,export,intrinsics,listen,manual,solve,survey,targets}.test.ts',
  'test/main/electron/built-app.test.ts',
  'test/main/sessions/{real-files,stated-error}.test.ts',
  'test/main/vision/{features,markers}.test.ts',
  'test/main/workers/vision-pool.test.ts',
  'test/main/workstation/{as-saved,import-images,import-pairs,interruptions,lens-warming,mounting}.test.ts',
  'test/main/workstation/{other-prints,other-robots,ros,self-test,service,stop,uses,watch}.test.ts',
  'test/shared/calibration/{cameras,few-axes,real-arm}.test.ts',
  'test/shared/diagnosis/{answers,calibrate,causes,drift,solve-pairs,true-causes}.test.ts',
  'test/shared/planning/{next-view,path-check}.test.ts',
];

export default defineConfig({
  resolve: { alias: { ...alias, '@test': resolve(import.meta.dirname, 'test') } },
  test: {
    projects: [
      // Loading the source afresh for every file would take a sixth of the run.
      {
        extends: true,
        test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [...ISOLATED, ...SLOW], isolate: false },
      },
      { extends: true, test: { name: 'quick-isolated', include: ISOLATED, exclude: SLOW } },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
    restoreMocks: true,
    unstubEnvs: true,
    // As for a short command: see platform/short-job.ts.
    execArgv: ['--max-inlined-bytecode-size-cumulative=100'],
    // The built bundles run as Node itself loads them.
    server: { deps: { external: [/\/out\/main\//, /electron-stand-in/] } },
    setupFiles: ['test/support/setup.ts'],
    reporters: ['default', skipReporter],
    // Many tests wait on a simulated arm, so it takes more workers than cores to keep those busy.
    maxWorkers: Math.min(availableParallelism() + 2, 8),
    // A guard against hangs. No test measures speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
