import type { Content, Html } from '../model/nodes.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { NavItem, PagePlace } from './navigation.ts';
import type { Backlink, RenderedBody, Site, SiteInfo } from './site.ts';
import type { Wiki } from './wiki.ts';

/** The addresses of the pages and files that every site has, base path included. */
export interface SiteUrls {
  readonly home: string;
  readonly index: string;
  readonly tags: string;
  readonly graph: string;
  /** The same as `index` when no page has a date. */
  readonly recent: string;
  /** Empty when the site has no feeds. */
  readonly feed: string;
  /** The single-file TiddlyWiki to take away. Unset when the site offers none. */
  readonly download?: string;
  /** The folder of the Pagefind index. Unset when the site has no search. */
  readonly search?: string;
  /** A JSON file whose `pages` pairs the title of each listed page with its address from `home`. */
  readonly titles: string;
}

interface BaseView {
  /** A tiddler's real title, by which the wiki knows it. On other pages, the same as `heading`. */
  readonly title: string;
  /** The page's heading, as plain text. */
  readonly heading: string;
  /** Its address, base path included. */
  readonly url: string;
  readonly site: Site;
  readonly wiki: Wiki;
  readonly urls: SiteUrls;
  /** Set on a tiddler's own page. */
  readonly tiddler?: WikiTiddler;
  /** All that belongs in `<head>`: title, description, canonical link, Open Graph, feeds, styles and scripts. */
  head(): Html;
  /** The navigation tree as this page shows it, the way to the page, and its neighbours. */
  place(): PagePlace;
  /** A flat list: the config's `nav`, or else the pages tagged `TableOfContents`. */
  nav(): SiteInfo['nav'];
  /** Renders a slot for this page. One that no theme defines is empty. */
  slot(name: SlotName): Content;
  /** Has this page load a plugin's bundle. */
  use(bundle: string): void;
  /** One of the theme's words as the site translates it, with each `{blank}` filled in. */
  word(key: string, blanks?: Readonly<Record<string, string | number>>): string;
  /** Does work that is the same on every page once per build. Each page still depends on what the work read. */
  shared<Value>(key: string, work: () => Value): Value;
}

export interface TiddlerView extends BaseView {
  readonly kind: 'tiddler';
  readonly tiddler: WikiTiddler;
  readonly body: RenderedBody;
  /** The rendered text inside its `data-tiddler-body` element. */
  readonly content: Html;
  /** Where to edit its file, when the config has an `editUrl`. */
  readonly editUrl?: string;
  /** The first of its backlinks, with index pages last. When there are more, `url` leads to all of them. */
  backlinks(): { readonly first: readonly Backlink[]; readonly count: number; readonly url?: string };
}

export interface TagCount {
  readonly tag: string;
  readonly url: string;
  /** How many listed pages have the tag. */
  readonly count: number;
  /** The tag that it is nested in, as `plants/ferns` is in `plants`. */
  readonly parent?: string;
}

export interface HomeView extends BaseView {
  readonly kind: 'home';
  /** The tiddlers that the site opens with, each with its text. No two of them share an id. */
  readonly featured: readonly { readonly tiddler: WikiTiddler; readonly content: Html }[];
  /** The last few pages to change, or the first few by title when none has a date. */
  latest(): readonly WikiTiddler[];
  /** The most used tags. */
  topTags(): readonly TagCount[];
}

export interface Pagination {
  /** Counted from 1. */
  readonly current: number;
  readonly last: number;
  urlOf(page: number): string;
}

/** One page of a list of tiddlers: those with a tag, all of them, the last to change, those that link to one, or those in a section of the navigation. */
export interface ListView extends BaseView {
  readonly kind: 'tag' | 'index' | 'recent' | 'backlinks' | 'section';
  /** The tag, or the title that is linked to. */
  readonly subject?: string;
  readonly tiddlers: readonly WikiTiddler[];
  /** The lists inside this one: a section's entries that are no tiddlers, or the tags nested in a tag. */
  readonly sections?: readonly Pick<NavItem, 'label' | 'url'>[];
  /** A line of plain text for one of them: its summary, or in a list of backlinks the words around the link. */
  excerptOf(title: string): string;
  readonly pagination: Pagination;
}

export interface TagsView extends BaseView {
  readonly kind: 'tags';
  readonly tags: readonly TagCount[];
  readonly pagination: Pagination;
}

export interface NotFoundView extends BaseView {
  readonly kind: 'notFound';
}

/** A page that a plugin adds. */
export interface PluginPageView extends BaseView {
  readonly kind: 'plugin';
  content(): Content;
}

/** What a template is given: one page, and the site around it. */
export type View = TiddlerView | HomeView | ListView | TagsView | NotFoundView | PluginPageView;

/** `inherited` renders what the theme underneath has in this place. */
export type Template<Of extends View = View> = (view: Of, inherited: () => Content) => Content;

/** What each kind of page shows. */
export interface Pages {
  readonly home?: Template<HomeView>;
  readonly list?: Template<ListView>;
  readonly tags?: Template<TagsView>;
  readonly notFound?: Template<NotFoundView>;
  readonly plugin?: Template<PluginPageView>;
}

/** The places of the default theme. A theme's own templates may use any other name. */
export type SlotName =
  | 'head'
  | 'headLinks'
  | 'headEnd'
  | 'header'
  | 'logo'
  | 'nav'
  | 'breadcrumbs'
  | 'meta'
  | 'beforeBody'
  | 'afterBody'
  | 'backlinks'
  | 'toc'
  | 'graph'
  | 'footer'
  | (string & Record<never, never>);

/** How a site looks. Whatever a theme leaves out comes from the one that it extends, and last from the default. */
export interface Theme {
  readonly extends?: Theme;
  /** Wraps what a layout or page gives in the whole HTML document. */
  readonly document?: (view: View, main: Content) => Content;
  /** What a tiddler's page shows. Its `layout` field picks one by name; without it, `default` is used. */
  readonly layouts?: Readonly<Record<string, Template<TiddlerView>>>;
  readonly pages?: Pages;
  readonly slots?: Readonly<Partial<Record<SlotName, Template>>>;
  /** CSS files, from the theme's folder. They follow the inherited ones. */
  readonly styles?: readonly string[];
  /** CSS that follows `styles`. */
  readonly css?: string;
  /** Browser modules, from the theme's folder. */
  readonly scripts?: readonly string[];
  /** `false` leaves out the styles and scripts of the themes underneath. */
  readonly inheritAssets?: boolean;
  /** The theme's own words, by key. The config's `strings` win over them. */
  readonly words?: Readonly<Record<string, string>>;
  /** Its words in other languages, by language tag. The site's language picks one. */
  readonly translations?: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

/** Gives a theme its types. */
export function defineTheme(theme: Theme): Theme {
  return theme;
}
