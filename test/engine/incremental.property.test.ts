import { renameSync } from 'node:fs';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
// Threads run only compiled code.
import { loadProject } from '../../lib/src/config/load-project.js';
import { Engine } from '../../lib/src/engine/engine.js';
import { runOnce } from '../../lib/src/engine/one-shot.js';
import { runsOf, seedsOf } from '../support/long.ts';
import { readFolder, scratchFolder } from '../support/scratch.ts';
import { randomEditor, SITE_FILES } from './random-site.ts';

// For a longer run: PROPERTY_RUNS=100 PROPERTY_STEPS=40 npx vitest run --mode long incremental.property
const STEPS = runsOf(5, 16, 'PROPERTY_STEPS');

/** Counts the deliveries of the threads that render and of those that write. */
function watchThreads() {
  const deliveries = { bodies: 0, files: 0 };
  const listen = (worker: Worker) =>
    worker.on('message', (reply) => {
      if (reply.bodies) deliveries.bodies++;
      if (reply.stamps) deliveries.files++;
    });
  process.on('worker', listen);
  onTestFinished(() => void process.off('worker', listen));
  return deliveries;
}

/** Builds as the command does, with nothing but the cache to go on. Says too whether it did without an engine. */
async function restart(cwd: string, threads: number) {
  const build = vi.spyOn(Engine.prototype, 'build');
  vi.stubEnv('TIDPRESS_THREADS', String(threads));
  const { report } = await runOnce({ cwd });
  vi.stubEnv('TIDPRESS_THREADS', '1');
  const isSkipped = build.mock.calls.length === 0;
  build.mockRestore();
  return { ...report, isSkipped };
}

/** Builds as a watcher does: the pages first, and the search index after them. */
async function rebuild(engine: Engine, changed?: Set<string>) {
  const outcome = await engine.build({ changed, foldersLater: true });
  await engine.writeFolders(await engine.makeFolders(new AbortController().signal));
  return outcome;
}

test.each(seedsOf(1, 4))(
  'after any edits, a rebuild equals a clean build, in one process and across restarts (seed %i)',
  async (seed) => {
    vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000');
    vi.stubEnv('TIDPRESS_THREADS', '1');
    const cwd = scratchFolder(SITE_FILES);
    const edit = randomEditor(cwd, seed);
    const project = await loadProject({ cwd });
    const engineFor = (out: string) =>
      new Engine({ ...project, settings: { ...project.settings, out, cacheDir: undefined } });
    const [watched, restarted] = [join(cwd, 'watched'), join(cwd, 'dist')];
    const deliveries = watchThreads();
    const searchIndexes = new Set<string>();

    edit(60);
    const watching = engineFor(watched);
    let changed: Set<string> | undefined;
    for (let step = 0; step < STEPS; step++) {
      const clean = engineFor(scratchFolder());
      const expected = await clean.build();
      expect(expected.ok, JSON.stringify(expected.diagnostics)).toBe(true);
      const files = readFolder(clean.project.settings.out, 'latin1');
      const expectClean = (out: string, { diagnostics }) => {
        expect(diagnostics, `${out}, step ${step}`).toEqual(expected.diagnostics);
        expect(readFolder(out, 'latin1'), `${out}, step ${step}`).toEqual(files);
      };
      const fragments = Object.keys(files).filter((file) => file.startsWith('pagefind/fragment/'));
      expect(fragments, `the search index, step ${step}`).not.toEqual([]);
      searchIndexes.add(fragments.join());

      expectClean(watched, await rebuild(watching, changed));

      const threads = step % 4 === 0 ? 2 : 1;
      Object.assign(deliveries, { bodies: 0, files: 0 });
      const report = await restart(cwd, threads);
      expectClean(restarted, report);
      // No thread starts for a single body, and there are two recipes.
      if (threads > 1 && (step === 0 || report.rendered.length > 2)) {
        expect(deliveries.bodies, `bodies from threads, step ${step}`).toBeGreaterThan(0);
        if (report.written.length > 0) expect(deliveries.files, `files from threads, step ${step}`).toBeGreaterThan(0);
      }

      // A build trusts no file time that is as new as itself, so the short cut may need a further build.
      // Once it is taken, the next step's edits have to get past it.
      let again = await restart(cwd, 1);
      await vi.waitFor(
        async () => {
          if (!again.isSkipped) again = await restart(cwd, 1);
          expect(again.isSkipped, `the short cut, step ${step}`).toBe(true);
        },
        { timeout: 60_000 },
      );
      expectClean(restarted, again);
      expect(again).toMatchObject({ ok: true, pages: clean.pipeline.pages(), rendered: [], written: [], removed: [] });

      changed = edit(step % 4 === 3 ? 3 : 1);
      if (step % 5 !== 2) continue;
      // Without its marker the folder is refused, so this build fails between its bodies and its files.
      renameSync(join(watched, '.tidpress-site'), join(cwd, 'marker'));
      expect((await watching.build({ changed })).ok).toBe(false);
      renameSync(join(cwd, 'marker'), join(watched, '.tidpress-site'));
      changed = edit(1);
    }
    expect(searchIndexes.size, 'the edits change the search index').toBeGreaterThan(1);
  },
);
