import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { digestOf } from '../../src/model/digest.ts';
import { runsOf } from '../support/long.ts';
import { readFolder, scratchFolder } from '../support/scratch.ts';
import { seededRandom } from './random-site.ts';

// For a longer run: PROPERTY_EDITION=tw5.com PROPERTY_RUNS=12 npx vitest run real-wiki.property
const EDITION = process.env.PROPERTY_EDITION ?? 'introduction';
const STEPS = runsOf(1, 6);

const digestsIn = (folder: string) =>
  Object.entries(readFolder(folder, 'latin1')).map(([file, bytes]) => `${file} ${digestOf(bytes)}`);

test(`after random edits of the edition ${EDITION}, a rebuild equals a clean build`, {
  timeout: STEPS * 600_000,
}, async () => {
  vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000');
  const cwd = scratchFolder();
  const source = join(cwd, 'wiki');
  cpSync(join(import.meta.dirname, '../../node_modules/tiddlywiki/editions', EDITION), source, { recursive: true });
  const { pick } = seededRandom(1);
  const anyFile = () =>
    join(
      source,
      pick(
        readdirSync(source, { recursive: true, encoding: 'utf8' })
          .filter((file) => file.endsWith('.tid'))
          .sort(),
      ),
    );
  const anyLine = (field: string) =>
    new RegExp(`^${field}: .*`, 'm').exec(readFileSync(anyFile(), 'utf8'))?.[0] ?? `${field}: Other`;
  const rewrite = (change: (content: string) => string) => (file: string) =>
    writeFileSync(file, change(readFileSync(file, 'utf8')));
  const amend = rewrite(
    (content) => `${content.replace(/^modified: \d{4}/m, 'modified: 2031')}\n\nSee [[${anyLine('title').slice(7)}]].`,
  );
  const edits = [
    amend,
    rewrite((content) => `${anyLine('tags')}\n${content.replace(/^tags:.*\r?\n/m, '')}`),
    rewrite((content) => content.replace(/^title: .*\S/m, '$& anew')),
    rewrite((content) => `draft: yes\n${content}`),
    rewrite((content) => `list-before:\ncaption: Moved\n${content}`),
    (file: string) => rmSync(file),
    (file: string) => renameSync(file, `${file}.moved.tid`),
  ];

  const project = await loadProject({ cwd, source, search: false, url: 'https://example.org/' });
  const engineFor = (out: string, cacheDir?: string) =>
    new Engine({ ...project, settings: { ...project.settings, out, cacheDir } });
  const [watched, restarted] = [join(cwd, 'watched'), join(cwd, 'restarted')];
  const watching = engineFor(watched);
  const restart = () => engineFor(restarted, join(cwd, '.tidpress')).build({ save: true });
  await watching.build();
  await restart();

  for (let step = 0; step < STEPS; step++) {
    const changed = new Set<string>();
    for (let count = 0; count < 6; count++) {
      const file = anyFile();
      (step % 2 ? amend : pick(edits))(file);
      changed.add(file).add(`${file}.moved.tid`);
    }
    const clean = scratchFolder();
    const { ok, diagnostics } = await engineFor(clean).build();
    expect(ok).toBe(true);
    expect((await watching.build({ changed })).diagnostics).toEqual(diagnostics);
    expect((await restart()).diagnostics).toEqual(diagnostics);
    expect(digestsIn(watched), `watching, step ${step}`).toEqual(digestsIn(clean));
    expect(digestsIn(restarted), `restarted, step ${step}`).toEqual(digestsIn(clean));
  }
});
