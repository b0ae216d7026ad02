import { posix } from 'node:path';
import type { SiteCascade } from '../model/bag.ts';
import { cached } from '../model/cached.ts';
import { globToRegExp } from '../model/glob.ts';
import { rememberedFilter } from '../model/remembered.ts';
import type { Tiddler } from '../model/tiddler.ts';
import { type Marks, marksOf } from './marks.ts';

/** One entry of Hugo's `cascade`: fields for the pages that its target matches. */
interface Cascade {
  readonly marks: Marks;
  readonly target: Readonly<Record<string, string>>;
}

/** A folder's own note: the `_index.md` of a section, or the `index.md` of a leaf bundle. */
export interface HugoSection {
  readonly tiddler: Tiddler;
  readonly file: string;
  readonly isLeaf: boolean;
  readonly cascades: readonly Cascade[];
}

/** With the language, as in `_index.de.md`. */
const INDEX_FILE = /(?:^|\/)(_?)index(\.[a-z]{2,3}(?:-\w+)?)?\.(?:md|markdown)$/i;
const CASCADE_FIELD = /^cascade\.(?:(\d+)\.)?(?:_?target\.(\w+)|(.+))$/i;
const NONE: readonly HugoSection[] = [];

/** Those of a bag's tiddlers that may speak for their folders. */
export const indexNotesAmong = rememberedFilter(({ origin }: Tiddler) => INDEX_FILE.test(origin?.path ?? ''));

function cascadesOf({ fields }: Pick<Tiddler, 'fields'>): Cascade[] {
  const byNumber = new Map<string, { fields: Record<string, string>; target: Record<string, string> }>();
  for (const [field, value] of Object.entries(fields)) {
    const [isCascade, number = '', key, name = ''] = CASCADE_FIELD.exec(field) ?? [];
    if (!isCascade) continue;
    const entry = cached(byNumber, number, () => ({ fields: {}, target: {} }));
    if (key) entry.target[key.toLowerCase()] = value;
    else entry.fields[name] = value;
  }
  return Array.from(byNumber.values(), ({ fields: own, target }) => ({ marks: marksOf(own), target })).filter(
    ({ marks }) => marks.length > 0,
  );
}

/** The sections of a site. They span its bags, since each folder in `content/` is a bag. */
export class Sections {
  /** Whether there is an `_index.md`. Only then is an `index.md` known to speak for its whole folder. */
  readonly hasBranches: boolean = false;
  readonly #root: string;
  readonly #byFolder = new Map<string, HugoSection[]>();
  readonly #chains = new Map<string, readonly HugoSection[]>();
  readonly #ofConfig: readonly (SiteCascade & Pick<HugoSection, 'cascades'>)[];
  readonly #globs = new Map<string, RegExp>();

  constructor(indexNotes: readonly Tiddler[], ofConfig: readonly SiteCascade[], root: string) {
    this.#root = root;
    this.#ofConfig = ofConfig.map((config) => ({ ...config, cascades: cascadesOf(config) }));
    for (const tiddler of indexNotes) {
      const match = tiddler.origin?.path && INDEX_FILE.exec(tiddler.origin.path);
      if (!match || !tiddler.origin) continue;
      const { file } = tiddler.origin;
      const [folder, isLeaf] = [posix.dirname(file), !match[1]];
      if (isLeaf && folder === '.') continue;
      this.hasBranches ||= !isLeaf;
      const section = { tiddler, file, isLeaf, cascades: cascadesOf(tiddler) };
      cached(this.#byFolder, folder, () => []).push(section);
    }
  }

  /** The sections of the folder that holds a tiddler's file and of each folder above it, the nearest first. */
  above({ origin, stored }: Tiddler): readonly HugoSection[] {
    if (this.#byFolder.size === 0 || !origin || origin.file.includes('://')) return NONE;
    const chain = this.#chainOf(posix.dirname(origin.file));
    // The draft of one translation hides neither the others nor the files that they share.
    const language = stored ? '' : languageOf(origin.file);
    return chain.filter(({ file }) => {
      const own = languageOf(file);
      const siblings = this.#byFolder.get(posix.dirname(file)) ?? NONE;
      return own === language || !siblings.some((other) => languageOf(other.file) === language);
    });
  }

  /** What each section hands down to a note. The note's own field wins, then the nearest section's first entry, then the config's. */
  cascadeTo(tiddler: Tiddler, own: Marks, sections: readonly HugoSection[]): { marks: Marks; file: string }[] {
    if (sections.length + this.#ofConfig.length === 0) return [];
    const note = tiddler.origin?.file ?? '';
    const configs = this.#ofConfig.filter(({ folder }) =>
      this.#wholePathOf(note).startsWith(this.#wholePathOf(`${folder}/`)),
    );
    const givers = [...sections.map((section) => ({ ...section, folder: posix.dirname(section.file) })), ...configs];
    const settled = new Set(own.filter(([, value]) => value !== '').map(([name]) => name));
    return givers.flatMap(({ cascades, file, folder }) =>
      cascades.flatMap(({ marks, target }) => {
        if (!this.#isTarget(note, target, folder)) return [];
        const fresh = marks.filter(([name]) => !settled.has(name));
        for (const [name] of fresh) settled.add(name);
        return { marks: fresh, file };
      }),
    );
  }

  #chainOf(folder: string): readonly HugoSection[] {
    return cached(this.#chains, folder, () => {
      const isTop = /(?:^|\/)\.\.?$/.test(folder) || posix.dirname(folder) === folder;
      return [...(this.#byFolder.get(folder) ?? NONE), ...(isTop ? NONE : this.#chainOf(posix.dirname(folder)))];
    });
  }

  /** Hugo's paths start at its content folder, which may be the section's own or any above it. */
  #isTarget(file: string, { path, kind, environment }: Cascade['target'], folder: string): boolean {
    const isBranch = !!INDEX_FILE.exec(file)?.[1];
    const kinds = !isBranch ? ['page'] : /^(?:content\/)?_index[^/]*$/.test(file) ? ['home', 'section'] : ['section'];
    if (!this.#matches(kind, kinds) || !this.#matches(environment, ['production'])) return false;
    const whole = this.#wholePathOf(file);
    const page = whole.replace(INDEX_FILE, '').replace(/\.(?:md|markdown)$/i, '');
    const names = [page, page.replaceAll(' ', '-'), ...(isBranch ? [] : [whole])];
    const starts = Array.from(this.#wholePathOf(`${folder}/`).matchAll(/\//g), ({ index }) => index);
    return this.#matches(
      path,
      starts.flatMap((start) => names.map((name) => name.slice(start) || '/')),
    );
  }

  #wholePathOf(file: string): string {
    return posix.join(this.#root.replaceAll('\\', '/'), file);
  }

  /** A glob that cannot be read matches everything, which errs on the side of hiding. */
  #matches(glob: string | undefined, values: readonly string[]): boolean {
    if (!glob) return true;
    const pattern = cached(this.#globs, glob, () => globToRegExp(glob) ?? /^/);
    return values.some((value) => pattern.test(value));
  }
}

const languageOf = (file: string): string => /\.([a-z]{2}(?:-\w+)?)\.(?:md|markdown)$/i.exec(file)?.[1] ?? '';
