import { basename, join, relative, resolve, sep } from 'node:path';
import { DEFAULT_OUT } from '../loader/layout.ts';
import type { BagSource } from '../model/bag.ts';
import { isRelativeUrl } from '../model/urls.ts';
import { customFeedsOf } from './custom-feeds.ts';
import { recipeConfigsOf, recipesOf } from './recipes.ts';
import type { Presentation, Settings, SiteOptions } from './settings.ts';
import type { SiteConfig } from './site-config.ts';
import { parseSiteUrl } from './site-url.ts';

export interface Places extends Pick<Settings, 'cwd' | 'root' | 'cacheDir'> {
  /** False for a SOURCE with no config, whose folder holds content and nothing else. */
  readonly isSiteFolder: boolean;
  readonly configFile?: string;
}

/** An address such as `cv.pdf` would lead somewhere else from every page, so it starts at the base path. */
function navOf(nav: Presentation['nav'], base: string): Presentation['nav'] {
  return nav?.map((item) => {
    if (typeof item === 'string') return item;
    const url = item.url && isRelativeUrl(item.url) ? base + item.url.replace(/^\.(?:\/|$)/, '') : item.url;
    return { ...item, ...(url && { url }), ...(item.children && { children: navOf(item.children, base) }) };
  });
}

/** Holds only the keys that are set, so that it can be spread over another. */
function presentationOf({ title, description, language, author, home, nav }: Presentation, base: string): Presentation {
  const entries = Object.entries({ title, description, language, author, home, nav: navOf(nav, base) });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A glob on the command line may also spell the way to the site's folder, as the shell completes it. */
function readingsOf(glob: string, cwd: string, root: string): string[] {
  const [, sign = '', path = ''] = /^(!?)(?:\.\/)?(.*)$/s.exec(glob) ?? [];
  const ways = [root, relative(cwd, root)].map((way) => `${way.replaceAll(sep, '/')}/`);
  const way = ways.find((one) => one !== '/' && path.startsWith(one));
  return way ? [glob, `${sign}/${path.slice(way.length)}`] : [glob];
}

/** Merges a checked config with the options and the defaults. */
export function resolveSettings(
  config: SiteConfig,
  options: SiteOptions,
  { cwd, root, cacheDir, isSiteFolder, configFile }: Places,
  bags: readonly BagSource[],
): Settings {
  const bagNames = bags.map(({ name }) => name);
  const asked = options.language ? { language: options.language } : {};
  const address = { base: '/', ...parseSiteUrl(options.url ?? config.url ?? '/') };
  return {
    cwd,
    root,
    configName: configFile && basename(configFile),
    out: config.out && !options.out ? resolve(root, config.out) : resolve(cwd, options.out || DEFAULT_OUT),
    cacheDir,
    publicDir: isSiteFolder ? join(root, 'public') : undefined,
    ...address,
    bags,
    recipes: recipesOf(config, bagNames),
    presentation: presentationOf({ ...config, ...asked }, address.base),
    presentationByRecipe: Object.fromEntries(
      recipeConfigsOf(config).map(([name, own]) => [name, presentationOf({ ...own, ...asked }, address.base)]),
    ),
    publish: [config.publish, options.publish].filter((filter) => filter !== undefined),
    ignore: [...(config.ignore ?? []), ...(options.ignore ?? []).flatMap((glob) => readingsOf(glob, cwd, root))],
    drafts: options.drafts ?? config.drafts ?? false,
    safe: options.safe ?? config.safe ?? false,
    strict: options.strict ?? config.strict ?? false,
    search: options.search ?? config.search ?? true,
    api: config.api ?? false,
    live: [config.live ?? [], options.live ?? []].flat(),
    download: options.download ?? config.download ?? false,
    send: [config.send ?? [], options.send ?? []].flat(),
    urlStyle: config.urlStyle ?? (config.host === 's3' ? 'file' : 'folder'),
    tw5Redirects: config.tw5Redirects ?? false,
    pageSize: config.pageSize ?? 50,
    feedSize: config.feedSize ?? 20,
    feeds: config.feeds !== false && customFeedsOf(config),
    images: config.images ?? true,
    cards: config.cards ?? false,
    gitDates: config.gitDates ?? true,
    properties: config.properties,
    skipTemplates: config.skipTemplates,
    pluginPages: config.pluginPages ?? [],
    sitemap: config.sitemap ?? true,
    strings: config.strings ?? {},
    host: config.host,
    editUrl: config.editUrl,
    spaceUrl: config.spaceUrl,
    sanitize: config.sanitize,
  };
}
