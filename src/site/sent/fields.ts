// One tiddler, in the shape in which it may leave.
import { cached } from '../../model/cached.ts';
import { isBinaryType, WIKITEXT_TYPES, wikitextOf } from '../../model/content-types.ts';
import { formatTitleList, hasPage, isLocalField, parseTitleList, type WikiTiddler } from '../../model/tiddler.ts';
import type { SentFields } from '../../plugin-api/sent.ts';
import { publicTextOf, publicValueOf } from '../../wiki/comments/public-text.ts';
import { isPicture, type PictureCleaner, typeByNameOf } from '../pictures.ts';
import { namesCredential } from './secrets.ts';

/** Who wrote a tiddler, and where a server kept it. */
const ABOUT_AUTHORS = /^(?:creator|modifier|bag|_is_skinny)$/;
/** These come with any field that a page has read. They say what a tiddler is, and nothing of what it holds. */
const FRAME = ['title', 'type', 'created', 'modified'];
const CSS_TOKEN = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|url\([^)\n]*\)|\/\*[\s\S]*?\*\//g;
/** The macro that tells TW5's savers what to leave out, and so names it. */
const SAVE_FILTER =
  /^[ \t]*\\(?:define|procedure|function) publishFilter\(.*?\)(?:[ \t]*\S.*|[\s\S]*?^[ \t]*\\end\b.*)/gm;
const PLAIN_PICTURE = /^image\/(?:png|jpeg|gif|webp|avif)$/;
const LICENCE = /^\/\*!|licen[cs]e|copyright/i;
/** Any of these could become markup where a template wikifies a title, or pastes it into an attribute or a filter. */
const MARKUP = /[<>{}[\]|"`$=\\]|@@|^\s*(?:javascript|vbscript|data):/i;

export const tagsOf = ({ tags = '' }: SentFields): string[] => parseTitleList(tags);

/** A stylesheet may be wikitext, whose widgets work inside CSS comments too. */
function withoutCssComments(css: string): string {
  return css.replace(CSS_TOKEN, (token) =>
    !token.startsWith('/*') || LICENCE.test(token)
      ? token
      : `/*${token.match(/<\/?\$[^>]*>|<%.*?%>/g)?.join('') ?? ''}*/`,
  );
}

/** No page shows the comments of a stylesheet or a dictionary, unless it is that tiddler's own. */
function withoutComments(fields: SentFields, text: string, isPage: boolean): string {
  const type = fields.type || WIKITEXT_TYPES.tw5;
  const shown = isPage ? publicTextOf({ text, type }) : publicTextOf({ text, type }).replace(SAVE_FILTER, '');
  if (type === 'text/css' ? !isPage : tagsOf(fields).includes('$:/tags/Stylesheet')) return withoutCssComments(shown);
  return type === 'application/x-tiddler-dictionary' && !isPage ? shown.replace(/^#.*$/gm, '') : shown;
}

function cleaned({ text, ...given }: SentFields, isPage: boolean): SentFields {
  const kept = Object.entries(given).filter(([name, value]) => !ABOUT_AUTHORS.test(name) && !isLocalField(name, value));
  const fields = Object.fromEntries(kept) as SentFields;
  return text === undefined ? fields : { ...fields, text: withoutComments(fields, text, isPage) };
}

const sources = new WeakMap<WikiTiddler, SentFields>();

/** A trusted tiddler without its comments and its authors' names. An attachment has no text. */
export function sourceOf(tiddler: WikiTiddler): SentFields {
  return cached(sources, tiddler, () => {
    const { title, type, tags, text, role } = tiddler;
    const hasText = text !== '' && role !== 'attachment';
    const fields = { ...tiddler.fields, ...basicsOf(tiddler, tags), title, type, ...(hasText && { text }) };
    return cleaned(fields, hasPage(tiddler));
  });
}

/** The same for a tiddler in a plugin, whose fields still have their comments. */
export function shadowOf(title: string, given: Readonly<Record<string, unknown>>): SentFields {
  const type = typeof given.type === 'string' && wikitextOf(given.type) ? given.type : WIKITEXT_TYPES.tw5;
  const entries = Object.entries(given).map(([name, value]) => {
    const string = Array.isArray(value) ? formatTitleList(value.map(String)) : String(value ?? '');
    return [name, name === 'text' ? string : publicValueOf({ type, wikitext: 'tw5' }, string)];
  });
  return cleaned({ ...Object.fromEntries(entries), title }, false);
}

export function withoutMetadata(fields: SentFields, cleaner: PictureCleaner): SentFields {
  const { title, type = '', text } = fields;
  if (!text || !isPicture({ title, type })) return fields;
  const encoding = isBinaryType(type) ? 'base64' : 'utf8';
  return {
    ...fields,
    text: cleaner.bytes(Buffer.from(text, encoding), typeByNameOf({ title, type })).toString(encoding),
  };
}

function basicsOf({ created, modified }: WikiTiddler, tags: readonly string[]): Record<string, string> {
  return {
    ...(tags.length > 0 && { tags: formatTitleList(tags) }),
    ...(created && { created }),
    ...(modified && { modified }),
  };
}

/** A browser's TiddlyWiki has no safe mode, and wikifies any field. So an untrusted tiddler brings only plain words. */
export function inertFieldsOf(tiddler: WikiTiddler): SentFields | undefined {
  const { title, type, tags } = tiddler;
  // TiddlyWiki reads a file of a type that it does not know as wikitext.
  if (tiddler.role === 'attachment' && !PLAIN_PICTURE.test(type)) return undefined;
  if (MARKUP.test(title.replace(/^\$:\/files\//, ''))) return undefined;
  const plainTags = tags.filter((tag) => !MARKUP.test(tag));
  return { ...basicsOf(tiddler, plainTags), title, type };
}

/**
 * HTML that stays what it is even if a template reads it as wikitext. A template may also take its words and wikify
 * those, so an invisible word joiner parts the signs that would open a widget, a transclusion, a link or a style.
 */
export function inertHtml(html: string): string {
  return html
    .replace(/&lt;(?=\S)|\{(?=\{)|\[(?=\[|img|ext)|\$(?=\$)|@(?=@)/g, '$&&#8288;')
    .replace(/[{[`$\\]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

const filtered = (fields: SentFields, keeps: (name: string) => boolean): SentFields =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => keeps(name))) as SentFields;

export const onlyUsed = (fields: SentFields, used: ReadonlySet<string>): SentFields =>
  filtered(fields, (name) => used.has(name) || FRAME.includes(name));

export const withoutCredentials = (fields: SentFields): SentFields =>
  filtered(fields, (name) => !namesCredential(name));
