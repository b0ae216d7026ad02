// npm run bench -- [--runs N] [--notes N] [--edits N] [CASE...]
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { generateNotes, writeSite } from './generate.js';
import { amendNote, median, timeEdits, timeEditsToSearch, timeProcess } from './measure.js';
import { CHROMIUM, timeFirstSearch } from './reader.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '3' },
    notes: { type: 'string', default: '10000' },
    edits: { type: 'string', default: '1000' },
  },
});
const [runs, notes, edits] = [values.runs, values.notes, values.edits].map(Number);

const SEARCH_EDITS = 7;

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const TIDPRESS = [process.execPath, inProject('bin/tidpress.js')];
const TIDDLYWIKI = [process.execPath, inProject('node_modules/tiddlywiki/tiddlywiki.js')];
const PAGEFIND = [process.execPath, inProject('node_modules/pagefind/lib/runner/bin.cjs')];
const TW5_COM = inProject('node_modules/tiddlywiki/editions/tw5.com');
const ELEVENTY = process.env.ELEVENTY ?? 'eleventy';

// Nothing is removed until the end: some file systems are slow to create files just after deleting many.
const scratch = mkdtempSync(join(tmpdir(), 'tidpress-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const freshFolder = () => mkdtempSync(join(scratch, 'run-'));

function site(kind, count = notes, language = '') {
  const folder = join(scratch, `${kind}-${count}${language}`);
  if (!existsSync(folder)) writeSite(kind, count, folder, language);
  return folder;
}

const build = (source, ...flags) => [...TIDPRESS, 'build', source, '--url', 'https://example.org/', ...flags];
const cold = (source, ...flags) => timeProcess(build(source, ...flags), freshFolder());
const hugo = (source, out = freshFolder()) => timeProcess(['hugo', '--quiet', '--destination', out], source);

function tw5Export(wiki) {
  const name = '[encodeuricomponent[]addsuffix[.html]]';
  const render = ['--render', '[!is[system]]', name, 'text/plain', '$:/core/templates/static.tiddler.html'];
  return timeProcess([...TIDDLYWIKI, wiki, '--output', freshFolder(), ...render], freshFolder());
}

async function hugoThenPagefind() {
  const out = freshFolder();
  const steps = [await hugo(site('hugo'), out), await timeProcess([...PAGEFIND, '--site', out], out)];
  return { seconds: steps[0].seconds + steps[1].seconds, megabytes: Math.max(...steps.map((step) => step.megabytes)) };
}

/** A copy of the notes that may be edited, and a command that builds it. */
function editableSite(...flags) {
  const source = freshFolder();
  cpSync(site('classic'), source, { recursive: true });
  return { command: build(source, ...flags), cwd: freshFolder(), source, notes };
}

let built;
/** One such site, which has been built with search. */
async function builtSite() {
  if (!built) {
    built = editableSite();
    await timeProcess(built.command, built.cwd);
    spawnSync('sync');
  }
  return built;
}

async function secondBuild({ afterEdit }) {
  const { command, cwd, source } = await builtSite();
  if (afterEdit) amendNote(source, notes);
  return timeProcess(command, cwd);
}

const largeFolder = freshFolder();
const largeWithSearch = () => timeProcess(build(site('classic', 10 * notes)), largeFolder);

/** Two words of a heading. */
const QUERY = generateNotes(1).next().value.sections[0].heading.split(' ').slice(0, 2).join(' ');
const firstSearch = (cwd) => timeFirstSearch(join(cwd, 'dist'), QUERY);

/** `against` names the case that a ratio is taken to, and `needs` a peer's program. A slow case runs `once`. */
const CASES = {
  hugo: { label: 'Hugo', needs: 'hugo', run: () => hugo(site('hugo')) },
  'hugo-code': { label: 'Hugo, code highlighted', needs: 'hugo', run: () => hugo(site('hugo', notes, 'js')) },
  'hugo-pagefind': { label: 'Hugo, then Pagefind', needs: 'hugo', run: hugoThenPagefind },
  eleventy: {
    label: 'Eleventy',
    needs: ELEVENTY,
    run: () => timeProcess([ELEVENTY, '--quiet', '--output', freshFolder()], site('eleventy')),
  },
  'tw5-export': { label: "TW5's export", once: true, run: () => tw5Export(site('tw5')) },
  'tw5-export-docs': { label: "TW5's export of tw5.com", once: true, run: () => tw5Export(TW5_COM) },
  classic: { label: 'Cold, Classic', against: 'hugo', run: () => cold(site('classic'), '--no-search') },
  markdown: { label: 'Cold, Markdown', against: 'hugo', run: () => cold(site('markdown'), '--no-search') },
  'markdown-code': {
    label: 'Cold, Markdown, code highlighted',
    against: 'hugo-code',
    run: () => cold(site('markdown', notes, 'js'), '--no-search'),
  },
  tw5: { label: 'Cold, TW5', against: 'tw5-export', run: () => cold(site('tw5'), '--no-search') },
  docs: { label: 'Cold, tw5.com', against: 'tw5-export-docs', run: () => cold(TW5_COM, '--no-search') },
  search: { label: 'Cold, Classic, with search', against: 'hugo-pagefind', run: () => cold(site('classic')) },
  second: { label: 'Second build, with search', against: 'hugo', run: () => secondBuild({ afterEdit: false }) },
  edit: {
    label: 'Second build after one edit, with search',
    against: 'hugo-pagefind',
    run: () => secondBuild({ afterEdit: true }),
  },
  watch: {
    label: 'Watch: save to page on disk',
    against: 'hugo',
    once: true,
    run: () => timeEdits({ ...editableSite('--no-search'), edits }),
  },
  'watch-search': {
    label: 'Watch: save to search index on disk',
    against: 'hugo-pagefind',
    once: true,
    run: async () => timeEditsToSearch({ ...(await builtSite()), edits: Math.min(edits, SEARCH_EDITS) }),
  },
  reader: { label: "A reader's first search", needs: CHROMIUM, run: async () => firstSearch((await builtSite()).cwd) },
  large: {
    label: 'Cold, Classic, ten times the notes',
    against: 'classic',
    once: true,
    run: () => cold(site('classic', 10 * notes), '--no-search'),
  },
  'large-search': {
    label: 'Cold, with search, ten times the notes',
    against: 'search',
    once: true,
    run: largeWithSearch,
  },
  'large-reader': {
    label: "A reader's first search, ten times the notes",
    against: 'reader',
    needs: CHROMIUM,
    async run() {
      if (!existsSync(join(largeFolder, 'dist'))) await largeWithSearch();
      return firstSearch(largeFolder);
    },
  },
  help: { label: 'tidpress --help', run: () => timeProcess([...TIDPRESS, '--help'], freshFolder()) },
  small: { label: 'Cold, 20 notes, with search', run: () => cold(site('classic', 20)) },
};

/** What the name `main` stands for. */
const MAIN = ['classic', 'markdown', 'docs', 'search', 'second', 'edit', 'watch', 'watch-search', 'reader'];

const names = positionals.flatMap((name) => (name === 'main' ? MAIN : name));
const unknown = names.find((name) => !CASES[name]);
if (unknown) throw new Error(`There is no case "${unknown}". The cases are main, ${Object.keys(CASES).join(', ')}.`);
const asked = new Set(names.flatMap((name) => [name, CASES[name].against]));
const chosen = Object.entries(CASES).filter(([name]) => names.length === 0 || asked.has(name));
const missing = new Set(
  chosen.map(([, { needs }]) => needs).filter((program) => program && spawnSync(program, ['--version']).error),
);
const samples = new Map(chosen.filter(([, { needs }]) => !missing.has(needs)).map(([name]) => [name, []]));

// Taking the cases in turn spreads any drift of the machine over all of them.
for (let round = 0; round < runs; round++) {
  for (const [name, taken] of samples) {
    if (CASES[name].once && round > 0) continue;
    spawnSync('sync');
    try {
      taken.push(await CASES[name].run());
      console.error(`${name}: ${taken.at(-1).seconds.toFixed(3)} s`);
    } catch (error) {
      console.error(`${name} failed, and is left out: ${error.message}`);
      samples.delete(name);
      process.exitCode = 1;
    }
  }
}

const middle = (name, key) => median((samples.get(name) ?? []).map((sample) => sample[key]));
console.log(
  `${notes} notes, ${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}, median of ${runs}\n`,
);
console.log('| Case | Time | Ratio | Peak memory, or requests |\n|---|---|---|---|');
for (const [name, [{ remark = '' }]] of samples) {
  const { label, against } = CASES[name];
  const [seconds, megabytes] = [middle(name, 'seconds'), middle(name, 'megabytes')];
  const ratio = samples.has(against)
    ? `${(seconds / middle(against, 'seconds')).toPrecision(2)} × ${CASES[against].label}`
    : '';
  console.log(
    `| ${label} | ${seconds.toPrecision(3)} s | ${ratio} | ${megabytes ? `${megabytes.toFixed(0)} MB` : remark} |`,
  );
}
if (missing.size > 0) console.log(`\nNot installed, so not measured: ${[...missing].join(', ')}`);
