import { join, posix } from 'node:path';
import { cached } from '../../model/cached.ts';
import { wikitextOf } from '../../model/content-types.ts';
import { FILE_TITLE_PREFIX, type Tiddler } from '../../model/tiddler.ts';
import { decodeUrl } from '../../model/urls.ts';
import { type Boundary, resolveLinks } from '../boundary.ts';
import { type Changes, isChanged, lstatOf, realPathOf } from '../disk.ts';
import { typeOfFile } from '../file-types.ts';
import { type FileContent, readAttachment } from '../read-file.ts';
import type { FolderContent } from '../source.ts';

const EXTENSION = /\.[a-z\d]{2,5}(?![\w/-]|\.\w)/gi;
const LONGEST_PATH = 300;
const MEDIA = /^(?:image|audio|video|font)\/|^application\/pdf$/;
/** Files that can hold tiddlers, so that publishing one whole could give away drafts. */
const TIDDLER_FILE = /\.(?:md|markdown|json|x?html?|hta)$/i;

/** Everything in a text that could be a relative path. Most of it names no file, which does no harm. */
function findPaths(text: string, paths: Set<string>): void {
  for (const { 0: extension, index } of text.matchAll(EXTENSION)) {
    if (!typeOfFile(`a${extension}`) || TIDDLER_FILE.test(extension)) continue;
    const before = text.slice(Math.max(0, index - LONGEST_PATH), index);
    // Spaces and parentheses may be part of a name, or may be what it starts after.
    for (const delimiters of ['[]|"<>\n{}', '[]|"<>\n{}\'(', '[]|"<>\n{}\'(= \t']) {
      const start = Math.max(...Array.from(delimiters, (delimiter) => before.lastIndexOf(delimiter))) + 1;
      const written = (before.slice(start) + extension).trim().replaceAll('\\', '/');
      for (const path of [written, decodeUrl(written)].map(posix.normalize))
        if (!/^\/|(?:^|\/)\.|[:\0\\]/.test(path)) paths.add(path);
    }
  }
}

function pathsNamedBy({ text, type, fields }: Tiddler): readonly string[] {
  const paths = new Set<string>();
  if (!type || wikitextOf(type) || type === 'text/css' || type === 'text/html') findPaths(text, paths);
  for (const value of Object.values(fields)) findPaths(value, paths);
  return [...paths];
}

interface NamedFile {
  readonly absolute: string;
  readonly content?: FileContent;
  readonly isWatched: boolean;
}

/** The files beside a wiki that its tiddlers name by path, such as the `photos/fern.jpg` of `[img[photos/fern.jpg]]`. */
export class NamedFiles {
  readonly #folder: string;
  readonly #boundary: Boundary;
  readonly #pathsByTiddler = new WeakMap<Tiddler, readonly string[]>();
  #files = new Map<string, NamedFile>();

  constructor(folder: string, boundary: Boundary) {
    this.#folder = folder;
    this.#boundary = boundary;
  }

  read(layers: readonly (readonly Tiddler[])[], changed: Changes, accepts = (_path: string) => true): FolderContent {
    const named = new Set<string>();
    for (const layer of layers)
      for (const tiddler of layer)
        for (const path of cached(this.#pathsByTiddler, tiddler, () => pathsNamedBy(tiddler))) named.add(path);
    const before = this.#files;
    this.#files = new Map();
    for (const path of [...named].filter(accepts).sort()) {
      const known = before.get(path);
      this.#files.set(path, known && !isChanged(changed, known.absolute) ? known : this.#look(path));
    }
    const files = [...this.#files.values()];
    return {
      tiddlers: files.flatMap(({ content }) => content?.tiddlers ?? []),
      diagnostics: files.flatMap(({ content }) => content?.diagnostics ?? []),
      watched: files.filter(({ isWatched }) => isWatched).map(({ absolute }) => absolute),
    };
  }

  #look(path: string): NamedFile {
    const absolute = join(this.#folder, path);
    const direct = join(resolveLinks(this.#folder), path);
    if (!this.#boundary.holds(this.#folder, direct)) return { absolute, isWatched: false };
    // No link is followed: any text could name one, and it could lead anywhere.
    const isPlain = lstatOf(absolute)?.isFile() && realPathOf(absolute)?.toLowerCase() === direct.toLowerCase();
    // A picture that is still missing may yet be put there.
    if (!isPlain) return { absolute, isWatched: /^[^\s=(']{1,200}$/.test(path) && MEDIA.test(typeOfFile(path) ?? '') };
    const content = readAttachment({ absolute, path, file: this.#boundary.nameOf(absolute) }, FILE_TITLE_PREFIX + path);
    return { absolute, content, isWatched: true };
  }
}
