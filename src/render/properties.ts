import { wikitextOf } from '../model/content-types.ts';
import { toHtml } from '../model/html.ts';
import { type Content, element, type Node } from '../model/nodes.ts';
import { fieldOf } from '../model/tiddler.ts';
import type { Scope } from './scope.ts';

export const PROPERTIES_CLASS = 'properties';

/** A list keeps each item with a space, and each link, between brackets of its own: `[[red wine]] [[[[Coast]]]]`. */
const ITEM = /\[\[\[\[([^[\]]+)\]\]\]\]|\[\[([^[\]]+)\]\]|(https?:\/\/[^\s<>"]+)/g;

function linkTo(scope: Scope, target: string): Content {
  const isMarkdown = wikitextOf(scope.type) === 'markdown';
  const [first = '', second = first] = target.split('|');
  const [label, title] = isMarkdown ? [second, first] : [first, second];
  const link = isMarkdown ? scope.wikify(`[[${target}]]`) : [scope.link(title, label)];
  // Brackets may only hold a list's item together, so a name that is no page is plain words.
  return toHtml(link).includes(' href=') ? link : label;
}

function cellOf(scope: Scope, value: string): Content[] {
  const parts: Content[] = [];
  let from = 0;
  for (const { 0: whole, 1: inList, 2: bare, 3: url, index } of value.matchAll(ITEM)) {
    const between = value.slice(from, index);
    parts.push(from > 0 && between === ' ' ? ', ' : between);
    parts.push(url ? element('a', { href: url }, url) : linkTo(scope, inList ?? bare ?? ''));
    from = index + whole.length;
  }
  return [...parts, value.slice(from)];
}

/** The table of the fields that the config's `properties` name. A page that has none of them gets nothing. */
export function propertiesOf(scope: Scope): Node[] {
  const { tiddler, session } = scope;
  const rows = (session.settings.properties ?? []).flatMap((name) => {
    // A note's own `type`, such as "book", is kept apart from its MIME type.
    const value =
      name === 'text' ? '' : (fieldOf(tiddler, `note.${name}`) ?? (name === 'type' ? '' : fieldOf(tiddler, name)));
    return value?.trim()
      ? element('tr', null, element('th', { scope: 'row' }, name), element('td', null, cellOf(scope, value)))
      : [];
  });
  return rows.length > 0 ? [element('table', { class: PROPERTIES_CLASS }, element('tbody', null, rows))] : [];
}

/** A body's own text, or its table of properties if it has no other. */
export function withoutProperties(html: string): string {
  if (!html.startsWith(`<table class="${PROPERTIES_CLASS}"`)) return html;
  return html.slice(html.indexOf('</table>') + '</table>'.length).trim() || html;
}
