import { compareText } from './order.ts';
import { slugOf } from './slug.ts';
import type { Tiddler } from './tiddler.ts';

/** The title that a note's file gives it, even if another note holds that title. */
export const ownTitleOf = ({ title, origin }: Tiddler): string =>
  origin?.namesake?.fallback === title ? origin.namesake.title : title;

const rankOf = ({ origin }: Tiddler): number => origin?.namesake?.rank ?? 0;
const ageOf = ({ created = '' }: Tiddler): string => created.padEnd(17, '0');

/** Whether dates say which of two notes came first. `modified` does not, since an edit would turn it round. */
export const areDatedApart = (a: Tiddler, b: Tiddler): boolean => !!a.created && !!b.created && ageOf(a) !== ageOf(b);

/** Which of some notes with one title holds it, and so has its address: the oldest, or else the first in rank. */
export function chooseHolder<Note extends Tiddler>(namesakes: readonly Note[]): Note | undefined {
  const ranked = namesakes.toSorted((a, b) => rankOf(a) - rankOf(b));
  const [first] = ranked;
  if (!first?.created || first.fields.slug) return first;
  // By its date, the first would take the address even from a note that asks for it.
  const pinned = ranked.find((note) => note.fields.slug === slugOf(ownTitleOf(note)));
  const dated = ranked.filter(({ created, fields }) => created && !fields.slug);
  return pinned ?? dated.sort((a, b) => compareText(ageOf(a), ageOf(b)))[0];
}
