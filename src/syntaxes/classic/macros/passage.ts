import { WIKITEXT_TYPES, wikitextOf } from '../../../model/content-types.ts';
import { lineAt } from '../../../model/diagnostics.ts';
import { fieldOf, type WikiTiddler } from '../../../model/tiddler.ts';
import type { Wiki } from '../../../plugin-api/wiki.ts';
import { textForClassic } from '../../../wiki/comments/public-text.ts';
import { classicComments } from '../../../wiki/comments/wikitext.ts';
import { SHADOWS } from '../shadows.ts';

/** A tiddler's text, or a part of it. */
export interface Passage {
  readonly tiddler: WikiTiddler;
  readonly text: string;
  readonly firstLine: number;
  /** Set when it is not the tiddler's own. */
  readonly type?: string;
}

/** A tiddler that the wiki does not hold: a shadow, or a title in a list. */
export function standIn(title: string, text = ''): WikiTiddler {
  const type = WIKITEXT_TYPES.classic;
  return { title, text, type, tags: [], fields: {}, bag: '', wikitext: 'classic', role: 'system', trusted: true };
}

type Shadows = (title: string) => string | undefined;

function tiddlerOrShadow(wiki: Wiki, title: string, shadows: Shadows): WikiTiddler | undefined {
  const shadow = shadows(title);
  return wiki.get(title) ?? (shadow === undefined ? undefined : standIn(title, shadow));
}

/** What `Title`, `Title##Section` or `Title::slice` refers to. */
export function findPassage(
  wiki: Wiki,
  reference: string,
  shadows: Shadows = (title) => SHADOWS.get(title),
): Passage | undefined {
  const whole = reference ? tiddlerOrShadow(wiki, reference, shadows) : undefined;
  if (whole) return { tiddler: whole, text: whole.text, firstLine: 1 };
  const separator = /##|::/.exec(reference);
  const tiddler = separator && tiddlerOrShadow(wiki, reference.slice(0, separator.index), shadows);
  if (!tiddler) return undefined;
  const name = reference.slice(separator.index + 2);
  return separator[0] === '##' ? findSection(tiddler, name.trim()) : findSlice(tiddler, name);
}

/** The text from a heading to the next one of any level. */
function findSection(tiddler: WikiTiddler, name: string): Passage | undefined {
  const text = textForClassic(tiddler);
  const isMarkdown = wikitextOf(tiddler.type) === 'markdown';
  const headings = text.matchAll(
    isMarkdown ? /^(?:#{1,6}[ \t](.*)|(```|~~~)[\s\S]*?(?:^\2|$(?!\s)))/gm : /^!{1,6}(.*)/gm,
  );
  let from: number | undefined;
  let to = text.length;
  for (const { 0: line, 1: heading, index } of headings) {
    if (heading === undefined) continue;
    if (from !== undefined) {
      to = index - 1;
      break;
    }
    if (heading.trim() === name) from = text.indexOf('\n', index + line.length) + 1 || text.length;
  }
  if (from === undefined) return undefined;
  const section = text.slice(from, to);
  // Authors hide the heading that ends a section in a comment, whose start is no part of the section.
  const comments = isMarkdown || !section.includes('/%') ? [] : classicComments(text);
  const cut = comments.find((comment) => comment.from >= from && comment.from < to && comment.to > to);
  const shown = cut ? text.slice(from, cut.from).replace(/\n$/, '') : section;
  return { tiddler, text: shown, firstLine: lineAt(text, from) };
}

const SLICE_LINE = /^(['/]{0,2})~?([.\w]+):\1(.*)/gm;
/** A row's name may be any words, and its value may hold a bar, as a labelled link does. */
const SLICE_ROW = /^\| ?(['/]{0,2})~?([^|\n]+)\|(.*)\|$/gm;

/** The `name: value` lines and `|name|value|` rows of a text, by name. The last that has a value wins. */
export function slicesIn(text: string): Map<string, { readonly value: string; readonly index: number }> {
  const matches = [...text.matchAll(SLICE_LINE), ...text.matchAll(SLICE_ROW)].sort((a, b) => a.index - b.index);
  return new Map(
    matches.flatMap(({ 1: marks = '', 2: label = '', 3: written = '', index }) => {
      const words = label.trim();
      const name = (marks && words.endsWith(marks) ? words.slice(0, -marks.length) : words).replace(/:$/, '');
      const value = written.trim();
      return name && value ? [[name, { value, index }] as const] : [];
    }),
  );
}

/** A slice, or else the field of that name. */
function findSlice(tiddler: WikiTiddler, name: string): Passage | undefined {
  const slice = slicesIn(textForClassic(tiddler)).get(name);
  const text = slice ? slice.value : Object.hasOwn(tiddler.fields, name) && fieldOf(tiddler, name);
  if (!text) return undefined;
  return { tiddler, text, firstLine: slice ? lineAt(tiddler.text, slice.index) : 1, type: wikitextTypeOf(tiddler) };
}

/** The syntax in which a value taken from a tiddler is read. */
export function wikitextTypeOf(tiddler: WikiTiddler): string {
  return wikitextOf(tiddler.type) ? tiddler.type : WIKITEXT_TYPES.classic;
}
