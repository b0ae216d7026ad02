import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { randomEditor, SITE_FILES } from '../engine/random-site.ts';
import { runsOf, seedsOf, slowTest } from '../support/long.ts';
import { readFolder, scratchFolder, tid } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';
import { macro } from './support.ts';

const STEPS = runsOf(8, 8, 'PROPERTY_STEPS');

/** Keeps a count and a cache where nothing can reset them, and reads the wiki as it loads. */
const PLUGIN = `(function () {
  var count = 0, seen = {}, atStart = store.getTiddlerText("Moss", "").length;
  config.formatters.push({ name: "see", match: "see ", handler: function (w) { createTiddlyText(w.output, "see " + ++count + " "); } });
  ${macro('tally', 'seen.ivy = seen.ivy || store.getTiddlerText("Ivy", "none"); createTiddlyText(place, [++count, atStart, seen.ivy.length])')}
})()`;

slowTest.each(seedsOf(1, 2))(
  'with a plugin that keeps state, a rebuild equals a clean build (seed %i)',
  async (seed) => {
    vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000');
    onTestFinished(() => void vi.unstubAllEnvs());
    const cwd = scratchFolder({
      ...SITE_FILES,
      'site.config.ts': SITE_FILES['site.config.ts'].replace(/live: .*/, ''),
      'content/base/plugin.tid': tid({ title: 'Plugin', tags: 'systemConfig', type: 'text/x-tiddlywiki' }, PLUGIN),
      'content/base/a.md': '<<tally>>',
      'content/base/z.tid': tid({ title: 'Zed', type: 'text/vnd.tiddlywiki' }, '<<tally>>'),
    });
    const edit = randomEditor(cwd, seed);
    const project = await loadProject({ cwd, search: false });
    const engineFor = (out) => new Engine({ ...project, settings: { ...project.settings, out, cacheDir: undefined } });
    const watching = engineFor(join(cwd, 'watched'));
    edit(40);
    let changed: Set<string> | undefined;
    for (let step = 0; step < STEPS; step++, changed = edit(1)) {
      const clean = engineFor(scratchFolder());
      const { diagnostics } = await clean.build();
      const files = readFolder(clean.project.settings.out);
      expect(files['zed/index.html']).toMatch(/>\d+,\d+,\d+\s*</);
      expect((await watching.build({ changed })).diagnostics, `step ${step}`).toEqual(diagnostics);
      expect(readFolder(join(cwd, 'watched')), `step ${step}`).toEqual(files);
      expect((await buildFolder(cwd)).files, `step ${step}`).toEqual(files);
    }
  },
  300_000,
);
