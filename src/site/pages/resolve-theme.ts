import { DiagnosticError } from '../../model/diagnostics.ts';
import { fallbacksOf } from '../../model/language.ts';
import type { Content } from '../../model/nodes.ts';
import { abandonIfPromise } from '../../model/promises.ts';
import { didYouMean } from '../../model/suggest.ts';
import type { Bundle } from '../../plugin-api/output.ts';
import type { Template, Theme, TiddlerView, View } from '../../plugin-api/theme.ts';

type Render<Of extends View = View> = (view: Of) => Content;

/** A theme with all that it inherits. */
export interface ResolvedTheme {
  readonly document: NonNullable<Theme['document']>;
  readonly layouts: ReadonlyMap<string, Render<TiddlerView>>;
  readonly pages: ReadonlyMap<string, Render>;
  readonly slots: ReadonlyMap<string, Render>;
  wordsIn(language: string): ReadonlyMap<string, string>;
}

/** What a page links to of a bundle, by name in the folder of assets. */
export interface BundleFiles {
  readonly stylesheets: readonly string[];
  readonly scripts: readonly string[];
}

export interface BuiltBundle extends BundleFiles {
  /** All its files, those that the others load included. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** Those that a plugin publishes beside them, as they are. */
  readonly extras?: Bundle['files'];
}

/** A theme, ready to make pages with. */
export interface BundledTheme extends ResolvedTheme {
  /** The bundle that every page loads. */
  readonly main: BuiltBundle;
  /** Those of the plugins, by name. */
  readonly bundles: ReadonlyMap<string, BuiltBundle>;
}

/** A theme and those that it extends, the deepest first. */
export function lineageOf(theme: Theme | undefined): Theme[] {
  const themes = new Set<Theme>();
  for (let next = theme; next && !themes.has(next); next = next.extends) themes.add(next);
  return [...themes].reverse();
}

/** Lays themes over one another, the last on top, and the site's translations over their words. */
export function resolveTheme(themes: readonly Theme[], strings: Readonly<Record<string, string>> = {}): ResolvedTheme {
  const words = new Map(themes.flatMap((theme) => Object.entries(theme.words ?? {})));
  const unknown = Object.keys(strings).filter((key) => !words.has(key));
  if (unknown.length > 0) {
    throw new DiagnosticError(
      ...unknown.map((key) => ({
        code: 'unknown-word',
        message: `The config's "strings" translate "${key}", but the theme has no such word.`,
        hint: didYouMean(key, words.keys()) ?? `Its words are ${[...words.keys()].join(', ')}.`,
      })),
    );
  }
  const byLanguage = new Map<string, ReadonlyMap<string, string>>();
  const document = themes.findLast((theme) => theme.document)?.document;
  return {
    document: (view, main) => (document ? settled('document', document(view, main)) : main),
    layouts: stack(themes.map((theme) => theme.layouts)),
    // Each of these is given only the views of its own name.
    pages: stack(themes.map((theme) => theme.pages as Readonly<Record<string, Template>> | undefined)),
    slots: stack(themes.map((theme) => theme.slots)),
    wordsIn(language) {
      const known =
        byLanguage.get(language) ??
        new Map([...themes.flatMap((theme) => wordsOf(theme, language)), ...Object.entries(strings)]);
      byLanguage.set(language, known);
      return known;
    },
  };
}

function wordsOf({ words, translations = {} }: Theme, language: string): [string, string][] {
  const byTag = new Map(Object.entries(translations).map(([tag, own]) => [tag.toLowerCase(), own]));
  const translated = fallbacksOf(language)
    .map((tag) => byTag.get(tag))
    .find(Boolean);
  return Object.entries({ ...words, ...translated });
}

/** Types are not checked when a theme loads, so a template may turn out to be `async`. */
function settled(name: string, content: Content): Content {
  if (!abandonIfPromise(content)) return content;
  throw new DiagnosticError({
    message: `The theme's template "${name}" gives a promise, but templates cannot wait.`,
    hint: 'Remove its `async`, and `await` the data at the top of the file.',
  });
}

/** Gives each template the one of its name underneath. A layout with a new name has the `default` one there. */
function stack<Of extends View>(
  layers: readonly (Readonly<Record<string, Template<Of> | undefined>> | undefined)[],
): Map<string, Render<Of>> {
  const table = new Map<string, Render<Of>>();
  for (const [name, template] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (!template) continue;
    const below = table.get(name);
    table.set(name, (view) =>
      settled(
        name,
        template(view, () => (below ?? (name === 'default' ? undefined : table.get('default')))?.(view)),
      ),
    );
  }
  return table;
}
