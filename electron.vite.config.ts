import { readdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'electron-vite';
import { normalizePath, type Plugin } from 'vite';
import { kernelsFile } from './src-main/vision/kernels/binary.ts';

const here = (path: string): string => resolve(import.meta.dirname, path);

export const alias = {
  '@shared': here('src-shared'),
  '@main': here('src-main'),
  '@renderer': here('src-renderer'),
};

const workers = readdirSync(here('src-main'), { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('-worker.ts'))
  .map((path) => [basename(path, '.ts'), here(`src-main/${path}`)]);

/** The notices of the packages inside a bundle, written beside it. */
const license = { fileName: 'THIRD-PARTY-LICENSES.md' };

/** Notices that the list above misses: a font is no module, and Apache's licence also asks for the NOTICE file. */
const otherNotices: Plugin = {
  name: 'other-notices',
  generateBundle() {
    const files = { 'INTER-LICENSE.txt': '@fontsource-variable/inter/LICENSE', 'MATHJS-NOTICE.txt': 'mathjs/NOTICE' };
    for (const [fileName, path] of Object.entries(files)) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(here(`node_modules/${path}`)) });
    }
  },
};

/** fflate declares a `require`, and electron-vite would add a second one to the same chunk. */
const oneRequire: Plugin = {
  name: 'one-require',
  transform: {
    filter: { id: /[\\/]fflate[\\/]esm[\\/]/ },
    handler: (code) => code.replace("var require = createRequire('/');", ''),
  },
};

/** Compiles src-kernels, and has the bundles load the result from beside them. */
export const kernels: Plugin = {
  name: 'kernels',
  load: {
    filter: { id: /[\\/]vision[\\/]kernels[\\/]binary\.ts$/ },
    handler() {
      for (const name of readdirSync(here('src-kernels'))) this.addWatchFile(here(`src-kernels/${name}`));
      this.emitFile({ type: 'asset', fileName: 'kernels.wasm', source: readFileSync(kernelsFile(here('.'))) });
      return `import { packagePath } from '@main/platform/paths';
        export const kernelsFile = () => packagePath('out', 'main', 'kernels.wasm');`;
    },
  },
};

/** What is loaded in one go: by every command, by `calibrate`, by its two threads and their late imports, and by users of the library. */
const LOADED_TOGETHER = {
  cli: ['src-main/cli/main.ts'],
  station: [
    'src-main/workstation/workstation.ts',
    'src-main/workstation/calibrate-folder.ts',
    'src-main/cli/calibration-text.ts',
  ],
  vision: ['src-main/workers/vision-worker.ts'],
  estimator: ['src-main/workers/estimator-worker.ts'],
  recognise: ['src-main/vision/recognise.ts'],
  schema: ['src-shared/targets/schema.ts'],
  library: ['src-shared/library.ts'],
};

/**
 * Names a module's chunk for those of the above that import it. Left alone, the bundler makes 140 chunks of what
 * `calibrate` needs, and Node takes longer to find them than to compile them.
 */
function sharedChunks(): Plugin {
  const users = new Map<string, Set<string>>();
  const name = (id: string): string | undefined => (users.has(id) ? [...users.get(id)!].join('-') : undefined);
  return {
    name: 'shared-chunks',
    buildEnd() {
      users.clear();
      for (const [user, roots] of Object.entries(LOADED_TOGETHER)) {
        const reached = new Set(roots.map((root) => normalizePath(here(root))));
        for (const id of reached) {
          const module = this.getModuleInfo(id);
          module?.importedIds.forEach((imported) => reached.add(imported));
          if (!module?.isEntry) users.set(id, (users.get(id) ?? new Set<string>()).add(user));
        }
      }
    },
    outputOptions: (options) => ({
      ...options,
      codeSplitting: { groups: [{ name, debugName: 'shared' }], includeDependenciesRecursively: false },
    }),
  };
}

export default defineConfig({
  main: {
    resolve: { alias },
    plugins: [oneRequire, kernels, sharedChunks()],
    build: {
      // The command line runs these bundles on plain Node, which may be older than Electron's.
      target: 'node20.19',
      license,
      rolldownOptions: {
        // `dependencies` in package.json are the packages that load a binary from their own folder. Of every other
        // package, the part that is used goes into the bundles. ws tries these two, and works without them.
        external: ['bufferutil', 'utf-8-validate'],
        // It is in the writer of ROS 1 messages, which is never called.
        checks: { eval: false },
        // Node reads ASCII faster. Names and lines stay, for stack traces.
        output: { minify: { mangle: false, compress: false, codegen: { removeWhitespace: false, asciiOnly: true } } },
        input: {
          cli: here('src-main/cli/main.ts'),
          electron: here('src-main/electron/main.ts'),
          library: here('src-shared/library.ts'),
          ...Object.fromEntries(workers),
        },
      },
    },
  },
  preload: {
    resolve: { alias },
    build: {
      // A sandboxed preload cannot be an ES module.
      rolldownOptions: {
        input: { preload: here('src-main/electron/preload.ts') },
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    root: here('src-renderer'),
    resolve: { alias },
    plugins: [vue(), otherNotices],
    server: { host: '127.0.0.1' },
    // The 3D view is one large chunk, loaded from the disk on first use.
    build: {
      minify: true,
      license,
      chunkSizeWarningLimit: 1000,
      assetsInlineLimit: 0,
      rolldownOptions: { input: here('src-renderer/index.html') },
    },
  },
});
