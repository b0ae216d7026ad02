import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tid, writeFiles } from '../support/scratch.ts';

// Few names, so that edits keep running into each other: overrides, slug clashes, cycles and misses.
const TITLES = ['Fern', 'fern', 'Moss', 'Oak Tree', 'Ivy', 'plants', 'shade', 'Lichen'];
const TAGS = ['plants', 'shade', 'Shade', 'secret'];
const BAGS = ['base', 'notes', 'guests'];
const PIXEL = Buffer.from('R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==', 'base64');

export const SITE_FILES = {
  'site.config.ts': `export default {
    url: 'https://example.org/garden/', api: true, pageSize: 3, feedSize: 3, tw5Redirects: true,
    live: '[tag[plants]]', download: true,
    bags: { base: 'content/base', notes: 'content/notes', guests: { source: 'content/guests', policy: { accept: ['NONE'] } } },
    recipes: {
      site: { bags: ['base', ['notes', 'select=tag:!secret'], 'guests'] },
      all: { bags: ['notes', 'base'] },
    },
  };`,
  'plugins/counts.ts': `export default {
    name: 'counts',
    macros: {
      count: ({ wiki }, tag) => String(wiki.tagged(tag.text).length),
      size: ({ wiki, use }, title) => (wiki.has(title.text) && use('sized')) || String(wiki.get(title.text)?.text.length),
      newest: ({ wiki, link }) => wiki.filter('sort=-modified;limit=2').map(({ title }) => link(title)),
      snippet: ({ wiki }) => wiki.readFile('snippet.txt'),
    },
    files: ({ site, wiki }) => [
      ...wiki.pages().map(({ title, tags }, at) => ({ path: 'out/' + at + '.txt', content: () => tags + site.summary(title) })),
      ...site.newestFirst().slice(0, 2).map(({ title }, at) => ({ path: 'new/' + at, key: title, content: () => site.source(title) })),
    ],
    pages: ({ wiki }) => wiki.tags().map((tag, at) => ({ path: 'by/' + at, title: tag, content: () => wiki.tagged(tag).length })),
    slots: { footer: (view, inherited) => [inherited(), view.tiddler?.tags.includes('Shade') && view.use('shade')] },
    bundles: { shade: { css: 'body { opacity: 0.9 }' }, sized: { script: 'window.sized = 1' } },
    routes: { '/words.json': ({ wiki }) => JSON.stringify(wiki.pages().map(({ text }) => text.length)) },
  };`,
  ...Object.fromEntries(
    BAGS.map((bag) => [`content/${bag}/about-${bag}.tid`, tid({ title: `About ${bag}` }, '[[Fern]]')]),
  ),
};

export function seededRandom(seed: number) {
  let state = Math.imul(seed, 2654435761);
  const below = (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return {
    below,
    pick: <Item>(items: readonly Item[]) => items[below(items.length)],
    chance: (odds: number) => below(odds) === 0,
  };
}

/** Makes random edits to the site of `SITE_FILES`. Each returns the paths that a watcher would report. */
export function randomEditor(root: string, seed: number) {
  const { below, pick, chance } = seededRandom(seed);
  const title = () => pick(TITLES);
  const tag = () => pick(TAGS);
  const common = () => [
    `word${below(3)}`,
    `see [[${title()}]] here`,
    `<<count ${tag()}>>`,
    `<<size "${title()}">>`,
    '<<newest>>',
    '<<snippet>>',
  ];
  const pieces = {
    'text/x-tiddlywiki': () => [
      ...[
        `<<tiddler [[${title()}]]>>`,
        `<<tiddler [[${title()}##Part]]>>`,
        `<<tagging ${tag()}>>`,
        `<<tag ${tag()}>>`,
        '!Part\ntext',
      ],
      ...[
        '<<list missing>>',
        '<<list orphans>>',
        '<<timeline>>',
        '<<allTags>>',
        `<<list filter "[tag[${tag()}]][sort[-modified]]">>`,
        '[img[leaf.gif]]',
      ],
    ],
    'text/vnd.tiddlywiki': () => [
      ...[
        `{{${title()}}}`,
        `{{${title()}!!colour}}`,
        `<<list-links "[tag[${tag()}]]">>`,
        `<<toc "${tag()}">>`,
        '<<greeting>>',
        pick(['{{$:/fact}}', '{{$:/fact!!colour}}', '{{{ [has[colour]colour{$:/fact!!colour}] }}}']),
        '[img[leaf.gif]]',
      ],
      ...[
        '{{{ [all[current]backlinks[]] }}}',
        '{{{ [search[word1]] }}}',
        '{{{ [has[colour]!sort[modified]limit[2]] }}}',
        `<<tag "${tag()}">>`,
      ],
    ],
    'text/markdown': () => [
      `![[${title()}]]`,
      `[[${title()}#Part]]`,
      '## Part',
      '![leaf](leaf.gif)',
      '[[Old name]]',
      `[other](note-${below(6)}.tid)`,
      '$x^2$',
    ],
  };
  const optionalFields = () => ({
    draft: 'yes',
    unlisted: 'true',
    slug: pick(['fern', 'plants/green']),
    aliases: '[[Old name]] moss',
    colour: pick(['green', 'grey']),
    list: `[[${title()}]] [[${title()}]]`,
    'list-before': pick(['', title()]),
    'list-after': title(),
  });
  const textOf = (type) =>
    Array.from({ length: 1 + below(3) }, () => pick([...common(), ...pieces[type]()])).join('\n\n');
  const note = () => {
    const type = pick(Object.keys(pieces));
    const fields = {
      title: title(),
      type,
      tags: `${tag()} ${tag()}${chance(8) ? ' excludeLists' : ''}`,
      created: `202${below(4)}0101000000`,
      modified: `2024010${1 + below(4)}000000`,
    };
    return tid(
      { ...fields, ...Object.fromEntries(Object.entries(optionalFields()).filter(() => chance(7))) },
      textOf(type),
    );
  };
  const setting = () =>
    pick([
      tid(
        { title: '$:/macros', type: 'text/vnd.tiddlywiki', tags: '$:/tags/Global' },
        `\\procedure greeting() hello [[${title()}]]`,
      ),
      tid({ title: '$:/fact', type: 'text/vnd.tiddlywiki', colour: pick(['green', 'grey']) }, `fact ${below(3)}`),
      tid({ title: 'SiteTitle' }, `Garden ${below(3)}`),
      tid({ title: 'MainMenu' }, `[[${title()}]] <<tagging ${tag()}>>`),
      tid({ title: 'DefaultTiddlers' }, pick([`[[${title()}]]`, `[tag[${tag()}]]`])),
      tid({ title: 'StyleSheet' }, `.box { order: ${below(3)} }`),
    ]);
  const notePath = () => `content/${pick(BAGS)}/${pick(['', '', 'old/'])}note-${below(6)}.tid`;
  const otherPath = () =>
    pick([`content/base/setting-${below(3)}.tid`, `content/${pick(BAGS)}/leaf.gif`, 'snippet.txt', 'public/extra.txt']);

  const write = (path: string, content: string | Uint8Array) => {
    writeFiles(root, { [path]: content });
    return [path];
  };
  const move = (from: string, to: string) => {
    if (!existsSync(join(root, from)) || existsSync(join(root, to))) return [];
    mkdirSync(dirname(join(root, to)), { recursive: true });
    renameSync(join(root, from), join(root, to));
    return [from, to];
  };
  const remove = (path: string) => {
    rmSync(join(root, path), { force: true, recursive: true });
    return [path];
  };
  const writeOther = (path: string) => {
    if (path.endsWith('.gif')) return write(path, Buffer.concat([PIXEL, Buffer.of(below(3))]));
    return write(path, path.endsWith('.tid') ? setting() : `snippet ${below(3)}`);
  };
  /** The ordinary edit, which leaves a note's title, tags and other fields alone. */
  const amend = () => {
    const path = Array.from({ length: 20 }, notePath).find((candidate) => existsSync(join(root, candidate)));
    if (!path) return [];
    const [header] = readFileSync(join(root, path), 'utf8').split('\n\n');
    const dated = chance(2) ? header : header.replace(/^modified: .*/m, `modified: 2024010${1 + below(9)}000000`);
    return write(path, `${dated}\n\n${textOf(/^type: (.*)/m.exec(header)?.[1])}`);
  };
  const edits = [
    ...Array(12).fill(amend),
    ...Array(5).fill(() => write(notePath(), note())),
    ...Array(2).fill(() => writeOther(otherPath())),
    ...Array(2).fill(() => remove(notePath())),
    () => remove(otherPath()),
    () => move(notePath(), notePath()),
    () => move(`content/${pick(BAGS)}/old`, `content/${pick(BAGS)}/old`),
  ];
  return (count: number) =>
    new Set<string>(
      Array.from({ length: count }, () => pick(edits)())
        .flat()
        .map((path) => join(root, path)),
    );
}
