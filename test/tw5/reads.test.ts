import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runsOf } from '../support/long.ts';
import { editionTiddlers, jsMacro, note, wikiOf } from './support.ts';

const RUNS = runsOf(1, 4, 'TW5_RUNS');
const seed = Number(process.env.TW5_SEED ?? 7);

const PAGES = {
  Tagged: '<<list-links "[tag[T]]">>',
  Contents: '<<toc-expandable T>>',
  Chain: '{{A}} {{B!!caption}}',
  Search: '{{{ [!is[system]search:text[apple]] }}}',
  Recent: '{{{ [prefix[N]] [all[tiddlers]has[modified]!sort[modified]limit[1]] }}}',
  Back: '{{{ [[A]backlinks[]] [[A]backtranscludes[]] [[A]listed[]] }}}',
  Missing: '{{{ [all[missing]] }}} {{{ [all[orphans]prefix[A]] }}} {{{ [[T]is[tag]] }}}',
  Field: '{{{ [caption[one]] }}} <$let c={{C!!caption}}>{{{ [has[caption]] :filter[get[caption]match<c>] }}}</$let>',
  Function: '\\function f.of(t) [has[tags]tag<t>]\n{{{ [f.of[T]] [subfilter{$:/filter}] }}}',
  Macro: '<<one>>',
  OtherMacro: '<<two>> <<coded>>',
  Names: '{{{ [variables[]prefix[tw]] }}}',
  Tabs: '<<tabs "[tag[T]]">>',
  Shadow: '{{$:/language/Yes}} {{$:/temp/started}}',
  Plain: 'Just [[A]] and CamelCase',
};

const macros = (text: string) => ({ tags: ['$:/tags/Macro'], text });
const SYSTEM = {
  '$:/macros': [
    macros('\\define one() 1\n\\define two() 2'),
    macros('\\define one() {{C}}'),
    macros('\\widget $link() L'),
  ],
  '$:/more': [macros('\\procedure two() II'), macros('<$set name="one" filter="[tag[T]]"></$set>')],
  '$:/code': [jsMacro('coded', 'return "x"'), jsMacro('coded', 'return this.wiki.getTiddlerText("B")')],
  '$:/filter': ['[has[list]]', '[<currentTiddler>] [search[pear]]'],
  '$:/language/Yes': ['Aye'],
  '$:/config/WikiParserRules/Inline/wikilink': ['enable'],
  '$:/view': [{ tags: ['$:/tags/ViewTemplate'], text: '<$list filter="[all[current]tagging[]]"/>' }],
  '$:/rule': [{ tags: ['$:/tags/ViewTemplateBodyFilter'], fields: { 'list-before': '' }, text: '[tag[T]then[C]]' }],
  '$:/start': [{ tags: ['$:/tags/StartupAction'], text: '<$action-setfield $tiddler="$:/temp/started" text={{B}}/>' }],
};

const anyNote = fc.record({
  text: fc.constantFrom('', 'apple', 'pear [[A]]', '{{A}}', '{{B}} [[Gone]]', '<iframe/>apple', '<<one>>'),
  tags: fc.subarray(['T', 'A', 'B']),
  fields: fc.constantFrom({}, { caption: 'one' }, { caption: 'two', list: 'C A' }, { 'list-before': '' }),
  modified: fc.constantFrom(undefined, '20200101000000', '20210101000000'),
  type: fc.constantFrom('text/vnd.tiddlywiki', 'text/vnd.tiddlywiki', 'text/x-tiddlywiki'),
  role: fc.constantFrom('page', 'page', 'page', 'unlisted'),
  trusted: fc.constantFrom(true, true, true, false),
});
const noteEdit = fc.tuple(fc.constantFrom('A', 'B', 'C', 'T'), fc.option(anyNote, { nil: undefined }));
const systemEdit = fc.constantFrom(
  ...Object.entries(SYSTEM).flatMap(([title, versions]) => [...versions, undefined].map((version) => [title, version])),
);

function expectSameAsClean(site, titles: string[], step: string) {
  const clean = wikiOf([...site.tiddlers.values()]);
  // In the other order, so that anything one page leaves for the next shows.
  clean.refresh(titles.toReversed());
  for (const title of titles) {
    const bodyOf = ({ results }) => ({ ...results.get(title).value, templateTimes: undefined });
    expect(bodyOf(site), `${title} after ${step}`).toEqual(bodyOf(clean));
    // Whichever page first needs one of the core's modules also looks that up.
    const readsOf = ({ results }) =>
      results.get(title).reads.filter(({ argument }) => !argument.startsWith('$:/core/modules/'));
    const answers = (wiki) => Object.fromEntries(readsOf(wiki).map((read) => [read, read.answer]));
    expect(answers(site), `the reads of ${title} after ${step}`).toEqual(answers(clean));
  }
}

test('after any edit, what was kept or redone equals a clean render', () => {
  const site = wikiOf(PAGES);
  site.refresh();
  const edits = fc.sample(fc.oneof(noteEdit, noteEdit, systemEdit), { seed, numRuns: 15 * RUNS });
  for (const [title, own] of edits) {
    site.put(title, own);
    site.refresh();
    const titles = site.wiki.collection.pages().map((page) => page.title);
    expectSameAsClean(site, titles, JSON.stringify([title, own]));
  }
});

describe('reads are narrow', () => {
  const start = () => {
    const site = wikiOf({
      ...PAGES,
      '$:/macros': SYSTEM['$:/macros'][0],
      Older: { text: 'A tpyo', tags: ['U'], modified: '20200101000000' },
      Newer: { modified: '20220101000000' },
      Listing: '<<list-links "[tag[U]]">>',
    });
    site.refresh();
    return site;
  };

  test('a typo renders one body, though its date changes and other pages search the wiki', () => {
    const site = start();
    site.put('Older', { text: 'A typo', tags: ['U'], modified: '20210101000000' });
    expect(site.refresh()).toEqual(['Older']);
  });

  test('a global macro renders only the pages that call it', () => {
    const site = start();
    site.put('$:/macros', macros('\\define one() uno\n\\define two() 2'));
    expect(site.refresh()).toEqual(['Macro']);
  });
});

test('edits to tw5.com leave no page stale', async () => {
  const tiddlers = await editionTiddlers('tw5.com');
  const site = wikiOf(tiddlers);
  const pages = site.wiki.collection.pages().map(({ title }) => title);
  const sample = fc.sample(fc.constantFrom(...pages), { seed, numRuns: 20 * RUNS });
  const titles = [...new Set(['HelloThere', 'Filter Operators', 'tag Operator', 'Concepts', ...sample])];
  site.refresh(titles);
  const changes = [
    (tiddler) => ({ ...tiddler, text: `${tiddler.text.replace('the', 'a')} [[HelloThere]]` }),
    (tiddler) => ({ ...tiddler, tags: ['Concepts', 'Filter Operators'] }),
    (tiddler) => ({ ...tiddler, fields: { ...tiddler.fields, caption: 'New', 'list-before': '' } }),
    (tiddler) => (titles.includes(tiddler.title) ? tiddler : undefined),
  ];
  for (let round = 0; round < RUNS; round++) {
    const read = [...site.results.values()].flatMap(({ reads }) => reads.map(({ argument }) => argument));
    const targets = read.filter((title) => site.tiddlers.has(title) && !site.tiddlers.get(title).fields['plugin-type']);
    const edits = fc.sample(fc.tuple(fc.constantFrom(...new Set(targets)), fc.constantFrom(...changes)), {
      seed: seed + round,
      numRuns: 6,
    });
    for (const [title, change] of edits) {
      site.put(title, change(site.tiddlers.get(title) ?? note(title, '')));
      site.refresh(titles);
    }
    expectSameAsClean(site, titles, edits.map(([title]) => title).join());
  }
});
