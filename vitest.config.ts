import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fastGlob from 'fast-glob';
import { defineConfig } from 'vitest/config';

const pathOf = (file: string): string => fileURLToPath(new URL(file, import.meta.url));
const holds = (file: string, pattern: RegExp): boolean => pattern.test(readFileSync(pathOf(file), 'utf8'));

export default defineConfig(({ mode }) => {
  const isLong = mode === 'long';
  const all = fastGlob.sync('test/**/*.test.ts', { cwd: pathOf('.') });
  const files = isLong ? all.filter((file) => holds(file, /support\/long\.ts/)) : all;
  // A worker loads and warms up the sources once for all its files, but for those that mock a module or ask not to share.
  const isolated = files.filter((file) => holds(file, /vi\.mock\(|^\/\/ Needs a process of its own/m));
  const sharing = files.filter((file) => !isolated.includes(file));
  const timeout = isLong ? 3_600_000 : 180_000;
  const projectOf = (name: string, include: string[], isolate: boolean) => ({
    resolve: { alias: { tidpress: pathOf('src/index.ts') } },
    test: {
      name,
      include,
      isolate,
      env: { LONG_RUN: String(isLong) },
      restoreMocks: true,
      unstubEnvs: true,
      // The compiled code runs in Node as it is.
      server: { deps: { external: [/\/lib\/(?:src|themes)\//] } },
      testTimeout: timeout,
      hookTimeout: timeout,
    },
  });
  return {
    test: {
      maxWorkers: '100%',
      projects: [projectOf('shared', sharing, false), projectOf('isolated', isolated, true)],
    },
  };
});
