import type { Result } from '../incremental/reads.ts';
import { DiagnosticError, locate, pluginFailure } from '../model/diagnostics.ts';
import { digestOf } from '../model/digest.ts';
import { lazy } from '../model/lazy.ts';
import type { Awaitable, PluginFile, PluginPage, SiteContext } from '../plugin-api/output.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import type { PageMaker } from './pages/page-maker.ts';
import type { PlannedFile, RecipeSite } from './recipe-site.ts';

/** Runs one of a plugin's listing functions, with its reads recorded. `version` changes when their answers do. */
export async function runList<Item extends { readonly path: string }>(
  site: RecipeSite,
  culprit: string,
  list: (context: SiteContext) => Awaitable<readonly Item[]>,
): Promise<Result<{ items: readonly Item[]; version: () => string }>> {
  const { wiki, recipe } = site;
  try {
    const context = { site, wiki, recipe: recipe.name, audience: recipe.as };
    const { value: items, reads } = await wiki.reads.trackAsync(() => list(context));
    if (!Array.isArray(items) || items.some((item) => typeof item?.path !== 'string')) {
      throw new TypeError('it must return a list of objects that each have a path');
    }
    const version = lazy(() => digestOf(reads.map((read, at) => `${read} ${answers[at]}`).join('\n')));
    const result = wiki.reads.record({ value: { items, version }, reads });
    const answers = reads.map(({ answer }) => answer);
    return result;
  } catch (error) {
    throw pluginFailure(culprit, error, site.locateError?.(error));
  }
}

/** The files that plugins add to one recipe's site. A list is made again only when what it read has changed. */
export class PluginFiles {
  readonly #site: RecipeSite;
  readonly #lists = new Map<unknown, { result: Result<unknown>; files: PlannedFile[] }>();
  readonly #maker: PageMaker;

  constructor(site: RecipeSite, maker: PageMaker) {
    this.#site = site;
    this.#maker = maker;
  }

  /** A site's own plugins may take the place of a built-in feature's file, but not of a page or of one another's. */
  async addTo(pages: readonly PlannedFile[]): Promise<PlannedFile[]> {
    const { plugins, features } = this.#site.registry;
    const own = await this.#filesOf(plugins);
    if (own.length > 0) this.#refuseClashes(pages, own);
    return pages.concat(own, this.#routes(), await this.#filesOf(features));
  }

  async #filesOf(plugins: readonly Plugin[]): Promise<PlannedFile[]> {
    const lists: PlannedFile[][] = [];
    const ofFile = (file: PluginFile) => ({ file: file.path.replace(/^\/+/, ''), make: () => file.content() });
    const ofPage = (page: PluginPage) => {
      const path = page.path.replace(/^\/+|\/+$/g, '');
      const url = this.#site.pageUrl(page.path);
      return { file: this.#site.urls.place(path).file, make: () => this.#maker.pluginPage(page, url) };
    };
    for (const { name, files, pages } of plugins) {
      if (files) lists.push(await this.#list(`The "files" of the plugin "${name}"`, files, ofFile));
      if (pages) lists.push(await this.#list(`The "pages" of the plugin "${name}"`, pages, ofPage));
    }
    return ([] as PlannedFile[]).concat(...lists);
  }

  async #list<Item extends PluginFile | PluginPage>(
    culprit: string,
    list: (context: SiteContext) => Awaitable<readonly Item[]>,
    plan: (item: Item) => Pick<PlannedFile, 'file' | 'make'>,
  ): Promise<PlannedFile[]> {
    const known = this.#lists.get(list);
    if (known && !this.#site.wiki.reads.staleRead(known.result)) return known.files;
    const result = await runList(this.#site, culprit, list);
    const files = result.value.items.map((item) => {
      const heading = 'title' in item ? `${item.title} ${item.description}` : '';
      return { ...plan(item), culprit, subject: `${culprit} ${heading} ${item.key ?? result.value.version()}` };
    });
    this.#lists.set(list, { result, files });
    return files;
  }

  #routes(): PlannedFile[] {
    const { registry, wiki, recipe } = this.#site;
    return registry.plugins.flatMap(({ name, routes = {} }) =>
      Object.entries(routes).map(([path, route]) => ({
        file: `api/plugins/${name}/${path.replace(/^\/+/, '').replace(/(?<=^|\/)$/, 'index.html')}`,
        culprit: `The route "${path}" of the plugin "${name}"`,
        make: () => route({ wiki, recipe: recipe.name, audience: recipe.as }),
      })),
    );
  }

  #refuseClashes(pages: readonly PlannedFile[], own: readonly PlannedFile[]): void {
    // Some disks and hosts ignore case.
    const taken = new Map(pages.map((page) => [page.file.toLowerCase(), page]));
    for (const planned of own) {
      const name = planned.file.toLowerCase();
      const rival = taken.get(name) ?? taken.get(`${name}/index.html`);
      taken.set(name, planned);
      if (!rival) continue;
      const owner = rival.page ? `the page of "${rival.page}"` : rival.culprit?.replace('The', 'in the');
      throw new DiagnosticError({
        code: 'address-taken',
        message: `${planned.culprit} list "${planned.file}", which is already ${owner ?? 'a page of the site'}.`,
        hint: rival.page ? 'Choose another path, or give the tiddler a `slug`.' : 'Choose another path.',
        ...locate(this.#site.wiki.collection.get(rival.page ?? '')?.origin),
      });
    }
  }
}
