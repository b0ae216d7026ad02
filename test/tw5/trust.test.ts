import { expect, test } from 'vitest';
import { text } from '../../src/index.ts';
import { plainTextOf } from '../../src/model/html.ts';
import { jsMacro, wikiOf } from './support.ts';

const plugin = { name: 'vault', unsafeMacros: { secret: () => text('TOP SECRET') } };
const ATTACK = '<iframe src="//evil"></iframe><a href="javascript:alert(1)">guest</a><<secret>>';
const OWN = '<iframe src="//own"></iframe><<secret>>';

const site = wikiOf(
  {
    Guest: {
      text: ATTACK,
      tags: ['Talk'],
      fields: { caption: ATTACK, url: 'javascript:alert(1)' },
      trusted: false,
    },
    [ATTACK]: { tags: ['Titles'], trusted: false },
    Data: { type: 'application/json', text: JSON.stringify({ key: ATTACK }), trusted: false },
    Definitions: { text: `\\define trap() ${ATTACK}`, trusted: false },
    Template: '{{!!caption}}',
    Own: OWN,
    Relay: { text: '{{Own}} guest', trusted: false },
    '$:/global': { tags: ['$:/tags/Macro'], text: '<$set name="early" value={{Guest}}></$set>' },
    Planted: {
      tags: ['$:/tags/Macro', '$:/tags/ViewTemplate'],
      text: '\\define planted() planted\n\nplanted',
      trusted: false,
    },
    Style: { tags: ['$:/tags/Stylesheet'], text: 'p { color: planted }', trusted: false },
    '$:/mixed': { tags: ['$:/tags/Stylesheet'], text: 'p { content: "{{Guest!!url}}" }' },
    '$:/code': { ...jsMacro('coded', 'return "planted"'), trusted: false },
    '$:/core/ui/ViewTemplate/body': { text: 'planted', trusted: false },
  },
  [plugin],
);

test.each([
  '{{Guest}}',
  '{{Guest!!caption}}',
  '{{Data##key}}',
  '{{Guest||Template}}',
  '{{Relay}}',
  '<$transclude tiddler=Guest mode=block/>',
  '<$let a={{Guest}}><<a>></$let>',
  '<$wikify name=a text={{Guest}} output=html><<a>></$wikify>',
  '<$wikify name=a text="<$text text={{Guest}}/>"><<a>></$wikify>',
  '<a href={{Guest!!url}}>guest</a>',
  '<a href={{{ [has[url]get[url]] }}}>guest</a>',
  '<$list filter="[tag[Titles]]"><<currentTiddler>></$list>',
  '<$list filter="[search:title[iframe]]" variable=t><<t>></$list>',
  '<$importvariables filter=Definitions><<trap>></$importvariables>',
  '<<early>>',
  '<<tabs Guest Guest>>',
  '<<toc-expandable Talk>>',
  '<<list-links "[tag[Talk]]">>',
  '<$button set=s setTo=on>{{Guest}}</$button><$reveal type=match state=s text=on>more</$reveal>',
  '<$button set="$:/state/a" setTo=on>Open</$button><$reveal type=match state="$:/state/a" text=on>{{Guest}}</$reveal>',
  '<$button set="$:/state/a" setTo=on>Open</$button><$let a={{Guest}}><$reveal type=match state="$:/state/a" text=on><<a>></$reveal></$let>',
  '<$button actions="<$action-setfield $tiddler=s text=on a={{Guest}}/>">Open</$button><$reveal type=match state=s text=on>{{Guest}}</$reveal>',
])('%s shows untrusted content safely, and the rest of the page keeps its trust', (use) => {
  site.put('Page', `${use}\n\n<hr>\n\n${OWN}`);
  // The second time, the engine's caches are warm.
  for (const html of [site.html('Page'), site.html('Page')]) {
    const [shown, own] = html.split('<hr>');
    expect(shown).toContain('guest');
    expect(shown).not.toMatch(/<iframe|href="javascript|TOP SECRET/);
    expect(own).toMatch(/<iframe src="\/\/own".*TOP SECRET/);
  }
});

test('untrusted tiddlers supply no macros, modules, templates or stylesheets', () => {
  site.put('Page', 'a<<planted>><<coded>>');
  expect(site.html('Page')).toBe('<p>a</p>');
  const { css, problems } = site.renderer.stylesheet('tw5');
  expect(css).not.toMatch(/planted|javascript/);
  expect(problems.map(({ title }) => title)).toEqual(['$:/mixed']);
});

test('in safe mode a page keeps its lists, tabs and the words given to missing macros', () => {
  const { html } = wikiOf({
    Page: { text: 'A <<.term "frond">>.\n\n<<list-links "[tag[T]]">>\n\n<<tabs "[tag[T]]">>', trusted: false },
    One: { text: 'First', tags: ['T'], trusted: false },
  });
  expect(plainTextOf(html('Page'))).toBe('A frond. One One First');
  expect(html('Page')).toContain('<details');
});

test.each([
  '<$linkcatcher to="$:/state/s">{{Opener}}</$linkcatcher>',
  '<$linkcatcher to="$:/state/s"><$link to="open">{{Guest}}</$link></$linkcatcher>',
  '<$linkcatcher to="$:/state/s"><$link to="open" tooltip={{Guest!!url}}>a <a href={{Guest!!url}}>guest</a></$link></$linkcatcher>',
  '<$button set="$:/state/s" setTo="open">{{Guest}}</$button>',
  '<h2><$button set="$:/state/s" setTo="open">{{Guest}}</$button></h2>',
  '{{Button}}',
])('an untrusted label of a section is sanitised: %s', (control) => {
  site.put('Opener', { text: `<$link to="open">${ATTACK}</$link>`, trusted: false });
  site.put('Button', { text: `<$button set="$:/state/s" setTo="open">${ATTACK}</$button>`, trusted: false });
  site.put('Page', `${control}\n\n<$reveal state="$:/state/s" type="match" text="open">Inside</$reveal>`);
  expect(site.html('Page')).toContain('Inside');
  expect(site.html('Page')).not.toMatch(/<iframe|href="javascript|TOP SECRET/);
});
