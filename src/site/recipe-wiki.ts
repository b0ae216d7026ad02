import { type Settings, sendsSource } from '../config/settings.ts';
import type { Recipe } from '../model/recipe.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { PageContext } from '../plugin-api/macro.ts';
import type { Registry } from '../plugin-api/registry.ts';
import type { Renderer } from '../render/renderer.ts';
import type { RenderHost } from '../render/session.ts';
import { applyFilter } from '../select/filter.ts';
import { createRenderer } from '../syntaxes/index.ts';
import { Collection } from '../wiki/collection.ts';
import { RecordedWiki } from '../wiki/recorded-wiki.ts';
import { type UrlOptions, UrlTable } from './url-table.ts';

/** Plain data, so that another thread can make the same wiki. */
export interface RecipeWikiOptions {
  readonly root: string;
  readonly settings: RenderHost['settings'];
  readonly page: Pick<PageContext, 'recipe' | 'audience'>;
  readonly urls: UrlOptions;
}

/** `allPaths` are the folders of all the site's recipes. */
export function wikiOptionsOf(settings: Settings, recipe: Recipe, allPaths: readonly string[]): RecipeWikiOptions {
  const { root, base, urlStyle, tw5Redirects, api, editUrl, spaceUrl, sanitize, properties, skipTemplates, bags } =
    settings;
  const prefix = recipe.path && `${recipe.path}/`;
  const inside = allPaths.filter((path) => path !== '' && path.startsWith(prefix));
  return {
    root,
    settings: {
      editUrl,
      spaceUrl,
      sanitize,
      properties,
      skipTemplates,
      root,
      bags,
      sendsSource: sendsSource(settings),
    },
    page: { recipe: recipe.name, audience: recipe.as },
    urls: {
      base: base + prefix,
      otherFolders: inside.map((path) => path.slice(prefix.length)),
      urlStyle,
      tw5Redirects,
      api,
    },
  };
}

/** A recipe's wiki with its addresses and its renderer: all that rendering a body needs. */
export class RecipeWiki {
  readonly options: RecipeWikiOptions;
  readonly wiki: RecordedWiki;
  readonly renderer: Renderer;

  constructor(options: RecipeWikiOptions, registry: Registry) {
    this.options = options;
    this.wiki = new RecordedWiki({
      root: options.root,
      applyFilter: (filter, tiddlers) => applyFilter(filter, tiddlers, registry),
    });
    this.renderer = createRenderer({ wiki: this.wiki, registry, settings: options.settings }, options.page);
  }

  update(tiddlers: readonly WikiTiddler[], now?: Date): UrlTable {
    const collection = new Collection(tiddlers, this.wiki.collection);
    const urls = collection.keep('urls', () => new UrlTable(collection, this.options.urls));
    this.wiki.update(collection, urls, now);
    return urls;
  }
}
