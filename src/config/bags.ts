import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { hasScheme, isFile, isFolder, namesIn } from '../loader/layout.ts';
import type { BagSource } from '../model/bag.ts';
import { formatPath, type ValueProblem } from './checks.ts';
import type { BagConfig, SiteConfig } from './site-config.ts';

/** The bag of a SOURCE, and of the files that lie directly in `content/`. */
export const MAIN_BAG = 'main';

/** A path becomes absolute, and an address stays as it is. */
export function resolveSource(folder: string, source: string): string {
  const path = resolve(folder, source);
  return hasScheme(source) && !existsSync(path) ? source : path;
}

export const bagConfigOf = (bag: string | BagConfig): BagConfig => (typeof bag === 'string' ? { source: bag } : bag);

export function configuredBags(root: string, bags: NonNullable<SiteConfig['bags']>): BagSource[] {
  return Object.entries(bags).map(([name, bag]) => ({
    ...bagConfigOf(bag),
    name,
    source: resolveSource(root, bagConfigOf(bag).source),
  }));
}

export function bagProblems({ bags }: SiteConfig): ValueProblem[] {
  if (!bags) return [];
  const names = Object.keys(bags);
  if (names.length === 0) {
    return [{ path: ['bags'], message: '"bags" is empty.', hint: 'Remove it to use the folders in content/.' }];
  }
  return names
    .filter((name) => /^[.\s]*$|[/\\\p{Cc}]/u.test(name))
    .map((name) => ({
      path: ['bags', name],
      message: `${formatPath(['bags', name])} cannot be the name of a bag.`,
      hint: 'Choose a name that a folder could have.',
    }));
}

/** The names of a site's bags. Unset when a source may be a TiddlyWeb store, which brings names of its own. */
export function knownBagNames(bags: readonly BagSource[]): string[] | undefined {
  const mayBeStore = ({ source }: BagSource): boolean => ['bags', 'store'].some((name) => isFolder(join(source, name)));
  return bags.some(mayBeStore) ? undefined : bags.map(({ name }) => name);
}

/** Whether a folder's parts make sense only together: it is a TW5 wiki folder or a TiddlyWeb store. */
function isWholeWiki(folder: string): boolean {
  return isFile(join(folder, 'tiddlywiki.info')) || ['bags', 'recipes'].every((name) => isFolder(join(folder, name)));
}

/** Each folder in `content/` is a bag, and the files beside them are one more: a bag leaves out the bags inside it. */
export function defaultBags(content: string): BagSource[] {
  const names = namesIn(content).filter((name) => name !== 'node_modules');
  const folders = names.filter((name) => !name.startsWith('.') && isFolder(join(content, name)));
  if (folders.length === 0 || isWholeWiki(content)) return [{ name: MAIN_BAG, source: content }];
  const bags = folders.map((name) => ({ name: name.normalize('NFC'), source: join(content, name) }));
  const hasLooseFiles = names.some((name) => !/^\.[^.]*$/.test(name) && isFile(join(content, name)));
  if (!hasLooseFiles) return bags;
  let name = MAIN_BAG;
  while (folders.includes(name)) name += '-files';
  return [{ name, source: content }, ...bags];
}
