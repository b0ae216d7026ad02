import { plainTextOf } from '../../model/html.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import type { RecordedWiki } from '../../wiki/recorded-wiki.ts';

const CORE_TITLE = '$:/core/ui/ViewTemplate/title';
const RULES = '[all[shadows+tiddlers]tag[$:/tags/ViewTemplateTitleFilter]!is[draft]';

/** Says `bar` if the wiki replaces the whole title bar, `cascade` if it has rules or templates for titles, else nothing. */
const WHICH_TEMPLATE = `<$list filter="[[${CORE_TITLE}]!search:text:literal[ViewTemplateTitleFilter]]">bar</$list>
<$list filter="${RULES}] [[${CORE_TITLE}/default]] :filter[!is[tiddler]shadowsource[]else[own]!match[$:/core]] :and[first[]]">cascade</$list>`;

const TEMPLATES: Readonly<Record<string, string>> = {
  bar: `<$transclude tiddler="${CORE_TITLE}"/>`,
  cascade: `<$transclude tiddler={{{ [<currentTiddler>] :cascade${RULES}get[text]] :and[!is[blank]else[${CORE_TITLE}/default]] }}}/>`,
};

const TITLE_START = /<(\w+) [^>]*?class="(?:[^"]* )?tc-title(?: [^"]*)?"[^>]*>/;
const HEADING_START = /<(h[1-3])\b[^>]*>/;
/** What templates put into a long title so that it can wrap. */
const BREAK_HINTS = /[\u00ad\u200b]/g;

/** The content of the first element whose start tag matches. */
function contentOf(html: string, start: RegExp): string | undefined {
  const found = start.exec(html);
  if (!found) return undefined;
  const rest = html.slice(found.index + found[0].length);
  let depth = 1;
  for (const { 1: slash, index } of rest.matchAll(new RegExp(`<(/?)${found[1]}[\\s>]`, 'g'))) {
    depth += slash ? -1 : 1;
    if (depth === 0) return rest.slice(0, index);
  }
  return rest;
}

/** Gives what a TW5 wiki shows as a tiddler's title, where the wiki or a plugin has changed that. */
export function headingsOfWiki(
  wiki: RecordedWiki,
  render: (text: string, current?: WikiTiddler) => string,
): (tiddler: WikiTiddler) => string | undefined {
  const whichTemplate = wiki.reads.defineText(
    'tw5-title-template',
    () => /bar|cascade/.exec(plainTextOf(render(WHICH_TEMPLATE)))?.[0] ?? '',
  );
  return (tiddler) => {
    const which = whichTemplate('');
    const template = TEMPLATES[which];
    if (!template) return undefined;
    const html = render(template, tiddler);
    const title = contentOf(html, TITLE_START) ?? contentOf(html, HEADING_START) ?? (which === 'bar' ? '' : html);
    const words = title.includes('render-problem') ? '' : plainTextOf(title).replace(BREAK_HINTS, '');
    return words && words !== tiddler.title ? words : undefined;
  };
}
