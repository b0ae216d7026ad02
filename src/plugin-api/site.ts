import type { Html } from '../model/nodes.ts';
import type { User } from '../model/policy.ts';
import type { Recipe } from '../model/recipe.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { NavItem } from './navigation.ts';
import type { Wiki } from './wiki.ts';

export interface Heading {
  readonly level: number;
  readonly id: string;
  readonly text: string;
}

/** A tiddler's rendered text. */
export interface RenderedBody {
  readonly html: Html;
  /** A short fingerprint of `html`, for a file's or folder's `key`. */
  readonly digest: string;
  readonly headings: readonly Heading[];
  /** The addresses of the stylesheets that it needs beyond the site's own, such as that of math. */
  readonly stylesheets: readonly string[];
  /** The names of the plugins' bundles that it uses. */
  readonly bundles: readonly string[];
  /** The address of its first image. */
  readonly image?: string;
}

export interface Backlink {
  readonly title: string;
  /** The plain text around the link. */
  readonly context: string;
  /** Set for a page that links to very many, as an index does. It goes up by one each time their number doubles. */
  readonly breadth?: number;
}

/** What the config, or else the wiki's own settings, say of a site. */
export interface SiteInfo {
  readonly title: string;
  /** Plain text; may be empty. */
  readonly description: string;
  readonly language: string;
  readonly direction: 'ltr' | 'rtl';
  /** Set when the wiki's own palette or stylesheet is dark, so that its site should open dark. */
  readonly scheme?: 'dark';
  readonly author?: string;
  /** Scheme and host, without a final slash. Unset when the site has no URL. */
  readonly origin?: string;
  /** The address of this recipe's home page. It starts and ends with a slash. */
  readonly base: string;
  readonly favicon?: string;
  /** The titles of the pages that the home page shows. */
  readonly home: readonly string[];
  /** The entries of the config's `nav` that have an address, in one flat list. */
  readonly nav: readonly { readonly label: string; readonly url: string }[];
  /** A Classic wiki's `MainMenu`, when the config has no `nav`. */
  readonly menu?: Html;
  /** Set when a TW5 wiki has removed the line of dates, or the row of tags, from under its titles. */
  readonly hidesDates?: boolean;
  readonly hidesTags?: boolean;
  readonly recipe: string;
  readonly audience: User;
}

/** An old address of a tiddler's page. */
export interface SiteRedirect {
  readonly title: string;
  /** The old address and the page's own, base path included. */
  readonly url: string;
  readonly to: string;
  /** The file that answers at the old address, from the recipe's folder. */
  readonly file: string;
  /** Whether it is `a.html` where the site also has `a/`. Netlify and Cloudflare take those for one address. */
  readonly hasTwin: boolean;
}

/** One recipe's site, as themes and plugins see it. As with the wiki, every call is recorded. */
export interface Site {
  readonly wiki: Wiki;
  readonly recipe: Pick<Recipe, 'name' | 'description' | 'lines' | 'path' | 'as'>;
  info(): SiteInfo;
  /** The name that readers see of a page. Only that may differ from its title. */
  displayTitle(title: string): string;
  /** The whole navigation tree. A page that reads it is made again when any of it changes. */
  navigation(): readonly NavItem[];
  /** Of a tiddler that has a page. */
  body(title: string): RenderedBody | undefined;
  /** A page's `description` field, or else its opening words, as plain text. */
  summary(title: string): string;
  /** The listed pages that link to a page, by title. */
  backlinks(title: string): readonly Backlink[];
  /** The titles of the listed pages that a page links to, in the order of its text. */
  links(title: string): readonly string[];
  /** The listed pages, the last changed first. Undated ones come last. */
  newestFirst(): readonly WikiTiddler[];
  /** The pages that no list shows. */
  unlisted(): readonly WikiTiddler[];
  /** The attachments that listed pages show or link to. */
  attachments(): readonly WikiTiddler[];
  redirects(): readonly SiteRedirect[];
  /** A tiddler's source text as it may be published: without its comments, and in base64 if it is binary. */
  source(title: string): string | undefined;
  /** The address of a plugin's page with this path, base path included. */
  pageUrl(path: string): string;
  /** An address of the site as feeds need it: percent-encoded, and absolute if the site has a URL. */
  absoluteUrl(url: string): string;
  /** Does work once per build. Each caller still depends on what the work read. */
  shared<Value>(key: string, work: () => Value): Value;
}
