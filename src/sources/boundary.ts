import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { Settings } from '../config/settings.ts';
import type { BagSource } from '../model/bag.ts';
import { isInside } from '../wiki/site-files.ts';
import { lstatOf, realPathOf } from './disk.ts';
import { isForeignFolder } from './file-types.ts';

export const OUTPUT_MARKER = '.tidpress-site';
const CONFIG_FILE = /[\\/]site\.config\.[cm]?[jt]s$/;

export type SourceSettings = Pick<Settings, 'root' | 'out' | 'cacheDir' | 'publicDir' | 'bags' | 'safe'>;

/** The real path of something that may not exist yet. */
export function resolveLinks(path: string): string {
  return realPathOf(path) ?? (dirname(path) === path ? path : join(resolveLinks(dirname(path)), basename(path)));
}

/** Says what one bag may read. */
export class Boundary {
  readonly #settings: SourceSettings;
  readonly #bag: BagSource;
  readonly #ownFolders: ReadonlySet<string>;
  readonly #otherSources: readonly string[];
  /** Whether anyone who can write to the bag is trusted, and so may point it at files elsewhere. */
  readonly isTrusted: boolean;
  /** Where, outside its own folder, the bag may name files. */
  readonly furtherRoots: readonly string[];
  /** The encoding that the bag names for its files that are not Unicode. */
  readonly encoding: string | undefined;

  constructor(settings: SourceSettings, bag: BagSource) {
    const { root, out, cacheDir, publicDir, bags, safe } = settings;
    this.#settings = settings;
    this.#bag = bag;
    this.encoding = bag.encoding;
    const own = [out, cacheDir, publicDir].filter((folder) => folder !== undefined);
    this.#ownFolders = new Set([...own, ...own.map(resolveLinks)]);
    const others = bags.filter(({ source }) => source !== bag.source && isAbsolute(source));
    this.#otherSources = [...new Set(others.flatMap(({ source }) => [source, resolveLinks(source)]))];
    this.isTrusted = !safe && !bag.policy?.accept?.length;
    this.furtherRoots = this.isTrusted ? [root] : [];
  }

  /** The same boundary with the encoding that a bag file names. The config's wins. */
  withEncoding(encoding: string | undefined): Boundary {
    return new Boundary(this.#settings, { ...this.#bag, encoding: this.encoding ?? encoding });
  }

  /** A file's name in origins and diagnostics. */
  nameOf(path: string): string {
    return relative(this.#settings.root, path).replaceAll(sep, '/') || '.';
  }

  /** Whether a folder inside a source is no part of it. A bag inside another bag keeps its tiddlers to itself. */
  skipsFolder(path: string): boolean {
    return this.#holdsNoSources(path) || this.#otherSources.includes(resolveLinks(path));
  }

  #holdsNoSources(folder: string): boolean {
    return (
      isForeignFolder(basename(folder)) ||
      this.#ownFolders.has(folder) ||
      lstatOf(join(folder, OUTPUT_MARKER)) !== undefined
    );
  }

  skipsFile(path: string): boolean {
    return CONFIG_FILE.test(path) || this.#otherSources.includes(path);
  }

  /** Whether a real path lies inside a folder, and is neither hidden nor in a part that is skipped. */
  holds(folder: string, real: string): boolean {
    const top = resolveLinks(folder);
    if (!isInside(top, real) || (real !== top && this.skipsFile(real))) return false;
    for (let at = real; at !== top && at !== dirname(at); at = dirname(at)) if (this.skipsFolder(at)) return false;
    return true;
  }

  /** Whether a file that the bag at `source` names outright, as `tiddlywiki.files` does, may be read. */
  allowsNamed(source: string, real: string): boolean {
    if (/^\.(?!.*\.tid$)/i.test(basename(real)) || CONFIG_FILE.test(real)) return false;
    if (!this.isTrusted) return this.holds(source, real);
    const top = resolveLinks(source);
    for (let at = real; !isInside(at, top) && at !== dirname(at); at = dirname(at))
      if (basename(at) !== 'node_modules' && !basename(at).endsWith('.tid') && this.#holdsNoSources(at)) return false;
    return true;
  }

  /** Whether a link inside a folder may be followed to a real path. */
  allowsLink(folder: string, real: string): boolean {
    return [folder, ...(this.isTrusted ? this.#otherSources : [])].some((source) => this.holds(source, real));
  }
}
