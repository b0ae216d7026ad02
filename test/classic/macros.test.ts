import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { plainTextOf } from '../../src/model/html.ts';
import { text } from '../../src/model/nodes.ts';
import { renderWikitext } from '../../src/site/render-wikitext.ts';
import { formatDate } from '../../src/syntaxes/classic/macros/date-format.ts';
import { scratchFolder } from '../support/scratch.ts';
import { htmlOf, linkedTitles, rendererOf, WIKKLY } from './render.ts';

const page = (text, others = [], options = {}) =>
  rendererOf([{ title: 'Page', text }, ...others], options).render('Page');

describe('arguments', () => {
  const show = ({ named }, ...args) =>
    text(
      JSON.stringify([args.map((arg) => arg.text), ...Object.entries(named).map(([name, arg]) => [name, arg.text])]),
    );
  const plugins = [{ name: 'test', macros: { show } }];
  const argumentsOf = async (call, type?) => JSON.parse(plainTextOf(await htmlOf(call, { plugins, type })));

  test.each([
    [`<<show a "b c" 'd e' [[f g]] "" it's>>`, [['a', 'b c', 'd e', 'f g', '', "it's"]]],
    ['<<show k:"v w" x l: [[y z]] __proto__:p>>', [['x'], ['k', 'v w'], ['l', 'y z'], ['__proto__', 'p']]],
    ['<<show http://a.org A::b "k:v" end:>>', [['http://a.org', 'A::b', 'k:v', 'end:']]],
    [`<<show """a >> "b" c""" '''d''' <quote>e>>\\n</quote>>>`, [['a >> "b" c', 'd', 'e>>\\n']]],
    ['<<show "<<get x>>" a>b>>', [['<<get x>>', 'a>b']]],
    ['<<show "open>>', [['"open']]],
  ])('Classic: %s', async (call, expected) => expect(await argumentsOf(call)).toEqual(expected));

  test("WikklyText lacks Classic's forms", async () => {
    expect(await argumentsOf('<<show [[a b]] k:"v w" {{x}} <<echo c>>>>', WIKKLY)).toEqual([
      ['[[a', 'b]]', 'k:v w', '{{x}}', 'c'],
    ]);
  });

  test("a plugin's macro wins over a built-in", async () => {
    expect(await htmlOf('<<list>>', { plugins: [{ name: 'p', macros: { list: () => 'mine' } }] })).toBe('<p>mine</p>');
  });
});

describe('transclusion', () => {
  test('continues the paragraphs around it', () => {
    expect(page('a <<tiddler B>> d', [{ title: 'B', text: 'b\n\nc' }]).html).toBe('<p>a b</p><p>c d</p>');
    expect(page('<<tiddler B>>\nc', [{ title: 'B', text: 'b\n' }]).html).toBe('<p>b</p><p>c</p>');
  });

  test('renders each tiddler in its own syntax', () => {
    const note = { title: 'M', type: 'text/markdown', text: '# One\n**a**\n```\n# no\n```\n## Two\n*b*' };
    expect(page('<<tiddler M##Two>>', [note]).html).toBe('<p><em>b</em></p>');
    expect(page('<<tiddler M##One>>', [note]).html).toContain('# no');
  });

  test('a section ends before the comment that hides the next heading', () => {
    expect(page('<<tiddler T##A>>', [{ title: 'T', text: '!A\na\n/%\n!end\n%/' }]).html).toBe('<p>a</p>');
  });

  test('an empty title gives nothing, and a missing one is a mistake', () => {
    expect(page('a<<tiddler {{1 > 2 ? "T" : ""}}>>')).toMatchObject({ html: '<p>a</p>', problems: [] });
    expect(page('<<tiddler>>').problems).toMatchObject([{ message: 'The macro "tiddler" needs a title.' }]);
  });

  test.each([
    ['|Best month|June|', 'Best month', 'June'],
    ["| ''Größe:'' | 4 |", 'Größe', '4'],
    ['|due-date|May|\n|due-date||', 'due-date', 'May'],
    ['|Site|[[here|http://a.org]]|', 'Site', '<a href="http://a.org">here</a>'],
    ['|k|row|\nk: line', 'k', 'line'],
  ])('a slice of %j', (text, name, html) => {
    expect(page(`<<tiddler "T::${name}">>`, [{ title: 'T', text }]).html).toBe(`<p>${html}</p>`);
  });

  test('fills in blanks literally', () => {
    expect(page('<<tiddler T with:"$2$&" b>>', [{ title: 'T', text: '$1-$2' }]).html).toBe('<p>$2$&amp;-b</p>');
  });

  test('reports problems at the line of the tiddler that has them', () => {
    const { problems } = page('<<tiddler B##Part>>', [{ title: 'B', text: 'x\n!Part\n\n<<tidler C>>' }]);
    expect(problems).toMatchObject([{ code: 'unknown-macro', title: 'B', line: 4, hint: 'Did you mean "tiddler"?' }]);
  });

  test('a cycle is marked, and the rest is rendered', () => {
    const { html, problems } = page('<<tiddler B>> end', [{ title: 'B', text: '\n<<tiddler Page>><<tiddler B>>' }]);
    expect(plainTextOf(html)).toBe('Page ↻B ↻ end');
    expect(problems.map(({ code, line }) => [code, line])).toEqual(Array(2).fill(['transclusion-cycle', 2]));
  });

  test.each([
    ['<<tiddler T with:a>>', '$1<<tiddler T with:$1a>><<tiddler T with:$1b>>'],
    ['<<tiddler T with:a>>', `/%$1%/<<tiddler T with:${'$1'.repeat(500)}>>`],
    [`<<set a xxxxxxxx>>${'<<set a "<<get a>><<get a>>">>'.repeat(60)}`, ''],
  ])('runaway expansion is cut off (%#)', (text, template) => {
    const { html, problems } = page(`${text} end`, [{ title: 'T', text: template }]);
    expect(problems.map(({ code }) => code)).toContain('runaway-expansion');
    expect(html.endsWith('end</p>')).toBe(true);
  });

  test('sliders and tabs hold all their content, and each set of tabs is a group', () => {
    const { html } = page('<<tabs t A "" A B tip B>><<tabs t A "" A>><<slider s B More>>', [
      { title: 'A', text: 'first' },
      { title: 'B', text: 'second' },
    ]);
    expect(plainTextOf(html)).toBe('A first B second A first More second');
    const [one, two, three] = html.match(/name="[^"]*"( open)?/g);
    expect(one).toBe(`${two} open`);
    expect(three).not.toBe(one);
  });
});

describe('lists', () => {
  const tiddlers = [
    { title: 'Open', tags: ['t'], fields: { k: 'v' }, text: '[[Gap]]', modified: '20200101' },
    { title: 'Quiet', tags: ['t', 'only'], fields: { k: 'v' }, text: '[[Secret]]', role: 'unlisted' },
  ];

  test.each([
    'list all',
    'list orphans',
    'list missing',
    'list filter "[tag[t]] [k[v]] [[Quiet]]"',
    'timeline',
    'timeline filter:Quiet',
    'tagging t',
    'allTags',
  ])('<<%s>> shows nothing of an unlisted tiddler', (call) => {
    const { html, problems } = page(`<<${call}>>`, tiddlers);
    expect(html).not.toMatch(/Quiet|Secret|only|\(2\)/);
    expect(problems).toEqual([]);
  });

  test('links in other syntaxes count for missing tiddlers and orphans', () => {
    const others = [
      { title: 'M', type: 'text/markdown', text: '[[W|label]] [[Gap]] `[[code]]`' },
      { title: 'W', type: 'text/vnd.tiddlywiki', text: '<$link to="Page"/> [[label|Hole]] NoLink' },
    ];
    expect(linkedTitles(page('<<list missing>>', others).html)).toEqual(['Gap', 'Hole']);
    expect(linkedTitles(page('<<list orphans>>', others).html)).toEqual(['M']);
  });

  test('a filter needs no quotes', () => {
    expect(linkedTitles(page('<<list filter [tag[a b]]>>', [{ title: 'A', tags: ['a b'] }]).html)).toEqual(['A']);
  });

  test.each([
    ['list filter [!tag[t]]', ['bad-filter']],
    ['timeline filter:"[tag[t]sort[title]]"', ['bad-filter']],
    ['list filter "[tag[t]][sort[title]] Open [[Two Words]]"', []],
  ])('<<%s>> is checked for steps that Classic does not have', (call, codes) => {
    expect(page(`<<${call}>>`, tiddlers).problems.map(({ code }) => code)).toEqual(codes);
  });

  test('a timeline takes a group template and passes over options of plugins', () => {
    const others = [...tiddlers, { title: 'G', text: 'In <<view modified date YYYY>>', role: 'system' }];
    expect(plainTextOf(page('<<timeline better:true modified 1 groupTemplate:G>>', others).html)).toBe('In 2020 Open');
  });
});

describe('values and graphics', () => {
  test.each([
    [
      '2021-01-03T00:05:09Z',
      'DDD DDth MMM, wYYYY-0WW, 0hh12:0mm:0ss AM TZD',
      'Sunday 3rd January, 2020-53, 12:05:09 AM +00:00',
    ],
    ['1999-12-11T13:00:00Z', 'DDth mmm YY hh12pm D\\D', '11th Dec 99 1pm DD'],
    ['2024-03-31T00:00:00Z', 'DDth', '31st'],
  ])('dates: %s', (date, format, expected) => expect(formatDate(new Date(date), format)).toBe(expected));

  test('today follows SOURCE_DATE_EPOCH', async () => {
    vi.stubEnv('SOURCE_DATE_EPOCH', '86400');
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await htmlOf('<<today>>, <<today hh:0mm>>')).toBe('<p>2 January 1970, 0:00</p>');
  });

  test('a sparkline has a bar for each number, and a text alternative', async () => {
    const html = await htmlOf('<<sparkline 4 -4 0>>');
    expect(html).toContain('role="img" aria-label="Sparkline: 4, -4, 0"');
    expect(Array.from(html.matchAll(/<rect [^>]*height="(\d+)"/g), ([, height]) => height)).toEqual(['16', '1', '8']);
  });

  test('a gradient takes only colours', async () => {
    expect(await htmlOf('<<gradient vert #fff red snap:blue "x);top:0" 000>>a>>')).toBe(
      '<div class="gradient" style="background:linear-gradient(to bottom,#fff 0%,red 50%,blue 50%,#000 100%)"><p>a</p></div>',
    );
  });

  test.each(['tiddler', 'list nope', 'tabs t', 'sparkline x', 'codebox a', 'get x', 'view title nope'])(
    '<<%s>> is a wrong call',
    (call) => {
      const { html, problems } = page(`a\n<<${call}>> b`);
      expect(problems).toMatchObject([{ code: 'macro-failed', line: 2, hint: expect.any(String) }]);
      expect(html).toMatch(/render-problem.* b<\/p>$/);
    },
  );
});

describe('editing macros', () => {
  test('render nothing', async () => {
    const result = await renderWikitext('<<saveChanges>><<option chkA>><<closeAll>><<newTiddler>><<newJournal>>');
    expect(result).toEqual({ html: '', diagnostics: [] });
  });

  test.each([
    [
      'https://github.com/o/edit/edit/main/{file}',
      'https://github.com/o/edit/new/main/my%20notes?filename=a-b.tid&amp;value=title%3A+A+B%0Atags%3A+x+y%0Atype%3A+text%2Fx-tiddlywiki%0A%0A',
    ],
    ['https://gitlab.com/o/r/-/edit/main/{file}', 'https://gitlab.com/o/r/-/new/main/my%20notes?file_name=a-b.tid'],
    ['https://a.org/open?path={file}', 'https://a.org/open?path=my%20notes/a-b.tid'],
  ])('newTiddler links to the form of %s', (editUrl, href) => {
    const text = '<<newTiddler label:Add title:"A B" tag:x tag:y>>';
    const renderer = rendererOf([{ title: 'P', text, origin: { file: 'my notes/p.tid' } }], { settings: { editUrl } });
    expect(renderer.render('P').html).toBe(`<p><a class="new-tiddler" href="${href}" rel="nofollow">Add</a></p>`);
  });
});

describe.each(['text/x-tiddlywiki', WIKKLY])("WikklyText's built-ins in %s", (type) => {
  test.each([
    [`<<echo "a " """''b''""">>`, /^<p>a <strong>b<\/strong><\/p>$/],
    ['<<echos Note: x k:v>>', /^<p>Note: x k:v <\/p>$/],
    ['<<set x "//a//">><<get x>>', /^<p><em>a<\/em><\/p>$/],
    ['<<infobox T a b>>', /infobox-container.*infobox-title">T<.*infobox-body">ab</],
    ['<<warn a>>', /warnbox-mini">a</],
    [`<<codebox T <quote>''a'' >></quote>>>`, /codebox-body"><pre[^>]*><code>''a'' &gt;&gt;</],
    ['<<note "*a">>', /notebox"><ul><li>a</],
    ['<<indent a>>', /^<div class="wikkly-indent">a<\/div>$/],
    ['<<if_safe_mode a>><<if_full_mode b>>', /^<p>b<\/p>$/],
    ['<<div c "" i a>>', /^<div class="c" id="i">a<\/div>$/],
    ['<<span "" "color:red" "" a>>', /^<p><span style="color:red">a<\/span><\/p>$/],
  ])('%s', async (text, pattern) => expect(await htmlOf(text, { type })).toMatch(pattern));
});

describe('trust', () => {
  const script = '<html><script>run()</script></html>';

  test.each(['div', 'span', 'include', 'include_code'])('%s is refused in safe mode', async (name) => {
    const { diagnostics } = await renderWikitext(`<<${name} a b c d>>`, { safe: true });
    expect(diagnostics).toMatchObject([{ code: 'safe-mode' }]);
  });

  test.each([
    ['a variable', '<<tiddler Guest>><<get x>>', `<<set x "${script}">>`],
    ['a template', '<<list filter Guest template:Row>>', script],
    ['a slice', '<<tiddler Guest::k>>', `k: ${script}`],
    ['a tab', '<<tabs t A "" Guest>>', script],
  ])('untrusted HTML does not get out through %s', (_way, text, guestText) => {
    const guest = { title: 'Guest', text: guestText };
    const row = { title: 'Row', text: '<<view text wikified>>' };
    expect(page(text, [guest, row]).html).toContain('<script');
    expect(page(text, [{ ...guest, trusted: false }, row]).html).not.toContain('<script');
  });

  test('widgets outlive the sanitiser', async () => {
    const tiddlers = [{ title: 'A', text: 'a' }];
    const html = await htmlOf('<<tabs t A "" A>><<sparkline 1 2>><<if_safe_mode safe>>', { safe: true, tiddlers });
    expect(html).toMatch(/<details class="tab" name="[^"]+" open.*<svg[^>]*aria-label.*<rect.*safe/);
  });

  test("includes read only inside the site's folder", () => {
    const root = join(scratchFolder({ 'site/part.txt': "''in''", 'private.txt': 'outside words' }), 'site');
    expect(page('<<include part.txt>>', [], { root }).html).toBe('<p><strong>in</strong></p>');
    expect(plainTextOf(page('<<include_code part.txt>>', [], { root }).html)).toBe("part.txt ''in''");
    const { html, problems } = page('<<include ../private.txt>>\n<<set $FS_CWD ..>><<include private.txt>>', [], {
      root,
    });
    expect(html).not.toContain('outside words');
    expect(problems.map(({ message }) => message.includes("outside the site's folder"))).toEqual([true, true]);
  });
});
