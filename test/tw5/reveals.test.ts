import { describe, expect, test } from 'vitest';
import { plainTextOf } from '../../src/model/html.ts';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';
import { wikiOf } from './support.ts';

const S = '"$:/state/a"';
const site = wikiOf({ '$:/state/on': 'on' });

function html(text: string) {
  site.put('Page', text);
  return site.html('Page');
}

const reveal = (attributes: string, content = 'Inside') => `<$reveal ${attributes}>${content}</$reveal>`;
const button = (attributes: string, content = 'Open') => `<$button ${attributes}>${content}</$button>`;
const MATCH = `type=match state=${S} text=on`;
const OPENER = button(`set=${S} setTo=on`);

describe('a closed reveal', () => {
  test.each([
    ['no control', reveal(MATCH)],
    ['a temporary state', reveal('type=match state="$:/temp/a" text=on')],
    ['nomatch', reveal(`type=nomatch state=${S} text=""`)],
    ['a popup', reveal(`type=popup state=${S}`)],
    ['stateTitle', reveal(`type=match stateTitle=${S} text=on`)],
    ['a button inside it', reveal(MATCH, `${OPENER} Inside`)],
    ['a button in another that stays closed', reveal('type=match state=b text=on', OPENER) + reveal(MATCH)],
    [
      'two that open each other',
      reveal('type=match state=b text=on', `${OPENER} Inside`) + reveal(MATCH, `${button('set=b setTo=on')} Inside`),
    ],
    ['a button for another state', button('set="$:/state/b" setTo=on') + reveal(MATCH)],
    ['a button for another value', button(`set=${S} setTo=off`) + reveal(MATCH)],
    ['a button with no value', button(`set=${S}`) + reveal(MATCH)],
    ['a button for another field', button('', `<$action-setfield $tiddler=${S} other=on/>Open`) + reveal(MATCH)],
    [
      'a button for another index',
      button(`setTitle=${S} setIndex=x setTo=on`) + reveal(`${MATCH} stateTitle=${S} stateIndex=y`),
    ],
    [
      'a button that sets what nomatch names',
      button(`set=${S} setTo=off`) + reveal(`type=nomatch state=${S} text=off default=off`),
    ],
    ["a popup's button", button(`popup=${S}`) + reveal(MATCH)],
    ['a popup and a plain button', OPENER + reveal(`type=popup state=${S}`)],
    ['an action that closes popups', button('', `<$action-popup $state=${S}/>Open`) + reveal(`type=popup state=${S}`)],
    ['too low a number', button(`set=${S} setTo=2`) + reveal(`type=gt state=${S} text=10 default=0`)],
    ['a disabled button', button(`set=${S} setTo=on disabled=yes`) + reveal(MATCH)],
    ['a hidden button', `<span style="display:none">${OPENER}</span><span hidden>${OPENER}</span>${reveal(MATCH)}`],
    ['a button that is only wikified', `<$wikify name=w text="""${OPENER}""" output=html>${reveal(MATCH)}</$wikify>`],
    ['a checkbox for other values', `<$checkbox tiddler=${S} field=text checked=yes unchecked=no/>${reveal(MATCH)}`],
    ['a radio button for another value', `<$radio tiddler=${S} value=off/>${reveal(MATCH)}`],
    ['options for other values', `<$select tiddler=${S}><option>off</option></$select>${reveal(MATCH)}`],
    ['a box for a password', `<$edit-text tiddler=${S} tag=input/>${reveal(MATCH)}`],
  ])('shows nothing with %s', (_name, text) => {
    expect(plainTextOf(html(`Before ${text}`))).toMatch(/^Before(?!.*Inside)/);
  });

  test.each([
    ['a later button', reveal(MATCH) + OPENER],
    ['nomatch', OPENER + reveal(`type=nomatch state=${S} text=""`)],
    ['a field', button('set="!!shown" setTo=on') + reveal('type=match stateTitle=Page stateField=shown text=on')],
    ['an index', button(`set="d##x" setTo=on`) + reveal('type=match stateTitle=d stateIndex=x text=on')],
    ['a number', button(`set=${S} setTo=11`) + reveal(`type=gt state=${S} text=10 default=0`)],
    ['popupTitle', button(`popupTitle=${S}`) + reveal(`type=popup stateTitle=${S}`)],
    [
      'a popup action',
      button('', `<$action-popup $state=${S} $coords="(1,1,1,1)"/>Open`) + reveal(`type=popup state=${S}`),
    ],
    [
      'the second of two actions',
      button('', `<$action-setfield $tiddler=b text=x/><$action-setfield $tiddler=${S} $value=on/>Open`) +
        reveal(MATCH),
    ],
    [
      'actions that call a procedure',
      `\\procedure show() <$action-setfield $tiddler=${S} text=on/>\n${button('actions="<<show>>"')}${reveal(MATCH)}`,
    ],
    [
      'a deletion',
      button('', '<$action-deletetiddler $tiddler="$:/state/on"/>Open') +
        reveal('type=nomatch state="$:/state/on" text=on'),
    ],
    ['a checkbox', `<$checkbox tiddler=${S} field=text checked=on unchecked=off>Open</$checkbox>${reveal(MATCH)}`],
    ['a caught link', `<$linkcatcher to=${S}><$link to=on>Open</$link></$linkcatcher>${reveal(MATCH)}`],
    [
      'a button in a later section',
      reveal(MATCH) + button('set=b setTo=on', 'First') + reveal('type=match state=b text=on', `Then ${OPENER}`),
    ],
  ])('is a disclosure with %s', (_name, text) => {
    expect(html(text)).toContain('<summary>Open</summary><div class="disclosure-panel">Inside</div>');
  });

  test('leaves its label once when it has nothing to show', () => {
    expect(plainTextOf(html(OPENER + reveal(MATCH, '') + reveal(MATCH, '')))).toBe('Open');
  });

  test('stays hidden in the markup that a wiki looks at', () => {
    const text = `<$wikify name=w text='${OPENER}${reveal(MATCH)}' output=html><$text text=<<w>>/></$wikify>`;
    expect(plainTextOf(html(text))).toContain('hidden="true"></span>');
  });

  test.each(['list-before', 'list-after'])('is opened from a view template with %s', (place) => {
    const template = { tags: ['$:/tags/ViewTemplate'], fields: { [place]: '$:/core/ui/ViewTemplate/body' } };
    const inBody = wikiOf({ '$:/template': { ...template, text: OPENER }, Page: reveal(MATCH) });
    const inTemplate = wikiOf({ '$:/template': { ...template, text: reveal(MATCH) }, Page: OPENER });
    expect([inBody, inTemplate].map((wiki) => plainTextOf(wiki.html('Page')))).toEqual(['Open Inside', 'Open Inside']);
  });

  test('is tried without writing to the wiki, and follows what its button reads', () => {
    const text = `${button(`actions="<$action-setfield $tiddler=s text={{Value}}/>"`)}${reveal('type=match state=s text=on')}{{s}}`;
    const { put, refresh, results } = wikiOf({ Value: 'on', Other: '', Page: text });
    const words = () => plainTextOf(results.get('Page').value.html);
    refresh();
    expect(words()).toBe('Open Inside');
    put('Other', 'edited');
    expect(refresh()).toEqual(['Other']);
    put('Value', 'off');
    refresh();
    expect(words()).toBe('Open');
  });
});

test("a view template's hidden field editor is in no file of the site", async () => {
  const { body, files } = await buildSite(
    {
      'wiki/tiddlywiki.info': '{}',
      'wiki/tiddlers/a.tid': tid({ title: 'Beans', memo: 'a refund', created: '20240101000000000' }, 'Sow in March.'),
      'wiki/tiddlers/v.tid': tid(
        { title: '$:/fields', tags: '$:/tags/ViewTemplate', 'list-before': '$:/core/ui/ViewTemplate/body' },
        reveal(MATCH, '\n\n{{||$:/core/ui/EditTemplate/fields}}\n\n'),
      ),
    },
    { source: 'wiki' },
  );
  expect(body('Beans')).toBe('<p>Sow in March.</p>');
  expect(Object.keys(files).filter((path) => /a refund|Add a new field/.test(String(files[path])))).toEqual([]);
});
