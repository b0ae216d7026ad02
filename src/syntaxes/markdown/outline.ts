import type { Token } from 'markdown-it';
import { anchorOf } from '../../model/slug.ts';
import type { Tiddler } from '../../model/tiddler.ts';
import { wordsOf } from './note.ts';
import { headingsIn } from './targets.ts';

/** A heading with all under it, or a block that ends in `^name`. Lines count from 0, and `to` is past the last. */
export interface Part {
  /** Its id on the note's page. Empty for a heading that is not shown, where a link goes to the top. */
  readonly id: string;
  readonly from: number;
  to: number;
}

function fold(text: string): string {
  return text.normalize('NFC').toLowerCase().replace(/\s+/g, ' ').trim();
}

/** The note whose page shows a heading above the text. A fragment has none. */
export type Headed = Pick<Tiddler, 'title' | 'origin'> | undefined;

/**
 * The words of the top heading that a note opens with, if they are its page's heading: the note states no title, or
 * they repeat it. Unless that heading holds more than words, the text leaves it to the page.
 */
export function openingHeadingOf(
  [open, inline]: readonly Token[],
  note: Headed,
): { words: string; isHidden: boolean } | undefined {
  if (!note || open?.type !== 'heading_open' || open.tag !== 'h1' || !inline?.children) return undefined;
  const words = wordsOf(inline.children);
  if (!words || !(note.origin?.isNamedByFile || fold(words) === fold(note.title))) return undefined;
  return {
    words,
    isHidden: inline.children.every(({ type }) => /^(?:text|code_inline|(?:em|strong)_\w+)$/.test(type)),
  };
}

/** The fragment that GitHub gives a heading, and so the one that notes written there link to. */
function githubAnchorOf(heading: string): string {
  return fold(heading)
    .replace(/[^\p{L}\p{N}\p{M}_ -]/gu, '')
    .replaceAll(' ', '-');
}

/** Numbers the repeats of a name: the second gets `-FIRST`. */
function numberer(first: number): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    let unique = name;
    let count = counts.get(name) ?? first;
    while (counts.has(unique)) unique = `${name}-${count++}`;
    counts.set(unique, first).set(name, count);
    return unique;
  };
}

/** The parts of a note that a link or an embed can name. */
export class Outline {
  /** The id of each heading that has words of its own, by its opening token. */
  readonly headingIds = new Map<Token, string>();
  /** All the parts with a name, the one that it means by itself first. */
  readonly #parts = new Map<string, Part[]>();

  constructor(tokens: readonly Token[], note: Headed) {
    const hidden = openingHeadingOf(tokens, note)?.isHidden ? 0 : -1;
    const idFor = numberer(2);
    const githubIdFor = numberer(1);
    const open: { tag: string; part: Part }[] = [];
    for (const [index, token] of tokens.entries()) {
      const { type, tag, map, meta } = token;
      if (!map) continue;
      const [from, to] = map;
      const block = typeof meta?.block === 'string' ? meta.block : undefined;
      if (type !== 'heading_open') {
        if (block) this.#add(`^${block}`, { id: blockIdOf(block), from, to });
        continue;
      }
      for (let last = open.at(-1); last && last.tag >= tag; last = open.at(-1)) {
        last.part.to = from;
        open.pop();
      }
      const words = wordsOf(tokens[index + 1]?.children);
      const part = { id: index === hidden ? '' : idFor(anchorOf(words)), from, to: Infinity };
      open.push({ tag, part });
      if (words) this.headingIds.set(token, part.id);
      if (block) this.#add(`^${block}`, { id: part.id, from, to });
      // A name that the author gave wins over the words of an earlier heading.
      if (typeof meta?.name === 'string') this.#parts.set(fold(meta.name), [part, ...this.#named(meta.name)]);
      const anchor = anchorOf(words);
      for (const name of [words, githubIdFor(githubAnchorOf(words)), part.id || anchor, anchor]) this.#add(name, part);
    }
  }

  /** By a heading's words, by its fragment here or on GitHub, by `Chapter#Section`, or by `^name`. */
  find(fragment: string): Part | undefined {
    return this.#named(fragment)[0] ?? this.#atPath(headingsIn(fragment)) ?? this.#spelt(fragment)[0];
  }

  #atPath(headings: readonly string[]): Part | undefined {
    if (headings.length < 2) return undefined;
    const meantBy = (heading = ''): Part[] => [...new Set([...this.#named(heading), ...this.#spelt(heading)])];
    let parts: readonly Part[] | undefined;
    for (const heading of headings) {
      const isInside = ({ from }: Part): boolean =>
        parts?.some((outer) => outer.from < from && from < outer.to) ?? true;
      parts = meantBy(heading).filter(isInside);
    }
    // A heading that occurs once is found even after it has moved.
    const anywhere = meantBy(headings.at(-1));
    return parts?.[0] ?? (anywhere.length === 1 ? anywhere[0] : undefined);
  }

  #named(name: string): readonly Part[] {
    return this.#parts.get(fold(name)) ?? [];
  }

  /** The headings that a name means but for its signs and capitals. */
  #spelt(name: string): readonly Part[] {
    return /^\^|^[^\p{L}\p{N}]*$/u.test(name) ? [] : this.#named(anchorOf(name));
  }

  #add(name: string, part: Part): void {
    const parts = this.#parts.get(fold(name));
    if (!parts) this.#parts.set(fold(name), [part]);
    else if (parts.at(-1) !== part) parts.push(part);
  }
}

/** The colon keeps it apart from the ids of headings. */
export function blockIdOf(name: string): string {
  return `block:${name.toLowerCase()}`;
}
