import { isDeepStrictEqual } from 'node:util';
import type { Bag, SiteCascade } from '../model/bag.ts';
import { wikitextOf } from '../model/content-types.ts';
import { parseTimestamp } from '../model/dates.ts';
import { isDraftTitle, type Tiddler } from '../model/tiddler.ts';
import { readDate } from '../sources/dates.ts';
import { isNo, isYes, type Marks, marksOf } from './marks.ts';
import { type HugoSection, indexNotesAmong, Sections } from './sections.ts';

export type HidingReason = 'draft' | 'scheduled' | 'expired' | 'password' | 'unrendered' | 'not-public';

/** Why the author's own tool would not publish a note. */
export interface Hiding {
  readonly reason: HidingReason;
  /** The file that says so, if it is not the note's own. */
  readonly by?: string;
}

/** What `--drafts` shows: work that is meant to be published one day. */
export const isUnfinished = ({ reason }: Hiding): boolean => reason === 'draft' || reason === 'scheduled';

/** The reasons for which a hidden `_index.md` also hides everything below it. */
const INHERITED = new Set<HidingReason>(['draft', 'scheduled', 'expired']);
const JEKYLL_POST = /(?:^|\/)_posts\//;

/** Tells which notes their own fields or their sections hide. */
export class Hider {
  readonly #sections: Sections;
  readonly #indexNotes: readonly Tiddler[];
  readonly #ofConfig: readonly SiteCascade[];
  #now: Date;
  /** Whether a date that is still to come will publish or hide a note. */
  awaitsDate = false;

  private constructor(indexNotes: readonly Tiddler[], ofConfig: readonly SiteCascade[], root: string, now: Date) {
    this.#sections = new Sections(indexNotes, ofConfig, root);
    this.#ofConfig = ofConfig;
    this.#indexNotes = indexNotes;
    this.#now = now;
  }

  /** It gives `last` again if all that it said still holds. `root` is the site's folder. */
  static of(bags: readonly Pick<Bag, 'tiddlers' | 'cascades'>[], root: string, now: Date, last?: Hider): Hider {
    const notes = bags.flatMap(({ tiddlers }) => indexNotesAmong(tiddlers));
    const ofConfig = bags.flatMap(({ cascades = [] }) => cascades);
    if (last === undefined || !last.#holdsFor(notes, now) || !isDeepStrictEqual(last.#ofConfig, ofConfig))
      return new Hider(notes, ofConfig, root, now);
    last.#now = now;
    return last;
  }

  #holdsFor(indexNotes: readonly Tiddler[], now: Date): boolean {
    if (this.awaitsDate || now < this.#now || now.getUTCFullYear() !== this.#now.getUTCFullYear()) return false;
    return (
      indexNotes.length === this.#indexNotes.length && indexNotes.every((note, at) => note === this.#indexNotes[at])
    );
  }

  /** Of several reasons, it gives one that `--drafts` does not lift. */
  hidingOf(tiddler: Tiddler): Hiding | undefined {
    const sections = this.#sections.above(tiddler);
    const hidings = this.#ownHidings(tiddler, sections);
    for (const [index, section] of sections.entries()) {
      if (section.file === tiddler.origin?.file) continue;
      for (const { reason } of this.#inheritedFrom(section, sections.slice(index), !!tiddler.stored && index === 0))
        hidings.push({ reason, by: section.file });
    }
    return hidings.find((hiding) => !isUnfinished(hiding)) ?? hidings[0];
  }

  /** Why a folder's own note hides what lies below it. One that is only not rendered leaves its pictures usable. */
  #inheritedFrom(section: HugoSection, from: readonly HugoSection[], isItsFile: boolean): Hiding[] {
    const hidings = this.#ownHidings(section.tiddler, from);
    const isBundle =
      section.isLeaf && (this.#sections.hasBranches || hidings.some(({ reason }) => reason === 'unrendered'));
    if (section.isLeaf && !isBundle) return [];
    if (isItsFile) return hidings.filter(({ reason }) => reason !== 'unrendered');
    return isBundle ? hidings : hidings.filter(({ reason, by }) => !by && INHERITED.has(reason));
  }

  #ownHidings(tiddler: Tiddler, sections: readonly HugoSection[]): Hiding[] {
    const own = marksOf(tiddler.fields);
    const hidings: Hiding[] = this.#reasonsIn(own, tiddler).map((reason) => ({ reason }));
    if (isDraftTitle(tiddler.title)) hidings.push({ reason: 'draft' });
    const isPost = tiddler.created && JEKYLL_POST.test(tiddler.origin?.file ?? '');
    if (isPost && isMarkdown(tiddler) && this.#isToCome(tiddler.created)) hidings.push({ reason: 'scheduled' });
    if (tiddler.stored) return hidings;
    for (const { marks, file } of this.#sections.cascadeTo(tiddler, own, sections))
      for (const reason of this.#reasonsIn(marks, tiddler, true)) hidings.push({ reason, by: file });
    return hidings;
  }

  /** Some names are everyday words in a wiki, where `public: no` may describe a garden. They count in Markdown alone. */
  #reasonsIn(marks: Marks, tiddler: Tiddler, inMarkdown = marks.length > 0 && isMarkdown(tiddler)): HidingReason[] {
    return marks.flatMap(([name, value]): HidingReason | [] => {
      if (name === 'draft.of' || (name === 'draft' && isYes(value))) return 'draft';
      if (name === 'password') return /^\s*(?:false|null|~)?\s*$/i.test(value) ? [] : 'password';
      if (name === 'build.render') return isNo(value) || /^\s*(?:never|link)\s*$/i.test(value) ? 'unrendered' : [];
      if (name === 'publishdate') return this.#isToCome(value) ? 'scheduled' : [];
      if (!inMarkdown) return [];
      if (/^(?:published|(?:dg-)?publish)$/.test(name) && isNo(value)) return 'draft';
      if (name === 'published') return this.#isToCome(value) ? 'scheduled' : [];
      if (name === 'expirydate') return this.#isToCome(value) === false ? 'expired' : [];
      if (name === 'public') return isNo(value) ? 'not-public' : [];
      return (name === 'headless' && isYes(value)) || (name === 'render' && isNo(value)) ? 'unrendered' : [];
    });
  }

  /** `undefined` for what is no date. One that cannot be read, such as `03/04/2099`, still counts in a later year. */
  #isToCome(value: string): boolean | undefined {
    const reading = readDate(value.trim());
    if ('fault' in reading) return Number(/\b2\d{3}\b/.exec(value)?.[0]) > this.#now.getUTCFullYear() || undefined;
    const date = parseTimestamp(reading.timestamp);
    // Hugo writes the year 1 for a date that is not set.
    if (!date || date.getUTCFullYear() <= 1) return undefined;
    this.awaitsDate ||= date > this.#now;
    return date > this.#now;
  }
}

export const isMarkdown = ({ type = '' }: Tiddler): boolean => wikitextOf(type) === 'markdown';
