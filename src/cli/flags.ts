import type { SiteOptions } from '../config/settings.ts';
import { parseSiteUrl, SITE_URL_FORMS } from '../config/site-url.ts';
import { parseIgnoreRule } from '../model/glob.ts';
import { LANGUAGE_TAG } from '../model/language.ts';
import { type Flags, type Invocation, UsageError } from './command.ts';

/** For every command that reads a site. */
export const SITE_FLAGS = {
  config: { value: 'FILE', help: 'The config file (default: site.config.ts)' },
  url: { value: 'URL', help: "The site's address; its path is the base path" },
  language: { value: 'TAG', help: "The site's language, such as de; it picks the theme's words" },
  publish: { value: 'FILTER', help: 'Publish only the tiddlers that pass this filter' },
  ignore: { value: 'GLOB', help: 'Never read the source files that match; may be repeated' },
  live: { value: 'FILTER', help: "Run these TW5 pages in the reader's browser; may be repeated" },
  download: { help: 'Offer the published tiddlers as a single-file TiddlyWiki' },
  send: { value: 'FILTER', help: 'Send these system tiddlers too with --live or --download; may be repeated' },
  drafts: { help: 'Publish drafts too' },
  safe: { help: 'Distrust every bag: run no code that tiddlers hold' },
  'no-cache': { help: 'Neither read nor write .tidpress/' },
} satisfies Flags;

/** For the commands that write a site. */
export const BUILD_FLAGS = {
  ...SITE_FLAGS,
  out: { value: 'DIR', help: 'The output folder (default: dist)' },
  strict: { help: 'Fail on warnings' },
  'no-search': { help: 'Leave out the search index' },
} satisfies Flags;

/** For the commands that tell of each build. */
export const REPORT_FLAGS = {
  explain: { help: 'Say which read caused each page to be redone' },
  json: { help: 'Print one line of JSON for each build, and nothing else' },
} satisfies Flags;

/** For the commands that serve a site. */
export const SERVER_FLAGS = {
  port: { value: 'N', help: 'The port to listen on' },
  host: { value: 'H', help: 'The address to listen on (default: loopback)' },
} satisfies Flags;

export const SOURCE_HELP = `With no SOURCE, site.config.ts or content/ in the working folder is used. A SOURCE needs no
config: it is a folder of tiddler files, a TW5 wiki folder, a single-file wiki, a JSON export,
a TiddlyWeb store or a collection URL.`;

/** Holds only what was given, so that the config decides the rest. */
export function siteOptionsOf(
  { has, value, values }: Pick<Invocation, 'has' | 'value' | 'values'>,
  source?: string,
): SiteOptions {
  const url = value('url');
  if (url !== undefined && !parseSiteUrl(url)) throw new UsageError(`--url takes ${SITE_URL_FORMS}, not "${url}".`);
  const language = value('language');
  if (language !== undefined && !LANGUAGE_TAG.test(language))
    throw new UsageError(`--language takes a tag such as de or zh-Hans, not "${language}".`);
  const badGlob = values('ignore').find((glob) => !parseIgnoreRule(glob));
  if (badGlob !== undefined) throw new UsageError(`--ignore takes a glob such as 'private/**', not "${badGlob}".`);
  const options: SiteOptions = {
    source,
    config: value('config'),
    out: value('out'),
    url,
    language,
    publish: value('publish'),
    ignore: has('ignore') ? values('ignore') : undefined,
    live: has('live') ? values('live') : undefined,
    download: has('download') || undefined,
    send: has('send') ? values('send') : undefined,
    drafts: has('drafts') || undefined,
    safe: has('safe') || undefined,
    strict: has('strict') || undefined,
    search: has('no-search') ? false : undefined,
    cache: has('no-cache') ? false : undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, given]) => given !== undefined));
}
