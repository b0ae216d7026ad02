// The sent tiddlers as a TiddlyWiki needs them, with what stands in for the settings that stay behind.
import { formatTitleList } from '../../model/tiddler.ts';
import type { SentFields, SentTiddlers } from '../../plugin-api/sent.ts';
import { RENDERED_START } from '../../plugin-api/sent.ts';
import type { Site } from '../../plugin-api/site.ts';
import { showRendered } from './rendered.ts';

export const PLUGIN = '$:/plugins/tidpress/site';
/** A larger file stays on the site, so that the wiki stays small enough to open. */
const MAX_EMBEDDED_BYTES = 4 * 1024 * 1024;
const ABOUT_SITE = `${PLUGIN}/about`;

/** JSON that cannot end the `<script>` that holds it. */
export const scriptJson = (value: unknown): string => JSON.stringify(value).replaceAll('<', '\\u003c');

interface Packing {
  /** Whether a file of this type goes as bytes, if it is small enough. Otherwise it goes as its address. */
  embeds(type: string): boolean;
  addressOf(url: string): string;
}

export function storeOf(
  site: Site,
  { tiddlers, addresses }: SentTiddlers,
  { embeds, addressOf }: Packing,
): SentFields[] {
  const urls = new Map(addresses);
  return tiddlers.map(({ form, fields }) => {
    const { _canonical_uri: _uri, ...own } = fields;
    const url = form === 'file' && urls.get(own.title);
    if (!url) return fields;
    const isEmbedded = embeds(own.type ?? '') && (site.wiki.get(own.title)?.stored?.size ?? 0) <= MAX_EMBEDDED_BYTES;
    return isEmbedded ? { ...own, text: site.source(own.title) ?? '' } : { ...own, _canonical_uri: addressOf(url) };
  });
}

/** Wikitext that shows these words and nothing else. */
function literal(words: string): string {
  return words.replace(/[^\p{L}\p{M}\p{N} .!?]|(?<=\p{Ll})\p{Lu}/gu, (sign) => `&#${sign.codePointAt(0)};`);
}

export function settingsOf(site: Site): SentFields[] {
  const { title, description, home } = site.info();
  const listed = home.filter((name) => site.wiki.get(name)?.role === 'page');
  const opening =
    listed.length > 0
      ? listed
      : site
          .newestFirst()
          .slice(0, 1)
          .map((page) => page.title);
  return [
    { title: '$:/SiteTitle', text: literal(title) },
    { title: '$:/SiteSubtitle', text: literal(description) },
    { title: '$:/DefaultTiddlers', text: '[list[$:/DefaultTiddlers]]', list: formatTitleList(opening) },
  ];
}

/** The TW5 plugin that runs `showRendered`. `origin` is where addresses from the root lead, if not to this host. */
export function sitePlugin({ tiddlers, addresses }: SentTiddlers, origin = '', css = ''): SentFields {
  const files = new Set(tiddlers.flatMap(({ form, fields }) => (form === 'file' ? fields.title : [])));
  const byAddress = addresses.flatMap(([title, url]) => (files.has(title) ? [[url, title]] : []));
  const startup = `exports.name = "tidpress-site";
exports.platforms = ["browser"];
exports.after = ["load-modules"];
exports.before = ["startup"];
exports.synchronous = true;
exports.startup = () => (${showRendered})($tw, ${JSON.stringify(RENDERED_START)}, "${ABOUT_SITE}");`;
  const shadows: SentFields[] = [
    { title: `${PLUGIN}/startup.js`, type: 'application/javascript', 'module-type': 'startup', text: startup },
    {
      title: ABOUT_SITE,
      type: 'application/json',
      text: JSON.stringify({ origin, files: Object.fromEntries(byAddress) }),
    },
    { title: `${PLUGIN}/styles`, type: 'text/css', tags: '$:/tags/Stylesheet', text: css },
  ];
  return {
    title: PLUGIN,
    type: 'application/json',
    'plugin-type': 'plugin',
    name: 'Site',
    description: 'Shows the notes that came from a site as HTML',
    text: JSON.stringify({ tiddlers: Object.fromEntries(shadows.map((shadow) => [shadow.title, shadow])) }),
  };
}
