#!/usr/bin/env node
import { existsSync } from 'node:fs';
import module from 'node:module';

// Node 22 and later can keep compiled code between runs. Worker threads take the folder from the environment.
const cache = module.enableCompileCache?.().directory;
if (cache) process.env.NODE_COMPILE_CACHE ??= cache;

const cli = new URL('../out/main/cli.js', import.meta.url);
if (existsSync(cli)) {
  await import(cli.href);
} else {
  console.error('Boresight has not been built yet. Run "npm run build" in its folder.');
  process.exitCode = 2;
}
