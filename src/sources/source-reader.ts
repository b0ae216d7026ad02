import { dirname } from 'node:path';
import type { Project } from '../config/settings.ts';
import type { Bag, BagSource } from '../model/bag.ts';
import type { Diagnostic } from '../model/diagnostics.ts';
import type { Recipe } from '../model/recipe.ts';
import { slugOf } from '../model/slug.ts';
import { BagBuilder } from './bag-builder.ts';
import { type Changes, isChanged } from './disk.ts';
import { chooseSource } from './kinds/choose-source.ts';
import type { Source, SourceContent } from './source.ts';

export interface Sources {
  readonly bags: Bag[];
  /** Those that the sources define, as a TiddlyWeb store does. */
  readonly recipes: Recipe[];
  readonly diagnostics: Diagnostic[];
  /** The absolute files and folders that were read from, or looked for. None lies inside another. */
  readonly watched: string[];
}

interface SourceResult {
  readonly config: BagSource;
  readonly content: SourceContent;
}

/** Reads a site's bags. It outlives rebuilds, and a tiddler that has not changed stays the very same object. */
export class SourceReader {
  readonly #project: Pick<Project, 'settings' | 'registry'>;
  #opened = new Map<string, { kind: string; source: Source }>();
  #builders = new Map<string, BagBuilder>();

  constructor(project: Pick<Project, 'settings' | 'registry'>) {
    this.#project = project;
  }

  /** `changed` holds the absolute paths of the files and folders to read again. Without it, all are. */
  async read(changed?: ReadonlySet<string>): Promise<Sources> {
    const before = this.#opened;
    this.#opened = new Map();
    const readAll = (configs: readonly BagSource[]) =>
      Promise.all(configs.map((config) => this.#readSource(config, changed, before.get(config.name))));
    const own = await readAll(this.#project.settings.bags);
    const remotes = new Map(own.flatMap(({ content }) => content.remotes ?? []).map((bag) => [bag.name, bag]));
    const results = [...own, ...(await readAll([...remotes.values()].filter(({ name }) => !this.#opened.has(name))))];

    const diagnostics = results.flatMap(({ content }) => content.diagnostics);
    const watched = new Set(results.flatMap(({ content }) => content.watched));
    return {
      bags: this.#buildBags(results, diagnostics),
      recipes: mergeRecipes(results, diagnostics),
      diagnostics,
      watched: [...watched].filter((path) => dirname(path) === path || !isChanged(watched, dirname(path))),
    };
  }

  async #readSource(
    config: BagSource,
    changed: Changes,
    opened?: { kind: string; source: Source },
  ): Promise<SourceResult> {
    const { kind, open } = chooseSource(config, this.#project);
    const isKept = opened?.kind === kind;
    const source = isKept ? opened.source : open();
    this.#opened.set(config.name, { kind, source });
    return { config, content: await source.read(isKept ? changed : undefined) };
  }

  #buildBags(results: readonly SourceResult[], diagnostics: Diagnostic[]): Bag[] {
    const hooks = this.#project.registry.collect((plugin) => plugin.hooks?.afterRead);
    const before = this.#builders;
    this.#builders = new Map();
    return results.flatMap(({ config, content }) =>
      content.bags.flatMap((bag) => {
        const name = bag.name ?? config.name;
        if (this.#builders.has(name)) {
          diagnostics.push(nameClash('bag', name));
          return [];
        }
        const builder = before.get(name) ?? new BagBuilder(name, hooks);
        this.#builders.set(name, builder);
        return builder.build(bag, config, diagnostics);
      }),
    );
  }
}

function nameClash(what: 'bag' | 'recipe', name: string): Diagnostic {
  return {
    severity: 'error',
    code: 'duplicate-name',
    message: `Two sources have a ${what} named "${name}".`,
    hint: 'A TiddlyWeb store brings its own names. Rename the other bag, or list the bags of the store one by one.',
  };
}

/** Only one recipe can be at the root, so that of a second store moves under its name. */
function mergeRecipes(results: readonly SourceResult[], diagnostics: Diagnostic[]): Recipe[] {
  const recipes = new Map<string, Recipe>();
  for (const recipe of results.flatMap(({ content }) => content.recipes ?? [])) {
    if (recipes.has(recipe.name)) diagnostics.push(nameClash('recipe', recipe.name));
    else recipes.set(recipe.name, recipes.size > 0 && !recipe.path ? { ...recipe, path: slugOf(recipe.name) } : recipe);
  }
  return [...recipes.values()];
}
