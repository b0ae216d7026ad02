import { resolve } from 'node:path';
import { cached } from '../../model/cached.ts';
import type { Tiddler } from '../../model/tiddler.ts';
import type { Boundary, SourceSettings } from '../boundary.ts';
import type { Changes } from '../disk.ts';
import { GitIgnored } from '../folder/git-ignored.ts';
import type { Source, SourceContent } from '../source.ts';

/**
 * Wraps a source on disk. It notes the files that git ignores, and applies `ignore` to the tiddlers that are not found
 * by walking a folder, such as a wiki's plugins and the tiddlers of a store.
 */
export class ScreenedSource implements Source {
  readonly #source: Source;
  readonly #settings: SourceSettings;
  readonly #boundary: Boundary;
  readonly #git: GitIgnored;
  readonly #isKeptByFile = new Map<string, boolean>();

  constructor(source: Source, path: string, settings: SourceSettings, boundary: Boundary) {
    this.#source = source;
    this.#settings = settings;
    this.#boundary = boundary;
    this.#git = new GitIgnored(path, settings.root);
  }

  async read(changed: Changes): Promise<SourceContent> {
    const content = await this.#source.read(changed);
    const bags = content.bags.map((bag) => {
      const layers = this.#settings.ignore?.length
        ? bag.layers.map((layer) => layer.filter((tiddler) => this.#keeps(tiddler)))
        : bag.layers;
      const gitIgnored = [...this.#git.among(layers, changed)];
      return { ...bag, layers, ...(gitIgnored.length > 0 && { gitIgnored }) };
    });
    return { ...content, bags, watched: [...content.watched, ...this.#git.watched] };
  }

  #keeps({ origin }: Tiddler): boolean {
    if (!origin) return true;
    const { file } = origin;
    return cached(this.#isKeptByFile, file, () => !this.#boundary.whyIgnored(resolve(this.#settings.root, file)));
  }
}
