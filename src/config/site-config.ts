import type { Wikitext } from '../model/content-types.ts';
import type { Host } from '../model/host.ts';
import type { Policy } from '../model/policy.ts';
import type { Filter } from '../model/tiddler.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import type { Theme } from '../plugin-api/theme.ts';
import type { CustomFeed, Presentation, RenderSettings } from './settings.ts';

export interface BagConfig {
  /** A folder or wiki file, from the config's folder, or a collection URL. */
  readonly source: string;
  readonly description?: string;
  readonly policy?: Policy;
  /** The syntax of tiddlers that have no type. Default: worked out from the source. */
  readonly wikitext?: Wikitext;
  /** The encoding of files that are not Unicode, such as `shift_jis`. Default: detected, file by file. */
  readonly encoding?: string;
}

/** A bag's name, or its name and a filter. */
export type RecipeLineConfig = string | readonly [bag: string, filter?: Filter];

export interface RecipeConfig extends Presentation {
  /** Of two tiddlers with one title, that of the later line wins. Default: all bags, in name order. */
  readonly bags?: readonly RecipeLineConfig[];
  /** The folder that it is built in. Default: its name. The first recipe is built at the root. */
  readonly path?: string;
  /** The user that its bags are read as. Default: GUEST. */
  readonly as?: { readonly name: string; readonly roles?: readonly string[] };
  readonly policy?: Policy;
  /** Narrows the content. */
  readonly publish?: Filter;
  /** Values for `{{ name:default }}` in its lines. */
  readonly variables?: Readonly<Record<string, string>>;
}

/** What `site.config.ts` exports. Paths start at its folder. */
export interface SiteConfig extends Presentation, RenderSettings {
  /** The site's address. Its path is the base path. */
  readonly url?: string;
  /** The output folder. Default: `dist` in the working folder. */
  readonly out?: string;
  /** Default: each folder in `content/` is a bag. */
  readonly bags?: Readonly<Record<string, string | BagConfig>>;
  /** Each is a site of its own. Default: one recipe of all bags, in name order. */
  readonly recipes?: Readonly<Record<string, RecipeConfig | readonly RecipeLineConfig[]>>;
  /** They come before those in `plugins/`. `false` and `undefined` are skipped. */
  readonly plugins?: readonly (Plugin | false | null | undefined)[];
  /** The name of a folder in `themes/`, or a theme. */
  readonly theme?: string | Theme;
  /** Narrows every recipe. */
  readonly publish?: Filter;
  /** Globs of source files that are never read, from the config's folder or a bag's, as in `.gitignore`. */
  readonly ignore?: readonly string[];
  /** Publish drafts too. */
  readonly drafts?: boolean;
  /** Distrust every bag. */
  readonly safe?: boolean;
  /** Fail on warnings. */
  readonly strict?: boolean;
  /** `false` leaves out the search index. */
  readonly search?: boolean;
  /** Write the data export, which reveals the source text of published tiddlers. */
  readonly api?: boolean;
  /** The TW5 tiddlers whose pages run TiddlyWiki in the reader's browser. It sends readers the source of all pages. */
  readonly live?: Filter;
  /** Write `api/wiki.html`, a single-file TiddlyWiki with the source of what is published. */
  readonly download?: boolean;
  /** Further system tiddlers and files that live pages and the download hold. */
  readonly send?: Filter;
  /** `folder` writes `slug/index.html`, and `file` writes `slug.html`. Default: `folder`, but `file` on S3. */
  readonly urlStyle?: 'folder' | 'file';
  /** Redirect from the paths of TW5's static export. */
  readonly tw5Redirects?: boolean;
  /** Entries on one page of a listing. Default: 50. */
  readonly pageSize?: number;
  /** Entries in a feed. Default: 20. */
  readonly feedSize?: number;
  /** Further feeds, by file name. Its ending picks the format: `.atom`, `.xml` (RSS) or `.json`. `false` leaves out every feed. */
  readonly feeds?: Readonly<Record<string, CustomFeed | Filter>> | boolean;
  /** `false` copies pictures as they are, with their metadata and in no other sizes. */
  readonly images?: boolean;
  /** `true` draws a preview image for each page that has no picture. */
  readonly cards?: boolean;
  /** `false` leaves notes that state no date undated. Default: they take the dates of their commits. */
  readonly gitDates?: boolean;
  /**
   * The TW5 plugins all of whose ordinary tiddlers get pages, or `false` for no such page at all.
   * Default: those tiddlers that the site leads to.
   */
  readonly pluginPages?: readonly string[] | false;
  /** `false` leaves out the sitemap. */
  readonly sitemap?: boolean;
  // Not Vite's own type, which would make everyone who type-checks a site install `@types/node`.
  /** Vite's plugins and options, for `plugins/`, the theme and the styles and scripts of both. */
  readonly vite?: object;
  /** Translations of the theme's own words. */
  readonly strings?: Readonly<Record<string, string>>;
  /** Where the site will be. The build warns when it passes that host's limits. */
  readonly host?: Host;
}

/** Gives a config its types. */
export function defineConfig(config: SiteConfig): SiteConfig {
  return config;
}
