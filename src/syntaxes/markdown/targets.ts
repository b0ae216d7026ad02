import { posix } from 'node:path';
import { decodeUrl } from '../../model/urls.ts';
import { resolveReference } from '../../render/references.ts';
import type { Scope } from '../../render/scope.ts';
import type { RecordedWiki } from '../../wiki/recorded-wiki.ts';

/** The note in which a link is written. */
export type Referrer = Pick<Scope, 'wiki' | 'tiddler'>;

/** What a link or an embed points at. */
export interface Target {
  /** As written, when no tiddler is found. Empty for the note itself. */
  readonly title: string;
  /** A heading, a path of headings such as `Chapter#Section`, or `^` and the name of a block. */
  readonly fragment: string;
}

const NOTE_EXTENSION = /\.(?:md|markdown|mdown|mkd|tid)$/i;

const FOLDER_NOTES = ['index.md', 'README.md', '_index.md', 'readme.md'];

/** The tiddler at a path from the note's own folder. */
function beside({ wiki, tiddler: { origin } }: Referrer, path: string): string | undefined {
  if (!origin || path.startsWith('/')) return undefined;
  return wiki.titleAtPath(`file ${posix.join(posix.dirname(origin.file), path)}`);
}

function atPath(scope: Referrer, path: string): string | undefined {
  const { wiki } = scope;
  const fromTop = posix.normalize(path).replace(/^\//, '');
  return beside(scope, path) ?? wiki.titleAtPath(`bag ${fromTop}`) ?? wiki.titleAtPath(`name ${fromTop.toLowerCase()}`);
}

function byLooseTitle(wiki: RecordedWiki, name: string): string | undefined {
  return wiki.titleAtPath(`title ${name.toLowerCase()}`) ?? wiki.titleAtPath(`alias ${name.toLowerCase()}`);
}

/** Of files with one name, only one has it as its title. As in Obsidian, a link means the note's neighbour. */
function namesakeBeside({ wiki, tiddler }: Referrer, name: string): string | undefined {
  const path = tiddler.origin?.path ?? '';
  const neighbour = path.slice(0, path.lastIndexOf('/') + 1) + name;
  if (neighbour === name || !wiki.has(neighbour)) return undefined;
  // The bare name is also the whole path of a file at the top, which has no other way to be named.
  return (wiki.titleAtPath(`bag ${name}.md`) ?? wiki.titleAtPath(`bag ${name}`)) === undefined ? neighbour : undefined;
}

/** Tried in turn: the exact title, a file's path or its end, the title in any case, an alias, and a hyphenated file. */
function titleNamed(scope: Referrer, name: string): string | undefined {
  const { wiki } = scope;
  if (wiki.urlOf(name) !== undefined || wiki.has(name)) return namesakeBeside(scope, name) ?? name;
  return (
    atPath(scope, `${name}.md`) ??
    atPath(scope, name) ??
    byLooseTitle(wiki, name.replace(NOTE_EXTENSION, '')) ??
    (name.includes(' ') ? atPath(scope, `${name.replaceAll(' ', '-')}.md`) : undefined)
  );
}

/** The target of `[[name]]`. A `#` starts a heading, unless it is part of a title such as `C# notes`. */
export function wikiTarget(scope: Referrer, name: string): Target {
  const title = titleNamed(scope, name);
  if (title !== undefined) return { title, fragment: '' };
  const [first = '', ...parts] = name.split('#');
  const last = parts.at(-1)?.trim();
  if (!last) return { title: name, fragment: '' };
  const withSign = parts.length > 1 ? titleNamed(scope, `${first}#${parts[0]}`) : undefined;
  const headings = parts.slice(withSign === undefined ? 0 : 1).join('#');
  return {
    title: withSign ?? (first && (titleNamed(scope, first.trim()) ?? first.trim())),
    fragment: last.startsWith('^') ? last : headings.replace(/^#+/, '').trim(),
  };
}

/** The headings of a fragment such as `Chapter#Section`, the outermost first. */
export function headingsIn(fragment: string): string[] {
  return fragment.split('#').flatMap((heading) => heading.trim() || []);
}

/** The files from which other generators make the page at a path: `a/`, `a` and `a.html` all come from `a.md`. */
function sourcesOf(path: string): string[] {
  const isIndex = /(?:^|\/)index\.html$/.test(path);
  const stem = isIndex ? posix.dirname(path) : path.replace(/\/$|\.html$/, '');
  const inFolder = FOLDER_NOTES.map((name) => `${stem}/${name}`);
  if (/(?:^|\/)\.\.?$/.test(stem)) return inFolder;
  return isIndex ? [...inFolder, `${stem}.md`] : [`${stem}.md`, ...inFolder];
}

function firstFound(paths: readonly string[], find: (path: string) => string | undefined): string | undefined {
  for (const path of paths) {
    const title = find(path);
    if (title !== undefined) return title;
  }
  return undefined;
}

/** An address from the root that names no file of the bag is one of the published site. */
function fromRoot({ wiki }: Referrer, path: string): string | undefined {
  if (path === '' || path === 'index.html') return undefined;
  return firstFound([path, `static/${path}`, ...sourcesOf(path)], (file) => wiki.titleAtPath(`bag ${file}`));
}

/** The tiddler that the address of a Markdown link or image names. `/`, and Zola's `@/`, is the top of the bag. */
export function titleAtUrl(scope: Referrer, url: string): string | undefined {
  if (/^(?:[a-z][a-z\d+.-]*:|\/\/|[#?]|$)/i.test(url)) return undefined;
  const path = decodeUrl(url.replace(/[?#].*/s, ''));
  if (/^@?\//.test(path)) return fromRoot(scope, path.slice(path.indexOf('/') + 1));
  // The file that the path leads to comes first: a title, or a path from the top, may be spelt the same.
  const found =
    beside(scope, path) ??
    (posix.extname(path) ? undefined : beside(scope, `${path}.md`)) ??
    resolveReference(scope.wiki, scope.tiddler, url) ??
    atPath(scope, path);
  if (found !== undefined) return found;
  const stem = path.replace(/\/$/, '');
  if (NOTE_EXTENSION.test(stem)) {
    // A note from an export or a remote bag is in no folder, so the way up to the top means nothing.
    const plain = posix.normalize(stem).replace(NOTE_EXTENSION, '');
    const title = scope.tiddler.origin?.path === undefined ? plain.replace(/^(?:\.\.\/)+/, '') : plain;
    // A tiddler that came from no file of its own can be named only by its title.
    return scope.wiki.get(title)?.origin?.path === undefined && scope.wiki.has(title) ? title : undefined;
  }
  const near = (files: readonly string[]) => firstFound(files, (file) => beside(scope, file));
  const sources = sourcesOf(path);
  // Hugo and MkDocs give each note a folder, so its links to its neighbours start with `../`.
  const asInFolder = /^\.\.\/[^.]/.test(path) ? sourcesOf(path.slice(3)) : [];
  return (
    near(sources) ??
    near(asInFolder) ??
    (/^[./]*$/.test(path) ? undefined : firstFound(sources, (file) => atPath(scope, file)))
  );
}

/** The target of `[label](url)`, when that is a tiddler or the file of a note that is not published. */
export function urlTarget(scope: Referrer, url: string): Target | undefined {
  const [, path = '', hash = ''] = /^([^?#]*)[^#]*#?(.*)$/s.exec(url) ?? [];
  const fragment = decodeUrl(hash);
  const title = titleAtUrl(scope, url);
  if (title !== undefined) return { title, fragment };
  if (!NOTE_EXTENSION.test(path) || /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(path)) return undefined;
  const file = posix.basename(decodeUrl(path));
  const stem = file.replace(NOTE_EXTENSION, '');
  // Another note may have this one's file name as its title, and must not be taken for it.
  return { title: scope.wiki.has(stem) ? file : stem, fragment };
}
