import { isDeepStrictEqual } from 'node:util';
import type { Project, Settings } from '../config/settings.ts';
import { digestOf } from '../model/digest.ts';
import { rawHtml } from '../model/nodes.ts';
import type { Recipe } from '../model/recipe.ts';
import type { Registry } from '../plugins/registry.ts';
import type { RenderedBody, Site, SiteInfo } from '../plugins/site.ts';
import type { Body } from '../render/renderer.ts';
import type { RecordedWiki } from '../wiki/recorded-wiki.ts';
import { LinkGraph } from './link-graph.ts';
import { type SiteRedirect, withoutTwins } from './twin-pages.ts';
import type { UrlTable } from './url-table.ts';

/** A file of the site. `make` runs only when the file is new or one of the reads that it made last time changed. */
export interface PlannedFile {
  /** Relative to the recipe's folder. */
  readonly file: string;
  /** The title, when it is a tiddler's page. */
  readonly page?: string;
  /**
   * Everything that `make` takes from its closure and that the file's name does not settle, such as the tag of a tag
   * page. The file is made again when this or `page` changes.
   */
  readonly subject?: string;
  make(): string | Uint8Array | Promise<string | Uint8Array>;
}

/** A body with the digest of all that a page shows of it. */
export interface SiteBody extends Body {
  readonly digest: string;
}

export interface SiteContent {
  readonly urls: UrlTable;
  readonly info: SiteInfo;
  /** By title, for every tiddler that has a page. */
  readonly bodies: ReadonlyMap<string, SiteBody>;
  /** The addresses of the syntaxes' stylesheets that are not empty. */
  readonly stylesheets: ReadonlyMap<string, string>;
}

export function toSiteBody(body: Body): SiteBody {
  return Object.assign(body, { digest: digestOf(body.html) });
}

/** The site of one recipe, once its bodies are rendered. It outlives rebuilds, so kinds of read are defined once. */
export class RecipeSite implements Site {
  readonly wiki: RecordedWiki;
  readonly recipe: Recipe;
  readonly settings: Settings;
  readonly registry: Registry;
  readonly locateError: Project['locateError'];
  readonly info: Site['info'];
  readonly body: Site['body'];
  readonly summary: Site['summary'];
  readonly backlinks: Site['backlinks'];
  readonly links: Site['links'];
  readonly #graph = new LinkGraph();
  #updated: SiteContent | undefined;

  constructor(
    wiki: RecordedWiki,
    recipe: Recipe,
    { settings, registry, locateError }: Pick<Project, 'settings' | 'registry' | 'locateError'>,
  ) {
    this.wiki = wiki;
    this.recipe = recipe;
    this.settings = settings;
    this.registry = registry;
    this.locateError = locateError;
    const { reads } = wiki;
    this.info = reads.define('site', () => this.content.info);
    this.body = reads.define(
      'body',
      (title) => this.#bodyOf(title),
      (body, title) => (body ? this.content.bodies.get(title)?.digest + body.stylesheets.join() : ''),
    );
    this.summary = reads.defineText('summary', (title) => this.#summaryOf(title));
    const noteBacklinks = reads.defineNote('backlinks', (title) => this.#graph.backlinksDigest(title));
    this.backlinks = (title) => {
      noteBacklinks(title);
      return this.#graph.backlinks(title);
    };
    this.links = reads.define(
      'links',
      (title) => this.#linksOf(title),
      (titles) => JSON.stringify(titles),
    );
  }

  /** `rendered` names the bodies that differ from those of the last update. */
  update(content: SiteContent, rendered: readonly string[]): void {
    const { collection, reads } = this.wiki;
    const last = this.#updated;
    this.#updated = content;
    const isEdit = last?.urls === content.urls && isDeepStrictEqual(last.stylesheets, content.stylesheets);
    const changed =
      isEdit && collection.edited ? [...rendered, ...collection.edited.map(({ title }) => title)] : undefined;
    const touched = (changed ?? [...this.#graph.sources(), ...content.bodies.keys()]).map((title) =>
      this.#graph.set(title, collection.get(title)?.role === 'page' ? content.bodies.get(title) : undefined),
    );
    if (!changed) return;
    reads.limitChanges(['body', 'summary', 'links'], changed);
    reads.limitChanges(
      ['backlinks'],
      touched.flat().map(({ title }) => title),
    );
  }

  /** The listed pages with more backlinks than this, each with their number. Unrecorded, for planning. */
  linkedMoreThan(count: number): [string, number][] {
    return this.#graph.linkedMoreThan(count).filter(([title]) => this.wiki.collection.get(title)?.role === 'page');
  }

  /** Unrecorded, for planning. `make` may use what does not depend on content (`base`, `place`), else `wiki.urlOf`. */
  get urls(): UrlTable {
    return this.content.urls;
  }

  /** The old addresses of pages. Unrecorded, for planning. */
  redirects(): readonly SiteRedirect[] {
    return this.wiki.collection.keep('redirects', () => withoutTwins(this.urls, this.wiki.collection));
  }

  /** An address of the site as feeds and sitemaps need it: percent-encoded, and absolute if the site has a URL. */
  absoluteUrl(url: string): string {
    const encoded = url.replace(/[^!-~]+/g, (letters) => encodeURI(letters.toWellFormed()));
    return /^\/(?!\/)/.test(url) ? (this.settings.origin ?? '') + encoded : encoded;
  }

  /** Unrecorded. */
  get content(): SiteContent {
    if (!this.#updated) throw new Error('The site was read before its bodies were rendered.');
    return this.#updated;
  }

  #bodyOf(title: string): RenderedBody | undefined {
    const body = this.content.bodies.get(title);
    if (!body) return undefined;
    const stylesheets = body.stylesheets.flatMap((name) => this.content.stylesheets.get(name) ?? []);
    return { html: rawHtml(body.html), headings: body.headings, stylesheets, image: body.image };
  }

  #summaryOf(title: string): string {
    const body = this.content.bodies.get(title);
    return body ? this.wiki.collection.get(title)?.fields.description || body.summary : '';
  }

  #linksOf(title: string): string[] {
    const titles: string[] = [];
    for (const link of this.content.bodies.get(title)?.links ?? []) {
      const target = this.wiki.collection.get(link.title);
      if (target?.role === 'page' && target.title !== title) titles.push(target.title);
    }
    return titles;
  }
}
