import type { BagSource } from '../model/bag.ts';
import type { Diagnostic } from '../model/diagnostics.ts';
import type { Host } from '../model/host.ts';
import type { Recipe } from '../model/recipe.ts';
import type { Filter } from '../model/tiddler.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import type { Registry } from '../plugin-api/registry.ts';
import type { Theme } from '../plugin-api/theme.ts';

/** What the command line and `build()` can say. It wins over the config. */
export interface SiteOptions {
  /** The working folder. Default: that of the process. */
  readonly cwd?: string;
  /** A folder, wiki file or collection URL to build with no config. */
  readonly source?: string;
  /** The config file. Default: `site.config.ts`, unless there is a `source`. */
  readonly config?: string;
  /** The output folder. Default: `dist`. */
  readonly out?: string;
  readonly url?: string;
  /** A language tag, for every recipe. It also picks the theme's words. */
  readonly language?: string;
  /** Narrows every recipe, on top of its own `publish`. */
  readonly publish?: Filter;
  /** Globs of source files that are never read, on top of the config's. */
  readonly ignore?: readonly string[];
  /** Further live pages, beside the config's. */
  readonly live?: Filter | readonly Filter[];
  /** Write `api/wiki.html`. */
  readonly download?: boolean;
  /** Further system tiddlers and files for live pages and the download, beside the config's. */
  readonly send?: Filter | readonly Filter[];
  /** Publish drafts too. */
  readonly drafts?: boolean;
  /** Distrust every bag. */
  readonly safe?: boolean;
  /** Fail on warnings. */
  readonly strict?: boolean;
  /** `false` leaves out the search index. */
  readonly search?: boolean;
  /** `false` neither reads nor writes `.tidpress/`. */
  readonly cache?: boolean;
  /** Further plugins. They come after the site's own. */
  readonly plugins?: readonly Plugin[];
}

/** Changes to what the sanitiser lets through from untrusted tiddlers. */
export interface SanitizeSettings {
  readonly allowTags?: readonly string[];
  readonly denyTags?: readonly string[];
  /** Attribute names by tag; `*` is every tag. */
  readonly allowAttributes?: Readonly<Record<string, readonly string[]>>;
  readonly denyAttributes?: readonly string[];
}

/** The settings that change how text renders. Plain data. */
export interface RenderSettings {
  /** The address for editing a file, with `{file}` for its path from the site's folder. */
  readonly editUrl?: string;
  /** The address of an `@space`, with `{space}` for its name. Space links are off without it. */
  readonly spaceUrl?: string;
  readonly sanitize?: SanitizeSettings;
  /** The fields that a page shows in a table above its text. */
  readonly properties?: readonly string[];
  /** The titles of the TW5 view templates that pages do without. */
  readonly skipTemplates?: readonly string[];
}

/** A tiddler's title, or an entry with a `title`, a `url` or `children`. A relative `url` starts at the base path. */
export type NavConfig =
  | string
  | {
      readonly label?: string;
      readonly title?: string;
      readonly url?: string;
      readonly children?: readonly NavConfig[];
    };

/** What a recipe may say for itself, and otherwise takes from the top of the config. */
export interface Presentation {
  readonly title?: string;
  readonly description?: string;
  readonly language?: string;
  readonly author?: string;
  /** The titles that the home page shows. */
  readonly home?: readonly string[];
  readonly nav?: readonly NavConfig[];
}

export interface CustomFeed {
  readonly title?: string;
  readonly filter: Filter;
  readonly limit?: number;
}

/** Config, options and defaults, merged and checked. Paths are absolute. */
export interface Settings extends RenderSettings {
  readonly cwd: string;
  /** The site's folder: that of the config, or else the SOURCE folder or the folder that holds the SOURCE file. */
  readonly root: string;
  /** The config's name in that folder, if there is one. */
  readonly configName?: string;
  readonly out: string;
  /** Unset under `--no-cache`. */
  readonly cacheDir?: string;
  /** A folder to copy as it is. It need not exist. Unset for a SOURCE. */
  readonly publicDir?: string;
  /** Scheme and host, without a final slash. */
  readonly origin?: string;
  /** The base path, percent-encoded. It starts and ends with a slash. */
  readonly base: string;
  readonly bags: readonly BagSource[];
  /** Empty when none is configured: the sources' own recipes are then used, or else one of all bags. */
  readonly recipes: readonly Recipe[];
  readonly presentation: Presentation;
  readonly presentationByRecipe: Readonly<Record<string, Presentation>>;
  /** The config's top-level `publish` and that of the options. Each narrows every recipe. */
  readonly publish: readonly Filter[];
  /** The globs of the config, then those of the options. */
  readonly ignore: readonly string[];
  readonly drafts: boolean;
  readonly safe: boolean;
  readonly strict: boolean;
  readonly search: boolean;
  /** Whether to write the data export. */
  readonly api: boolean;
  /** A page that passes any of these is live. */
  readonly live: readonly Filter[];
  /** Whether to write `api/wiki.html`. */
  readonly download: boolean;
  /** A system tiddler or file that passes any of these goes to readers with those two. */
  readonly send: readonly Filter[];
  /** `folder` writes `slug/index.html`, and `file` writes `slug.html`. */
  readonly urlStyle: 'folder' | 'file';
  /** Whether to redirect from the paths of TW5's static export. */
  readonly tw5Redirects: boolean;
  /** Entries on one page of a listing. */
  readonly pageSize: number;
  /** Entries in a feed. */
  readonly feedSize: number;
  /** Further feeds, by file name. It ends in `.atom`, `.xml`, `.rss` or `.json`. */
  readonly feeds: Readonly<Record<string, CustomFeed>> | false;
  readonly sitemap: boolean;
  readonly images: boolean;
  readonly cards: boolean;
  readonly gitDates: boolean;
  readonly pluginPages: readonly string[] | false;
  /** The MIME types of the plugins' syntaxes, by file ending. */
  readonly noteTypes?: Readonly<Record<string, string>>;
  /** Translations of the theme's own words. */
  readonly strings: Readonly<Record<string, string>>;
  readonly host?: Host;
}

/** Everything that a build needs before it reads a source. */
export interface Project {
  readonly settings: Settings;
  readonly registry: Registry;
  /** What loads the same project on another thread. Unset when the options hold code. */
  readonly options?: SiteOptions;
  /** Unset for the default theme. The paths of its styles and scripts are absolute. */
  readonly theme?: Theme;
  /** Vite's options. Naming their type would make every user's compiler read all of Vite's. */
  readonly vite?: object;
  /** The files of the config, plugins and themes and all that they import, and folders in which one may appear. */
  readonly watched: readonly string[];
  /** Set when the bags are this folder's entries: load the project again when one comes or goes directly in it. */
  readonly bagsFolder?: string;
  /** Changes when the settings or any of that code does. It holds no absolute path. */
  readonly digest: string;
  readonly diagnostics: readonly Diagnostic[];
  /** Where in the site's own code an error was thrown. Empty if it was not. */
  readonly locateError?: (error: unknown) => Pick<Diagnostic, 'file' | 'line'>;
}

/** Whether the site hands tiddlers to a TiddlyWiki in the reader's browser. */
export const sendsSource = ({ live, download }: Settings): boolean => download || live.length > 0;
