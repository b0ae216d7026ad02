import { basename, join, relative, sep } from 'node:path';
import type { Diagnostic } from '../../model/diagnostics.ts';
import { LIMITS } from '../../model/limits.ts';
import { compareText } from '../../model/order.ts';
import { isInside } from '../../model/paths.ts';
import { allows, GUEST } from '../../model/policy.ts';
import type { Recipe } from '../../model/recipe.ts';
import { markOf, slugOf } from '../../model/slug.ts';
import { decodeUrl } from '../../model/urls.ts';
import { BAG_FILE, toPolicy } from '../bag-file.ts';
import type { Boundary } from '../boundary.ts';
import { type Changes, isChanged, lstatOf, namesIn, readText, statOf } from '../disk.ts';
import { isLitter } from '../file-types.ts';
import { parseJson } from '../formats/json.ts';
import { parseRecipe, parseRevision } from '../formats/tiddlyweb-text.ts';
import { makeTiddler, type ProblemSink, reportTo } from '../raw-tiddler.ts';
import type { FileContent } from '../read-file.ts';
import type { BagContent, Source, SourceContent } from '../source.ts';
import { FolderSource } from './folder-source.ts';

export function isStoreBag(folder: string): boolean {
  return Boolean(lstatOf(join(folder, 'policy'))?.isFile() && lstatOf(join(folder, 'tiddlers'))?.isDirectory());
}

/** The folder of a TiddlyWeb text store, given it or the instance folder above it. */
export function findStore(folder: string): string | undefined {
  return [folder, join(folder, 'store')].find((store) => {
    const bags = join(store, 'bags');
    const isBag = (name: string) =>
      lstatOf(join(bags, name, 'policy'))?.isFile() ||
      lstatOf(join(bags, name, BAG_FILE)) ||
      (statOf(join(store, 'recipes')) && statOf(join(bags, name, 'tiddlers')));
    return lstatOf(bags)?.isDirectory() && namesIn(bags, 'isDirectory').some(isBag);
  });
}

/** One bag of a text store: a folder for each tiddler, with a numbered file for each revision. */
export class StoreBag implements Source {
  readonly #path: string;
  readonly #boundary: Boundary;
  #tiddlers: Map<string, FileContent> | undefined;

  constructor(path: string, boundary: Boundary) {
    this.#path = path;
    this.#boundary = boundary;
  }

  read(changed: Changes): SourceContent {
    const diagnostics: Diagnostic[] = [];
    const facts = this.#readFacts(diagnostics);
    const contents = this.#readTiddlers(changed, diagnostics);
    return {
      bags: [{ ...facts, layers: [contents.flatMap((content) => content.tiddlers)] }],
      diagnostics: [...diagnostics, ...contents.flatMap((content) => content.diagnostics)],
      watched: [this.#path],
    };
  }

  #readFacts(diagnostics: Diagnostic[]): Pick<BagContent, 'description' | 'policy'> {
    const textOf = (name: string) => {
      const path = join(this.#path, name);
      const report = reportTo(diagnostics, this.#boundary.nameOf(path));
      return {
        report,
        text: lstatOf(path)?.isFile() ? readText(path, LIMITS.noteBytes, report, this.#boundary.encoding) : undefined,
      };
    };
    const { text, report } = textOf('policy');
    if (text === undefined) {
      const hint = 'Restore the file. One that holds {} lets everyone read the bag.';
      report({ severity: 'error', code: 'bad-bag', message: "The bag's policy is missing.", hint });
    }
    const policy = toPolicy(text === undefined ? undefined : parseJson(text, report), report);
    return { description: textOf('description').text?.trim() ?? '', policy };
  }

  #readTiddlers(changed: Changes, diagnostics: Diagnostic[]): FileContent[] {
    const folder = join(this.#path, 'tiddlers');
    if (!this.#tiddlers || isChanged(changed, folder)) {
      const report = reportTo(diagnostics, this.#boundary.nameOf(folder));
      const count = diagnostics.length;
      const names = lstatOf(folder)?.isDirectory() ? namesIn(folder, 'isDirectory', report) : [];
      this.#tiddlers = new Map(names.map((name) => [name, this.#readTiddler(join(folder, name))]));
      if (diagnostics.length > count) this.#tiddlers = undefined;
      return [...(this.#tiddlers?.values() ?? [])];
    }
    const inside = [...(changed ?? [])].filter((path) => isInside(folder, path));
    for (const name of new Set(inside.map((path) => relative(folder, path).split(sep)[0] ?? ''))) {
      if (lstatOf(join(folder, name))?.isDirectory()) this.#tiddlers.set(name, this.#readTiddler(join(folder, name)));
      else this.#tiddlers.delete(name);
    }
    return [...this.#tiddlers].sort(([a], [b]) => compareText(a, b)).map(([, content]) => content);
  }

  #readTiddler(folder: string): FileContent {
    const diagnostics: Diagnostic[] = [];
    const place = this.#boundary.nameOf(folder);
    const revisions = namesIn(folder, 'isFile', reportTo(diagnostics, place))
      .filter((name) => /^\d+$/.test(name))
      .sort((a, b) => Number(a) - Number(b));
    const readRevision = (revision: string | undefined, report: ProblemSink) => {
      const source = revision && readText(join(folder, revision), LIMITS.fileBytes, report, this.#boundary.encoding);
      return source === undefined ? undefined : parseRevision(source, report);
    };
    const file = `${place}/${revisions.at(-1)}`;
    const report = reportTo(diagnostics, file);
    const newest = readRevision(revisions.at(-1), report);
    if (!newest) return { tiddlers: [], diagnostics };
    const first = (revisions.length > 1 && readRevision(revisions[0], () => {})) || newest;
    for (const [name, from] of [
      ['created', 'modified'],
      ['creator', 'modifier'],
    ] as const) {
      const value = first.fields.get(from);
      if (value) newest.fields.set(name, value);
    }
    return { tiddlers: [makeTiddler(newest, decodeUrl(basename(folder)), { file }, report)], diagnostics };
  }
}

/** The first recipe is built at the root, so that should be one which a guest may read. */
function rankOf({ name, policy }: Recipe): number {
  return (allows(policy.read, GUEST) ? 0 : 2) + (name === 'default' ? 0 : 1);
}

function placeRecipes(recipes: readonly Recipe[]): Recipe[] {
  const taken = new Set<string>();
  return recipes
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .map((recipe, index) => {
      const slug = index === 0 ? '' : slugOf(recipe.name);
      const path = taken.has(slug) ? `${slug}-${markOf(recipe.name)}` : slug;
      taken.add(path);
      return { ...recipe, path };
    });
}

/**
 * A TiddlyWeb text store, with its bags and recipes. Its users are never read. A bag with a bag file is a plain folder
 * of tiddler files, which is how an imported store keeps its shape.
 */
export class TextStore implements Source {
  readonly #path: string;
  readonly #boundary: Boundary;
  #bags = new Map<string, Source>();

  constructor(path: string, boundary: Boundary) {
    this.#path = path;
    this.#boundary = boundary;
  }

  async read(changed: Changes): Promise<SourceContent> {
    const [bagsFolder, recipesFolder] = [join(this.#path, 'bags'), join(this.#path, 'recipes')];
    const diagnostics: Diagnostic[] = [];
    const reportAt = (path: string) => reportTo(diagnostics, this.#boundary.nameOf(path));
    const bagNames = namesIn(bagsFolder, 'isDirectory', reportAt(bagsFolder)).filter(
      (name) => !name.startsWith('.') || isStoreBag(join(bagsFolder, name)),
    );
    const before = this.#bags;
    this.#bags = new Map();
    const contents: (SourceContent & { name: string })[] = [];
    for (const name of bagNames) {
      const folder = join(bagsFolder, name);
      const BagReader = lstatOf(join(folder, BAG_FILE)) ? FolderSource : StoreBag;
      const known = before.get(name);
      const bag = known instanceof BagReader ? known : new BagReader(folder, this.#boundary);
      this.#bags.set(name, bag);
      contents.push({ name: decodeUrl(name), ...(await bag.read(bag === known ? changed : undefined)) });
    }

    const recipeNames = namesIn(recipesFolder, 'isFile', reportAt(recipesFolder));
    const recipes = recipeNames
      .filter((name) => !name.startsWith('.') && !isLitter(name))
      .flatMap((name) => {
        const path = join(recipesFolder, name);
        const source = readText(path, LIMITS.noteBytes, reportAt(path), this.#boundary.encoding);
        if (source === undefined) return [];
        return { ...parseRecipe(decodeUrl(name), source, reportAt(path)), file: this.#boundary.nameOf(path) };
      });
    const addresses = recipes.flatMap(({ lines }) => lines.map(({ bag }) => bag)).filter((bag) => /^https?:/.test(bag));
    return {
      bags: contents.flatMap(({ name, bags }) => bags.map((bag) => ({ ...bag, name }))),
      recipes: placeRecipes(recipes),
      remotes: [...new Set(addresses)].map((source) => ({ name: source, source })),
      diagnostics: [...diagnostics, ...contents.flatMap((content) => content.diagnostics)],
      watched: [bagsFolder, recipesFolder],
    };
  }
}
