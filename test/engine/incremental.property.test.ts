import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { readFolder, scratchFolder } from '../support/scratch.ts';
import { randomEditor, SITE_FILES } from './random-site.ts';

// For a long run: PROPERTY_RUNS=100 PROPERTY_STEPS=40 npx vitest run incremental.property
const SEEDS = Array.from({ length: Number(process.env.PROPERTY_RUNS ?? 3) }, (_, index) => index + 1);
const STEPS = Number(process.env.PROPERTY_STEPS ?? 12);

beforeEach(() => vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000'));
afterEach(() => vi.unstubAllEnvs());

test.each(SEEDS)(
  'after any edits, a rebuild equals a clean build, in one process and across restarts (seed %i)',
  async (seed) => {
    const cwd = scratchFolder(SITE_FILES);
    const edit = randomEditor(cwd, seed);
    const project = await loadProject({ cwd, search: false });
    const engineFor = (out: string, cacheDir?: string) =>
      new Engine({ ...project, settings: { ...project.settings, out, cacheDir } });
    const [watched, restarted] = [join(cwd, 'watched'), join(cwd, 'restarted')];

    edit(60);
    const watching = engineFor(watched);
    let changed: Set<string> | undefined;
    for (let step = 0; step < STEPS; step++) {
      const clean = scratchFolder();
      const expected = await engineFor(clean).build();
      expect(expected.ok, JSON.stringify(expected.diagnostics)).toBe(true);

      const restarting = engineFor(restarted, join(cwd, '.tidpress'));
      const outcomes = { [watched]: await watching.build({ changed }), [restarted]: await restarting.build() };
      restarting.save();
      for (const [out, outcome] of Object.entries(outcomes)) {
        expect(outcome.diagnostics, `${out}, step ${step}`).toEqual(expected.diagnostics);
        expect(readFolder(out, 'latin1'), `${out}, step ${step}`).toEqual(readFolder(clean, 'latin1'));
      }
      changed = edit(step % 4 === 3 ? 3 : 1);
      if (step % 5 !== 2) continue;
      // Without its marker the folder is refused, so this build fails between its bodies and its files.
      renameSync(join(watched, '.tidpress-site'), join(cwd, 'marker'));
      expect((await watching.build({ changed })).ok).toBe(false);
      renameSync(join(cwd, 'marker'), join(watched, '.tidpress-site'));
      changed = edit(1);
    }
  },
);
