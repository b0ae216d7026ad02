import { WIKITEXT_TYPES } from '../../src/model/content-types.ts';
import { seededRandom } from '../engine/random-site.ts';
import { type Files, tid } from '../support/scratch.ts';

type Syntax = keyof typeof WIKITEXT_TYPES;
type Wrap = (inside: string) => string;

const SYNTAXES = Object.keys(WIKITEXT_TYPES) as Syntax[];

/** A marker is one word, which no stemming or slug changes. Its second letter says whether it may be published. */
export const MARKER = /z[sp]x\d+xz/g;

const CLASSIC_COMMENTS: Wrap[] = [(it) => `/% ${it} %/`, (it) => `/%\n${it}\n\n${it}\n%/`];
const HTML_COMMENTS: Wrap[] = [(it) => `<!-- ${it} -->`, (it) => `<!--\n${it}\n\n${it}\n-->`];
/** The first of each syntax fits on one line, and so in a field. */
const COMMENTS: Record<Syntax, Wrap[]> = {
  classic: [...CLASSIC_COMMENTS, (it) => `<html><b>bold</b><!-- ${it} --></html>`],
  wikkly: CLASSIC_COMMENTS,
  tw5: [...HTML_COMMENTS, (it) => `<div title="a"><!-- ${it} --></div>`],
  markdown: [
    (it) => `%%${it}%%`,
    (it) => `%%\n${it}\n\n\`\`\`\n${it}\n%%`,
    ...HTML_COMMENTS,
    (it) => `{% comment %}\n${it}\n\n${it}\n{% endcomment %}`,
    (it) => `{%- # ${it} -%}`,
    (it) => `{{< comment >}}${it}{{< /comment >}}`,
    (it) => `{::comment}\n${it}\n{:/comment}`,
    (it) => `{/* ${it} */}`,
    (it) => `\n#+BEGIN_COMMENT\n${it}\n#+END_COMMENT\n`,
    (it) => `\n\n[//]: # "${it.replaceAll('"', '')}"\n\n`,
  ],
};

/** What may stand before a comment on its line. */
const CONTEXTS: Record<Syntax, string[]> = {
  classic: ['', 'Words ', '* Item ', '{{{/%}}} ', 'https://example.org/%20a '],
  wikkly: ['', 'Words ', '* Item ', '{{{/%}}} '],
  tw5: ['', "It's ", '* Item ', '`<!--` ', '<$text text="<!--"/> '],
  markdown: ['', 'Words ', '- Item ', '> Quote ', '`%%` ', '`<!--` ', '## Heading '],
};

const PICTURES: Record<Syntax, Wrap[]> = {
  classic: [(file) => `[img[${file}]]`],
  wikkly: [(file) => `[img[${file}]]`],
  tw5: [(file) => `[img[${file}]]`, (file) => `<$image source="${file}"/>`],
  markdown: [(file) => `![[${file}]]`, (file) => `![](${file})`, (file) => `<img src="${file}">`],
};

/** The fields with which a note of any syntax hides itself, and then the front matter of a Markdown note. */
const FLAGS = ['draft: true', 'password: letmein', 'publishDate: 2999-01-01', 'tags: private'];
const MARKDOWN_FLAGS = ['build:\n  render: never', 'publish: false', 'published: false', 'dg-publish: false'];

/** Pages that show all that they can reach of a tiddler. */
const PROBES: Record<Syntax, (titles: string[]) => string> = {
  classic: (titles) =>
    `<<list all>> <<list missing>> <<list orphans>> <<allTags>> <<timeline>> <<list all template:Template>>
${titles.map((title) => `<<tiddler ${title}>> <<tiddler ${title}::memo>>`).join('\n')}`,
  wikkly: (titles) => titles.map((title) => `<<tiddler "${title}">>`).join('\n'),
  markdown: (titles) => titles.map((title) => `![[${title}]]`).join('\n\n'),
  tw5: (titles) => `<$list filter="[is[image]]"><$image source=<<currentTiddler>>/></$list>

<<list-links "[all[missing]] [tags[]] [!is[system]links[]] [!is[system]backlinks[]]">>

<$list filter="[!is[system]]"><$view field="text"/> <$codeblock code={{!!text}}/> {{!!description}}</$list>

<$text text=<<jsontiddlers "[!is[system]]">>/>

${titles.map((title) => `{{${title}}}`).join('\n\n')}`,
};

/** A site with secrets in every hiding place, and markers that must be published beside them. */
export function secretSite(seed: number) {
  const { pick, chance } = seededRandom(seed);
  /** What each marker stands for. */
  const places = new Map<string, string>();
  const mark = (kind: 's' | 'p', place: string) => {
    const marker = `z${kind}x${places.size}xz`;
    places.set(marker, place);
    return marker;
  };
  const shown = {
    words: [] as string[],
    descriptions: [] as string[],
    pictures: [] as string[],
    links: [] as string[],
  };
  const show = (kind: keyof typeof shown) => {
    const marker = mark('p', kind);
    shown[kind].push(marker);
    return marker;
  };
  const files: Files = {
    'site.config.ts': `export default {
      url: 'https://example.org/site/', api: true, live: '[!is[system]]', download: true, feedSize: 500, bags: { notes: 'vault' },
      publish: '[!tag[private]]', ignore: ['**/ignored/**'],
    };`,
    'vault/.obsidian/templates.json': '{ "folder": "Templates" }',
  };
  const titles: string[] = [];

  const picture = (syntax: Syntax, name: string) => {
    files[`vault/${name}.png`] = name;
    return pick(PICTURES[syntax])(`${name}.png`);
  };
  /** A word, a link and a picture. In a vault, a tag too. */
  const secrets = (syntax: Syntax, place: string) => {
    const secret = (what: string) => mark('s', `${what} in ${place} (${syntax})`);
    const tag = syntax === 'markdown' ? ` #${secret('a tag')}` : '';
    return `${secret('a word')} [[${secret('a link')}]] ${picture(syntax, secret('a picture'))}${tag}`;
  };
  const write = (syntax: Syntax, path: string, header: string[], text: string) => {
    if (syntax === 'markdown') files[`vault/${path}.md`] = `---\n${header.join('\n')}\n---\n${text}`;
    else files[`vault/${path}.tid`] = `${[...header, `type: ${WIKITEXT_TYPES[syntax]}`].join('\n')}\n\n${text}`;
  };

  for (const syntax of SYNTAXES) {
    for (const [index, comment] of COMMENTS[syntax].entries()) {
      const title = `${syntax}${index}`;
      const inField = (name: string) => COMMENTS[syntax][0](mark('s', `a comment in the ${name} (${syntax})`));
      const quote = syntax === 'markdown' ? JSON.stringify : String;
      const header = [
        `title: ${title}`,
        `modified: ${syntax === 'markdown' ? '2020-01-01' : '20200101'}`,
        `description: ${quote(`${show('descriptions')} ${inField('description')}`)}`,
        `${pick(['caption', 'memo'])}: ${quote(`Field ${inField('field')}`)}`,
      ];
      const parts = [
        `${show('words')} [[${show('links')}]] ${picture(syntax, show('pictures'))}`,
        pick(CONTEXTS[syntax]) + comment(secrets(syntax, JSON.stringify(comment('…')))),
        pick(CONTEXTS[syntax]) + pick(COMMENTS[syntax])(secrets(syntax, 'a second comment')),
      ];
      const text = [...(chance(2) ? parts : parts.reverse()), show('words')].join('\n\n');
      write(syntax, title, header, chance(4) ? text.replaceAll('\n', '\r\n') : text);
      titles.push(title);
    }
  }

  /** Two notes: one that the probes ask for by name, and one whose very name is secret. */
  const hide = (syntax: Syntax, place: string, { folder = '', header = [] as string[], text = '' }) => {
    const named = `hidden${places.size}`;
    for (const title of [named, mark('s', `the title of ${place}`)]) {
      // A file that is never read cannot take its pictures along.
      const isRead = !/^(?:Templates|ignored)/.test(folder);
      const body = isRead ? secrets(syntax, place) : mark('s', `a word in ${place}`);
      const fields = [`title: ${title}`, `description: ${mark('s', `a field of ${place}`)}`, ...header];
      write(syntax, folder + title, fields, text + body);
    }
    titles.push(named);
  };
  for (const flag of FLAGS) for (const syntax of SYNTAXES) hide(syntax, `a note with ${flag}`, { header: [flag] });
  for (const flag of MARKDOWN_FLAGS) hide('markdown', `a note with ${flag}`, { header: [flag] });
  hide('markdown', 'a note with #private', { text: pick(['#private\n\n', 'Words #private ', '- #private\n\n']) });
  hide('markdown', 'a template', { folder: 'Templates/' });
  hide(pick(SYNTAXES), 'an ignored folder', { folder: 'ignored/' });
  hide('markdown', 'a draft section', { folder: pick(['section/', 'section/deeper/']) });
  write('markdown', 'section/_index', ['title: Section', 'draft: true'], mark('s', 'the index of a draft section'));
  hide('markdown', 'a cascade', { folder: pick(['cascade/', 'cascade/deeper/']) });
  write('markdown', 'cascade/_index', ['title: Cascade', 'draft: false', 'cascade:\n  draft: true'], 'Words');
  files['vault/pages/a___b.md'] = `public:: false\n\n- ${secrets('markdown', 'a Logseq page')}`;

  const card = { type: 'text', text: `%%${mark('s', 'a card')}%%` };
  files['vault/Board.canvas'] = JSON.stringify({ nodes: [card, { type: 'file', file: mark('s', 'a canvas') }] });
  write('markdown', 'Boards', ['title: Boards'], pick(['![[Board.canvas]]', '[[Board.canvas]]', '[a](Board.canvas)']));

  // The export holds a page's own source and fields, so the secret lies where only the reveal fetches it.
  files['vault/memo.tid'] = tid({ title: '$:/memo' }, mark('s', 'a closed reveal'));
  const state = pick(['$:/state/editor', '$:/config/editor', 'Editor']);
  const reveal = `<$reveal state="${state}" type="match" text="open">{{$:/memo}}</$reveal>`;
  write('tw5', 'Reveal', ['title: Closed', 'modified: 20200101'], `${reveal}\n\n${show('words')}`);
  titles.push('Closed');

  write(
    'classic',
    'Template',
    ['title: Template', 'tags: excludeLists'],
    '<<view description>> <<view memo>> <<view text>>',
  );
  for (const syntax of SYNTAXES) write(syntax, `probe-${syntax}`, [`title: Probe ${syntax}`], PROBES[syntax](titles));
  return { files, places, shown };
}
