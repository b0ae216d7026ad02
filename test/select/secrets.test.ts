import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf } from '../support/output.ts';
import { type Files, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

/** Each place has a word of its own, which no stemming or slug can hide. */
const secretOf = (place: string) => `zqx${place}zqx`;
const CONTROL = secretOf('control');

const PLACES: Record<string, { bag: string; fields?: Record<string, string>; prefix?: string }> = {
  flagged: { bag: 'notes', fields: { draft: 'yes' } },
  editing: { bag: 'notes', fields: { 'draft.of': 'Classic' } },
  titled: { bag: 'notes', prefix: "Draft of '" },
  systemdraft: { bag: 'notes', prefix: '$:/', fields: { draft: 'true' } },
  trashed: { bag: 'notes', prefix: '$:/trashbin/' },
  temporary: { bag: 'notes', prefix: '$:/temp/' },
  state: { bag: 'notes', prefix: '$:/state/' },
  line: { bag: 'notes', fields: { hide: 'line' } },
  narrowed: { bag: 'notes', fields: { hide: 'publish' } },
  narrowedsystem: { bag: 'notes', prefix: '$:/', fields: { hide: 'publish' } },
  unreadable: { bag: 'team' },
  unused: { bag: 'elsewhere' },
  rejected: { bag: 'guests', fields: { spam: 'yes' } },
};

function titleIn(place: string, name: string) {
  const { prefix = '' } = PLACES[place] ?? {};
  return prefix + name + (prefix.endsWith("'") ? "'" : '');
}

/** In each place: a tiddler that pages ask for by name, one whose very title is secret, and a picture of theirs. */
function plant(): Files {
  const files: Files = {};
  for (const [place, { bag, fields }] of Object.entries(PLACES)) {
    const secret = secretOf(place);
    const header = { tags: `Topic ${secret}`, caption: secret, aliases: `${secret}/old/`, modifier: secret, ...fields };
    const text = `! Part\n${secret} [[Classic]] [img[${secret}.png]]\n\nslice: ${secret}`;
    files[`content/${bag}/${place}.tid`] = tid({ title: titleIn(place, `Named ${place}`), ...header }, text);
    files[`content/${bag}/${secret}.tid`] = tid({ title: titleIn(place, secret), ...header }, text);
    // Saved state does not take a picture along: it names whatever was last on the screen.
    if (!['trashed', 'temporary', 'state'].includes(place)) files[`content/base/${secret}.png`] = secret;
  }
  return files;
}

const named = [
  ...Object.keys(PLACES).map((place) => titleIn(place, `Named ${place}`)),
  'Replaced',
  '$:/Import',
  '$:/HistoryList',
];
const forEachNamed = (probe: (title: string) => string) => named.map(probe).join('\n\n');
const secretTitles = ['narrowed', 'flagged', 'unreadable'].map(secretOf).join(' ');

const SITE: Files = {
  ...plant(),
  'site.config.ts': `
    import { InvalidTiddlerError } from 'tidpress';
    const dump = (wiki) => JSON.stringify([wiki.filter('select=title:!$:/DefaultTiddlers'), wiki.tags(), ${JSON.stringify(named)}.map((title) => wiki.get(title))]);
    export default {
      url: 'https://example.org/',
      api: true,
      live: '[!is[system]]',
      download: true,
      tw5Redirects: true,
      bags: {
        base: { source: 'content/base', wikitext: 'classic' },
        notes: { source: 'content/notes', wikitext: 'classic' },
        guests: { source: 'content/guests', policy: { accept: ['NONE'] } },
        team: { source: 'content/team', description: '${secretOf('unreadable')}', policy: { read: ['R:staff'] } },
        elsewhere: 'content/elsewhere',
      },
      recipes: {
        site: {
          bags: ['base', ['notes', 'select=hide:!line;select=title:!${secretOf('filter')}'], 'guests', 'team'],
          publish: '[!hide[publish]]',
        },
        staff: { bags: ['team'], as: { name: 'editor', roles: ['staff'] } },
      },
      plugins: [{
        name: 'probe',
        routes: { '/dump.json': ({ wiki }) => dump(wiki) },
        validators: { tiddler: [({ fields }) => { if (fields.spam) throw new InvalidTiddlerError('Spam.'); }] },
      }],
    };`,
  'content/base/replaced.tid': tid({ title: 'Replaced' }, secretOf('replaced')),
  'content/notes/replaced.tid': tid({ title: 'Replaced' }, 'The new text'),
  'content/notes/story.tid': tid({ title: '$:/StoryList', list: secretOf('story') }),
  'content/notes/home.tid': tid({ title: '$:/DefaultTiddlers' }, `Control ${secretTitles}`),
  'content/notes/history.tid': tid({ title: '$:/HistoryList' }, secretOf('history')),
  'content/notes/import.tid': tid({ title: '$:/Import' }, secretOf('import')),
  'content/notes/draft.md': `---\ndraft: true\ntags: [Topic]\n---\n# ${secretOf('markdown')}`,
  'content/notes/topic.tid': tid({ title: 'Topic', list: `Control ${secretTitles}` }),
  'content/notes/control.tid': tid({ title: 'Control', tags: 'Topic' }, CONTROL),
  'content/base/public.png': 'A picture for the gallery',
  'content/notes/classic.tid': tid(
    { title: 'Classic' },
    `<<tiddler Control>> <<list all>> <<timeline>> <<allTags>> <<tagging Topic>> <<list filter "[tag[Topic]]">>
<<list missing>> <<list orphans>>
${forEachNamed((title) => `[[${title}]] <<tiddler [[${title}]]>> <<tiddler [[${title}##Part]]>> <<tiddler [[${title}::slice]]>> <<slider c [[${title}]] more>>`)}`,
  ),
  'content/notes/wikkly.tid': tid(
    { title: 'Wikkly', type: 'text/x-wikklytext' },
    `<<tiddler Control>>\n${forEachNamed((title) => `<<tiddler "${title}">>`)}`,
  ),
  'content/notes/markdown.md': `---\ntitle: Markdown\n---\n![[Control]]\n\n${forEachNamed((title) => `[[${title}]]\n\n![[${title}]]`)}\n\n![[draft]] ![](draft.md) [a](../team/unreadable.tid)`,
  'content/notes/tw5.tid': tid(
    { title: 'TW5', type: 'text/vnd.tiddlywiki' },
    `{{Control}} <<list-links "[list[Topic]] [list[]] [all[missing]] [tags[]] [[Classic]backlinks[]]">> <<toc Topic>>
<$list filter="[is[image]]"><$image source=<<currentTiddler>>/></$list>
<$text text=<<jsontiddlers "[all[tiddlers]!prefix[$:/core]] -$:/DefaultTiddlers">>/>
${forEachNamed((title) => `{{${title}}} {{||${title}}} {{${title}!!caption}}`)}`,
  ),
};

test('no secret reaches a file or a file name, from any syntax', async () => {
  const { cwd, report, body } = await buildSite(SITE, { search: true });
  expect(report.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const output = outputOf(cwd);
  const holding = (word: string) => output.filter(({ content }) => content.includes(word)).map(({ file }) => file);

  // The same probes do find what is published.
  for (const title of ['Classic', 'Wikkly', 'Markdown', 'TW5']) expect(body(title)).toContain(CONTROL);
  expect(body('TW5')).toMatch(/<img[^>]+assets\/public\./);
  for (const folder of [
    'pagefind/index/',
    'pagefind/fragment/',
    'recipes/',
    'api/plugins/',
    'api/wiki.html',
    'assets/tiddlers.',
  ]) {
    expect(holding(CONTROL).filter((file) => file.startsWith(folder))).not.toEqual([]);
  }
  expect(holding(secretOf('unreadable'))).toContain('staff/bags/team/tiddlers.json');

  const leaks = output.flatMap(({ file, content }) => {
    const permitted = [CONTROL, file.startsWith('staff/') && secretOf('unreadable')];
    const found = new Set(content.toLowerCase().match(/zqx[a-z]+?zqx/g));
    return [...found].filter((word) => !permitted.includes(word)).map((word) => `${word} in ${file}`);
  });
  expect(leaks).toEqual([]);
}, 60_000);

test('an unlisted page is mentioned by no list, feed, sitemap, search or shared data', async () => {
  const secret = secretOf('unlisted');
  const lists = {
    Classic: ['text/x-tiddlywiki', '<<list all>> <<timeline>> <<allTags>> <<tagging Topic>>'],
    TW5: [
      'text/vnd.tiddlywiki',
      '<<list-links "[!is[system]] [tag[Topic]] [tags[]] [[Topic]backlinks[]] [list[Topic]]">> <<toc Topic>>',
    ],
  };
  const { cwd, pageOf, body } = await buildSite(
    {
      'site.config.ts': "export default { url: 'https://example.org/', live: '[!is[system]]', download: true };",
      'content/notes/unlisted.tid': tid(
        { title: secret, type: 'text/vnd.tiddlywiki', unlisted: 'true', tags: `Topic ${secret}`, modified: '20210101' },
        `${secret} [[Topic]]`,
      ),
      'content/notes/topic.tid': tid({ title: 'Topic', list: secret, modified: '20200101' }, 'A topic'),
      'content/notes/lists.json': JSON.stringify(
        Object.entries(lists).map(([title, [type, text]]) => ({ title, type, text })),
      ),
    },
    { search: true },
  );
  for (const title of Object.keys(lists)) expect(body(title)).toContain('data-tiddler="Topic"');
  const holders = outputOf(cwd).filter(({ content }) => content.includes(secret));
  expect(holders.map(({ file }) => file)).toEqual([pageOf(secret)?.file]);
}, 60_000);

test('an include reads no file of a draft or of an unreadable bag, and notices when a draft is published', async () => {
  const paths = ['notes/draft.md', 'team/plan.txt', 'notes/both.json', 'notes/part.py', 'parts/free.txt'];
  const { cwd, body } = await buildSite({
    'site.config.ts':
      "export default { bags: { notes: 'notes', team: { source: 'team', policy: { read: ['ANY'] } } } };",
    'notes/host.tid': `title: Host\n\n${paths.map((path) => `<<include_code "${path}">>`).join('')}`,
    'notes/draft.md': '---\ndraft: true\n---\nword1',
    'team/plan.txt': 'word2',
    'notes/both.json': JSON.stringify([{ title: 'Open' }, { title: 'Shut', draft: 'yes', text: 'word3' }]),
    'notes/part.py': 'word4',
    'parts/free.txt': 'word5',
  });
  expect(body('Host').match(/word\d/g)).toEqual(['word4', 'word5']);
  writeFiles(cwd, { 'notes/draft.md': 'word1' });
  expect((await buildFolder(cwd)).body('Host').match(/word\d/g)).toEqual(['word1', 'word4', 'word5']);
});

test("an include reaches no private bag through a link or through the last build's output", async () => {
  const paths = ['shut/plan.tid', 'dist/staff/plan/index.html', 'open/part.py'];
  const { cwd } = await buildSite({
    'site.config.ts': `export default {
      bags: { notes: 'notes', team: { source: 'team', policy: { read: ['ANY'] } } },
      recipes: { site: ['notes'], staff: { bags: ['team'], as: { name: 'ann' } } } };`,
    'notes/host.tid': `title: Host\n\n${paths.map((path) => `<<include_code "${path}">>`).join('')}`,
    'notes/part.py': 'word1',
    'team/plan.tid': 'title: Plan\n\nword2',
  });
  symlinkSync(join(cwd, 'team'), join(cwd, 'shut'));
  symlinkSync(join(cwd, 'notes'), join(cwd, 'open'));
  expect((await buildFolder(cwd)).body('Host').match(/word\d/g)).toEqual(['word1']);
});
