import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { runsOf, seedsOf } from '../support/long.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';

const SEEDS = seedsOf(1, 4);
const STEPS = runsOf(4, 16, 'PROPERTY_STEPS');
const NAMES = ['fern', 'moss', 'ivy', 'oak', 'index'];
const FOLDERS = ['', 'a/', 'a/deep/', '01-b/'];

const name = fc.constantFrom(...NAMES);
const edit = fc.record({
  name,
  folder: fc.constantFrom(...FOLDERS),
  tags: fc.subarray([...NAMES, 'TableOfContents', 'plants/ferns'], { maxLength: 3 }),
  links: fc.array(name, { maxLength: 3 }),
  field: fc.constantFrom(
    'x: 1',
    'weight: 1',
    'weight: 2',
    'unlisted: true',
    'draft: true',
    'list-before: fern',
    'caption: Short',
    'modified: 20240101',
  ),
  heading: fc.constantFrom('', '# Alpha', '# Zeta'),
  action: fc.constantFrom('save', 'save', 'save', 'retitle', 'retitle', 'remove', 'contents'),
});
type Edit = typeof edit extends fc.Arbitrary<infer Value> ? Value : never;

/** For each kind of site: what it starts with, and how a note and the contents are written. */
const KINDS = {
  markdown: {
    // Enough to cut the lists of the sidebar short.
    files: Object.fromEntries(Array.from({ length: 45 }, (_, n) => [`content/a/${'fkp'[n % 3]}${n}.md`, ''])),
    ending: 'md',
    note: ({ tags, field, heading, links }: Edit) =>
      `---\ntags: [${tags.filter((tag) => tag !== 'TableOfContents')}]\n${field}\n---\n${heading}\n\n${links.map((to) => `[[${to}]]`)}`,
    contents: ({ links }: Edit) => [
      'content/SUMMARY.md',
      links.map((to, at) => `${'  '.repeat(at)}- [[${to}|No. ${at}]]`).join('\n'),
    ],
  },
  tw5: {
    files: { 'content/title.tid': tid({ title: '$:/SiteTitle' }, 'Wiki') },
    ending: 'tid',
    note: ({ name, tags, field, heading, links }: Edit) =>
      `title: ${name}\ntags: ${tags.join(' ')}\n${field}\n\n${heading}\n\n${links.map((to) => `[[${to}]]`)}`,
    contents: ({ name }: Edit) => [
      'content/tab.tid',
      tid({ title: 'Tab', tags: '$:/tags/SideBar' }, `<<toc-expandable ${name}>>`),
    ],
  },
};

test.each(SEEDS.flatMap((seed) => Object.keys(KINDS).map((kind) => [kind, seed])))(
  'after notes are moved, retagged and reordered, a rebuild of a %s site equals a clean build (seed %i)',
  async (kind, seed) => {
    const { files, ending, note, contents } = KINDS[kind];
    const cwd = scratchFolder(files);
    const latest = new Map<string, Edit>();
    function apply(given: Edit): string[] {
      const old = latest.get(given.name);
      // Only the heading changes, which leaves the wiki's outline alone.
      const now = given.action === 'retitle' && old ? { ...old, heading: given.heading } : given;
      const [file, text] =
        given.action === 'contents' ? contents(now) : [`content/${now.folder}${now.name}.${ending}`, note(now)];
      const touched =
        given.action === 'contents' ? [file] : FOLDERS.map((folder) => `content/${folder}${now.name}.${ending}`);
      const before = touched.map((path) => join(cwd, path)).filter((path) => existsSync(path));
      for (const path of before) rmSync(path);
      if (given.action !== 'remove') writeFiles(cwd, { [file]: text });
      if (given.action !== 'contents') latest.set(now.name, now);
      return [...before, join(cwd, file)];
    }

    const edits = fc.sample(edit, { seed, numRuns: 8 + STEPS, unbiased: true });
    for (const first of edits.splice(0, 8)) apply({ ...first, action: 'save' });
    const project = await loadProject({ cwd, source: 'content', search: false });
    const engineFor = (out: string, cacheDir?: string) =>
      new Engine({ ...project, settings: { ...project.settings, out, cacheDir } });
    const [watched, restarted] = [join(cwd, 'watched'), join(cwd, 'restarted')];
    const watching = engineFor(watched);
    await watching.build();
    for (const [step, next] of edits.entries()) {
      const changed = new Set(apply(next));
      const clean = scratchFolder();
      expect((await engineFor(clean).build()).ok).toBe(true);
      await watching.build({ changed });
      await engineFor(restarted, join(cwd, '.tidpress')).build({ save: true });
      for (const out of [watched, restarted])
        expect(readFolder(out), `${out}, step ${step}`).toEqual(readFolder(clean));
    }
  },
);
