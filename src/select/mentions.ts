import { posix } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { cached } from '../model/cached.ts';
import { isBinaryType } from '../model/content-types.ts';
import { decodeHtml } from '../model/html.ts';
import type { Tiddler, WikiTiddler } from '../model/tiddler.ts';
import { partedByComments } from '../wiki/comments/public-text.ts';

/** A tree of names, read from their last character to their first. */
interface NameTree {
  readonly before: Map<string, NameTree>;
  /** The attachments that the name ending here may mean. */
  named?: Candidates;
}

/** Attachments, each by its position in the list of them. */
interface Candidates {
  readonly all: Set<number>;
  /** The attachment whose very title the name is. */
  exact?: number;
  /** By the folder from which the name is the attachment's relative path. */
  readonly byFolder: Map<string, number>;
}

const WORD_CHARACTER = /[a-z\d]/;
const NONE: readonly number[] = [];

/** One spelling for all the ways to write a name: in an address, in HTML, with Markdown's escapes, in any case. */
function normalize(text: string): string {
  let plain = decodeHtml(text);
  if (plain.includes('%')) plain = plain.replace(/(?:%[\da-f]{2})+/gi, (escapes) => percentDecode(escapes));
  if (plain.includes('\\')) plain = plain.replace(/\\(?=[_()[\]*# ])/g, '').replaceAll('\\', '/');
  return plain.normalize('NFC').toLowerCase();
}

interface CommentSplit {
  readonly shown: Tiddler;
  readonly hidden?: Tiddler;
}

const partsByTiddler = new WeakMap<WikiTiddler, CommentSplit>();

/** A tiddler as two that can be searched: one without its comments, and one with nothing else. */
export function partsOf(tiddler: WikiTiddler): CommentSplit {
  return cached(partsByTiddler, tiddler, () => {
    const texts = partedByComments(tiddler);
    const saying = (text: string): Tiddler => ({ ...tiddler, text, fields: {} });
    return texts ? { shown: saying(texts.shown), hidden: saying(texts.hidden) } : { shown: tiddler };
  });
}

/**
 * Finds the attachments that a tiddler names, by title, path or file name, in any syntax and in time that grows with
 * its text alone. The longest name wins, so `my cat.png` is no mention of `cat.png`.
 */
export class Mentions {
  readonly #root: NameTree = { before: new Map() };
  /** Matches wherever a name may end. Most names end alike, in an extension, so the rest of a text is skipped fast. */
  readonly #ending: RegExp;
  readonly #found = new WeakMap<Tiddler, readonly number[]>();
  readonly #attachments: readonly Tiddler[];

  constructor(attachments: readonly Tiddler[]) {
    this.#attachments = attachments;
    const endings = new Set<string>();
    const add = (name: string, position: number): Candidates => {
      const word = /[a-z\d]{1,4}$/.exec(name)?.[0];
      const unit = name.charCodeAt(name.length - 1).toString(16);
      if (name) endings.add(word ? `${word}(?![a-z\\d])` : `\\u${unit.padStart(4, '0')}`);
      const names = this.#namesFor(name);
      names.all.add(position);
      return names;
    };
    for (const [position, { title, origin }] of attachments.entries()) {
      add(normalize(title), position).exact = position;
      const isOwnFile = origin?.path !== undefined;
      for (const path of isOwnFile ? [title, origin.file] : [title]) {
        const segments = normalize(path).split('/');
        for (let start = 0; start < segments.length; start++) {
          const names = add(segments.slice(start).join('/'), position);
          if (path === origin?.file) names.byFolder.set(segments.slice(0, start).join('/') || '.', position);
        }
      }
    }
    this.#ending = new RegExp([...endings].sort().join('|') || '(?!)', 'g');
  }

  /** Whether these attachments have the same names, in the same order, as those that it was made for. */
  isFor(attachments: readonly Tiddler[]): boolean {
    const isSame = ({ title, origin }: Tiddler, position: number): boolean =>
      title === this.#attachments[position]?.title && origin?.file === this.#attachments[position]?.origin?.file;
    return attachments.length === this.#attachments.length && attachments.every(isSame);
  }

  /**
   * Each attachment that the texts or fields of the tiddlers name, with one that names it. An attachment that stands
   * for another, by its `_canonical_uri`, brings that along.
   */
  reachedFrom<Attachment extends Tiddler>(
    tiddlers: readonly Tiddler[],
    attachments: readonly Attachment[],
  ): Map<Attachment, Tiddler> {
    const reached = new Map<Attachment, Tiddler>();
    const queue = [...tiddlers];
    for (const tiddler of queue) {
      for (const position of cached(this.#found, tiddler, () => this.#search(tiddler))) {
        const attachment = attachments[position];
        if (!attachment || reached.has(attachment) || attachment.title === tiddler.title) continue;
        reached.set(attachment, tiddler);
        queue.push(attachment);
      }
    }
    return reached;
  }

  #namesFor(name: string): Candidates {
    let branch = this.#root;
    for (let at = name.length - 1; at >= 0; at--)
      branch = cached(branch.before, name.charAt(at), (): NameTree => ({ before: new Map() }));
    branch.named ??= { all: new Set(), byFolder: new Map() };
    return branch.named;
  }

  #search(tiddler: Tiddler): readonly number[] {
    const text = normalize(
      [isBinaryType(tiddler.type) ? '' : tiddler.text, ...Object.values(tiddler.fields)].join('\n'),
    );
    const found = new Set<Candidates>();
    for (const match of text.matchAll(this.#ending)) {
      const names = this.#longestEndingAt(text, match.index + match[0].length);
      if (names) found.add(names);
    }
    if (found.size === 0) return NONE;
    const folder = normalize(posix.dirname(tiddler.origin?.file ?? ''));
    return [...found].flatMap(({ all, exact, byFolder }) => {
      // Many folders may each hold a `cover.png`, and a note means its own.
      const meant = [exact, byFolder.get(folder)].filter((position) => position !== undefined);
      return meant.length > 0 ? meant : [...all];
    });
  }

  #longestEndingAt(text: string, end: number): Candidates | undefined {
    let longest: Candidates | undefined;
    let branch: NameTree | undefined = this.#root;
    for (let at = end - 1; branch && at >= 0; at--) {
      branch = branch.before.get(text.charAt(at));
      if (!branch?.named) continue;
      const splitsWord = WORD_CHARACTER.test(text.charAt(at)) && WORD_CHARACTER.test(text.charAt(at - 1));
      if (!splitsWord) longest = branch.named;
    }
    return longest;
  }
}
