import { expect, test } from 'vitest';
import { outputOf } from '../support/output.ts';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';
import { type Fields, moduleOf, plugin, wikiOf } from './support.ts';

/** A word that must stay behind, and one that must reach both the live data and the download. */
const no = (place: string) => `zqx${place}zqx`;
const yes = (place: string) => `zpx${place}zpx`;
const authors = { creator: no('creator'), modifier: no('modifier') };

const PLUGIN: Fields[] = [
  {
    title: '$:/plugins/me/kit/macros',
    tags: '$:/tags/Global',
    ...authors,
    text: `\\procedure kit() ${yes('kit')} <!-- ${no('shadowcomment')} -->`,
  },
  { title: '$:/plugins/me/kit/readme', caption: `A <!-- ${no('shadowfield')} -->`, text: yes('readme') },
  {
    title: '$:/plugins/me/kit/styles',
    type: 'text/css',
    tags: '$:/tags/Stylesheet',
    text: `/* ${no('shadowcss')} */ a {}`,
  },
  { title: '$:/plugins/me/kit/draft', draft: 'true', text: no('shadowdraft') },
  { title: `Draft of '$:/${no('shadowediting')}'`, 'draft.of': 'x', text: no('shadowediting') },
  { title: '$:/plugins/me/kit/later', publishDate: '2999-01-01', text: no('shadowlater') },
  { title: '$:/plugins/me/kit/private', tags: 'Private', text: no('shadowprivate') },
  { title: `$:/plugins/me/kit/${no('shadowteam')}`, tags: 'Team', text: no('shadowteam') },
  { title: '$:/plugins/me/kit/order', list: `$:/plugins/me/kit/${no('shadowteam')} ${no('unlinked')}`, text: '' },
  { title: '$:/config/kit/apiKey', text: no('shadowkey') },
  { title: '$:/config/kit/account', type: 'application/json', text: `{"access_token": "${no('shadowjson')}"}` },
  { title: '$:/config/kit/service', password: '', 'api-key': no('shadowkeyfield'), text: 'on' },
  { title: '$:/config/kit/colour', text: no('olddefault') },
  { title: '$:/plugins/me/kit/about', text: no('overwritten') },
  { title: '$:/state/kit', text: no('shadowstate') },
  { title: '$:/status/UserName', text: no('shadowuser') },
  { title: 'Chapter', ...authors, text: yes('chapter') },
  { title: 'Hidden chapter', draft: 'true', text: no('notedraft') },
  { title: 'Team chapter', tags: 'Team', text: no('noteteam') },
  { title: no('unlinked'), text: no('unlinked') },
  { title: 'Snippet', memo: no('snippetfield'), text: yes('snippet') },
  { title: 'Rewritten', text: no('oldnote') },
];

const PAGE = `\\function limit() [{$:/config/limit}]

<$count filter="[tag[Topic]] [!is[system]!match<limit>]"/> [[Chapter]] {{Snippet}} <<kit>> <<own>> {{||$:/template}} {{$:/account!!label}} {{$:/config/kit/colour}}
<!-- ${no('comment')} --> {{Hidden chapter}} {{Team chapter}} {{$:/data##shown}} {{Unlisted!!caption}} {{Guest}}

<$reveal state="$:/config/editor" type="match" text="open">{{$:/memo}}</$reveal>

<$button><$action-sendmessage $message="tm-http-request" header-a={{$:/config/service/token}} body={{$:/config/tiddlyweb/host}} url={{$:/services##url}}/>Send</$button>

<$count filter="[all[tiddlers]search[zq]!is[system]]"/> <$count filter="[!is[draft]sort[text]links[]]"/>
<$count filter="[tag[Topic]has[text]!is[system]]"/> <$count filter="[all[tiddlers]] :filter[get[text]length[]match[3]]"/>
<$count filter="[all[tiddlers]tag{$:/config/topic}] -[[$:/diary]]"/> <<walk>>`;

const WIKI: Fields[] = [
  { title: 'Page', ...authors, note: `${yes('field')} <!-- ${no('fieldcomment')} -->`, text: PAGE },
  {
    title: 'Synced',
    'server.host': no('host'),
    bag: no('bag'),
    revision: no('revision'),
    apiKey: no('keyfield'),
    text: 'Words',
  },
  { title: 'Rewritten', text: yes('rewritten') },
  { title: 'Unlisted', unlisted: 'true', caption: yes('caption'), text: 'zuxunlistedzux' },
  {
    title: '$:/macros',
    tags: '$:/tags/Global',
    ...authors,
    text: `\\procedure own() ${yes('macro')} <!-- ${no('macrocomment')} -->`,
  },
  { title: '$:/styles', tags: '$:/tags/Stylesheet', text: `/* ${no('css')} */ .${yes('styles')} { order: 1 }` },
  {
    title: '$:/colours',
    tags: '$:/tags/Palette',
    type: 'application/x-tiddler-dictionary',
    text: `# ${no('dictionary')}\n${yes('palette')}: red`,
  },
  { title: '$:/template', memo: no('unreadfield'), text: yes('template') },
  { title: '$:/account', label: yes('label'), text: no('unreadtext') },
  { title: '$:/data', type: 'application/json', text: `{"shown": "${yes('data')}"}` },
  { title: '$:/services', type: 'application/json', text: `{"url": "", "apiKey": "${no('datakey')}"}` },
  { title: '$:/config/limit', text: yes('function') },
  { title: '$:/config/topic', text: yes('operand') },
  { title: '$:/config/kit/colour', text: yes('override') },
  { title: '$:/plugins/me/kit/about', text: no('unreadoverride') },
  { title: '$:/memo', text: no('reveal') },
  { title: '$:/diary', tags: 'Topic', caption: no('searchedfield'), text: `${no('searched')} [[Page]]` },
  { title: `$:/config/${no('unread')}`, text: 'yes' },
  { title: '$:/config/service/token', text: no('token') },
  { title: '$:/config/tiddlyweb/host', text: no('saver') },
  { title: '$:/core/save/all', text: no('savefilter') },
  {
    title: '$:/one',
    tags: '$:/tags/Macro',
    text: `\\define publishFilter() -[[${no('publishline')}]]\n\\define a() ${yes('after')}`,
  },
  { title: '$:/two', tags: '$:/tags/Macro', text: `\\define publishFilter()\n-[[${no('publishblock')}]]\n\\end` },
  { title: '$:/GitHub/Repo', text: no('github') },
  { title: '$:/UploadName', text: no('upload') },
  { title: '$:/status/UserName', text: no('user') },
  { title: '$:/StoryList', list: no('story') },
  { title: '$:/HistoryList', text: no('history') },
  { title: '$:/state/tab', text: no('state') },
  { title: '$:/DefaultTiddlers', text: `Page ${no('home')}` },
  { title: '$:/tags/Stylesheet', list: `$:/styles $:/${no('order')}`, text: no('tagtext') },
  { title: '$:/analytics', tags: '$:/tags/RawMarkup', text: no('markup') },
  { title: '$:/login', tags: '$:/tags/StartupAction/Browser', text: no('startup') },
  { title: '$:/todo', tags: '$:/tags/SideBar', text: no('sidebar') },
  { title: '$:/unshown.svg', type: 'image/svg+xml', text: `<svg>${no('picture')}</svg>` },
  moduleOf(
    '$:/walk.js',
    'macro',
    `exports.name = 'walk'; exports.params = []; // ${yes('module')}
    exports.run = function () { var size = 0, wiki = this.wiki; wiki.each(function (_, title) { size += (wiki.getTiddlerText(title) || '').length; }); return String(size > 0); };`,
  ),
  plugin('$:/plugins/me/kit', PLUGIN, authors),
  plugin('$:/plugins/me/off', [{ title: '$:/off', text: no('disabled') }]),
  { title: '$:/config/Plugins/Disabled/$:/plugins/me/off', text: 'yes' },
  plugin('$:/plugins/me/team', [{ title: '$:/team', text: no('teamplugin') }], { tags: 'Team' }),
  plugin('$:/plugins/me/cloud', [
    moduleOf('$:/cloud.js', 'saver', ''),
    { title: '$:/cloud/address', text: no('cloud') },
  ]),
  { ...plugin('$:/Import', [{ title: 'Imported', text: no('import') }]), 'plugin-type': 'import' },
];

test('live pages and the download hold what pages need of a TW5 wiki, and no secret', async () => {
  const { cwd, report } = await buildSite({
    ...wikiOf(WIKI),
    'content/guests/nosy.tid': tid({ title: 'Nosy', type: 'text/vnd.tiddlywiki' }, '<$let a={{$:/memo}}/>'),
    'content/guests/guest.tid': tid(
      { title: 'Guest', type: 'text/vnd.tiddlywiki', memo: no('guestfield') },
      `${yes('guest')} <$set name="a" value="${no('guestsource')}"/>`,
    ),
    'site.config.ts': `export default {
        live: '[[Page]]', download: true, publish: '[!tag[Team]]', feeds: false,
        bags: { wiki: 'content/wiki', guests: { source: 'content/guests', policy: { accept: ['NONE'] } } },
      };`,
  });
  expect(report.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const output = outputOf(cwd);
  const leaks = output.flatMap(({ file, content }) =>
    [...new Set(content.match(/zqx[a-z]+?zqx/g))].map((word) => `${word} in ${file}`),
  );
  expect(leaks).toEqual([]);

  const wanted = new Set(`${JSON.stringify(WIKI)} ${yes('guest')}`.match(/zpx[a-z]+?zpx/g));
  for (const pattern of [/^api\/wiki\.html$/, /^assets\/(?:tiddlers|plugins)\./]) {
    const sent = output.flatMap(({ file, content }) => (pattern.test(file) ? content : [])).join();
    expect([...wanted].filter((word) => !sent.includes(word))).toEqual([]);
    expect(sent).not.toContain('zuxunlistedzux');
  }
});
