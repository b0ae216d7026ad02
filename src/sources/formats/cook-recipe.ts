/** A line of a recipe for cook, the tool that puts a Classic wiki together from files. */
export interface Ingredient {
  readonly kind: 'recipe' | 'tiddler' | 'shadow';
  /** A path from the recipe's folder, or an address. */
  readonly path: string;
  readonly line: number;
  /** From `title="…"`, `tags="…"` and `tags+="…"` after the path. */
  readonly title?: string;
  readonly tags?: string;
  readonly moreTags?: string;
  /** Scripts that are named after the path, to be added to its text. */
  readonly scripts: readonly string[];
}

/** A path may hold spaces up to its extension. */
const INGREDIENT = /^\s*(recipe|tiddler|shadow)\s*:\s*(.*?\.\w+(?:#\S*)?(?=\s|$)|\S+)(.*)$/;

/** The lines that bring tiddlers. All others, such as `js:` and `template:`, make up the page around the store. */
export function parseCookRecipe(source: string): Ingredient[] {
  return source.split(/\r\n?|\n/).flatMap((text, index) => {
    const [, kind, path, rest = ''] = INGREDIENT.exec(text) ?? [];
    if (!path) return [];
    const attribute = (name: string) => new RegExp(`\\b${name}="([^"]+)"`).exec(rest)?.[1]?.trim();
    return {
      kind: kind as Ingredient['kind'],
      path,
      line: index + 1,
      title: attribute('title'),
      tags: attribute('tags'),
      moreTags: attribute('tags\\+'),
      scripts: rest.replace(/"[^"]*"/g, '').match(/\S+\.js(?!\S)/g) ?? [],
    };
  });
}

/** A script as cook puts it in a wiki: without the comments that start with `//#`. */
export function withoutCookComments(script: string): string {
  return script.replace(/^[ \t]*\/\/#.*\n?/gm, '');
}
