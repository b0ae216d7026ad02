// The system tiddlers that go whether or not a page reads them, since TiddlyWiki finds them by itself.
import { lazy } from '../../model/lazy.ts';
import { formatTitleList, type WikiTiddler } from '../../model/tiddler.ts';
import type { SentFields, SentTiddler } from '../../plugin-api/sent.ts';
import { tiddlyWikiFiles } from '../../syntaxes/tw5/package-files.ts';
import type { Collection } from '../../wiki/collection.ts';
import { sourceOf, tagsOf } from './fields.ts';
import { isTemplate, shadowsIn } from './plugins.ts';

export interface Machinery {
  readonly collection: Collection;
  readonly skipTemplates: readonly string[];
  /** The titles that the wiki imports its global macros from. */
  readonly imported: ReadonlySet<string>;
}

const KINDS_BY_TAG: readonly (readonly [RegExp, string])[] = [
  [/^\$:\/tags\/(?:Macro|Global)(?:\/|$)/, 'macros'],
  [/^\$:\/tags\/ViewTemplate(?:BodyFilter|TitleFilter)?$/, 'template'],
  [/^\$:\/tags\/Stylesheet$/, 'styles'],
  [/^\$:\/tags\/Palette$/, 'palette'],
];
/** What TW5 reads as it starts, to know how text is parsed and how it looks. */
const SETTINGS =
  /^\$:\/(?:language|theme|palette|core\/config\/GlobalImportFilter|config\/(?:WikiParserRules|markdown)\/.*|themes\/tiddlywiki\/vanilla\/(?:metrics|options|settings)\/.*)$/;
const WIKI_LINKS = '$:/config/WikiParserRules/Inline/wikilink';

export const coreShadows = lazy(
  () => new Map(shadowsIn(tiddlyWikiFiles().core.text ?? '').map((shadow) => [shadow.title, shadow])),
);

function kindByTag(fields: SentFields | undefined): string | undefined {
  const tags = fields ? tagsOf(fields) : [];
  return KINDS_BY_TAG.find(([pattern]) => tags.some((tag) => pattern.test(tag)))?.[1];
}

/** What a system tiddler is, if all of its kind go. One that takes the place of a `shadow` is of that one's kind. */
export function kindOf(tiddler: WikiTiddler, shadow: SentFields | undefined, wiki: Machinery): string | undefined {
  const { title } = tiddler;
  if (wiki.skipTemplates.includes(title)) return undefined;
  if (SETTINGS.test(title)) return 'setting';
  if (wiki.imported.has(title)) return 'macros';
  if (title === wiki.collection.get('$:/palette')?.text.trim()) return 'palette';
  const kind = kindByTag(sourceOf(tiddler)) ?? kindByTag(shadow ?? coreShadows().get(title));
  return kind ?? (shadow && isTemplate(shadow) ? 'template' : undefined);
}

/** The order of the templates, stylesheets or macros with a tag. */
export function tagOrderOf({ title, fields: { list } }: WikiTiddler): SentTiddler | undefined {
  const isOrder = list && kindByTag({ title, tags: formatTitleList([title]) });
  return isOrder ? { fields: { title, list }, form: 'source', reason: 'order of a tag' } : undefined;
}

/** Before 5.3, CamelCase words were links unless a wiki said otherwise. */
export function oldWikiLinks(collection: Collection): SentTiddler[] {
  const isOld = /^5\.[012]\./.test(collection.get('$:/core')?.fields.version ?? '');
  const fields = { title: WIKI_LINKS, text: 'enable' };
  return isOld && !collection.get(WIKI_LINKS) ? [{ fields, form: 'source', reason: 'setting' }] : [];
}
