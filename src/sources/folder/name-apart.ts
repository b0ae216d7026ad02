import { posix } from 'node:path';
import { cached } from '../../model/cached.ts';
import { wikitextOf } from '../../model/content-types.ts';
import { chooseHolder } from '../../model/namesakes.ts';
import { isDraftTitle, type Tiddler } from '../../model/tiddler.ts';
import { composeAccents } from '../raw-tiddler.ts';
import type { FileContent } from '../read-file.ts';

interface Rival {
  readonly tiddler: Tiddler;
  /** Set when it is named after its file. */
  readonly longTitle: string | undefined;
  /** Its place among all the tiddlers. */
  readonly index: number;
}

const depthOf = ({ tiddler }: Rival): number => (tiddler.origin?.path ?? '').split('/').length;
const folderOf = ({ tiddler }: Rival): string => posix.dirname(tiddler.origin?.path ?? '');

/** Only notes are renamed. A second copy of a setting, plugin or picture replaces the first, or both would apply. */
function isNote({ title, type, tags, stored }: Tiddler): boolean {
  if (stored || title.startsWith('$:/') || isDraftTitle(title) || (type && !wikitextOf(type))) return false;
  return !tags.some((tag) => /^(?:\$:\/tags\/|system[A-Z])/.test(tag));
}

/** A `title` field comes first, then the file nearest the top. Where that leaves several, the later path does. */
function inRank(rivals: readonly Rival[]): Rival[] {
  const titled = rivals.filter(({ longTitle }) => !longTitle).reverse();
  const named = rivals.filter(({ longTitle }) => longTitle).sort((a, b) => depthOf(a) - depthOf(b));
  const first = rivals.find(({ longTitle }) => !longTitle) ?? named[0];
  const hasNoOtherName = ({ longTitle, tiddler }: Rival): boolean => !longTitle || longTitle === tiddler.title;
  const leader = rivals.findLast((rival) => hasNoOtherName(rival) || (first && folderOf(rival) === folderOf(first)));
  return [...new Set([...(leader ? [leader] : []), ...titled, ...named])];
}

/** `ideas/Fern` for a note named after its file, and `Overview (north)` for one with a `title` field. */
function fallbackFor({ tiddler: { title, origin }, longTitle }: Rival, isTaken: (title: string) => boolean): string {
  const path = origin?.path ?? posix.basename(origin?.file ?? '');
  const place = path.replace(/(?:\/(?:_?index|readme))?\.[^./]*$/i, '');
  const choices = [longTitle ?? `${title} (${place})`, `${title} (${path})`].map(composeAccents);
  let free = choices.find((choice) => !isTaken(choice));
  for (let count = 2; free === undefined || isTaken(free); count++) free = `${choices[1]} ${count}`;
  return free;
}

/**
 * The tiddlers of a folder's files, with a title of its own for each note. In a TW5 wiki folder the author sees only
 * the last file with a `title` field, so the others get no title here, and give way to it in the bag.
 */
export function nameApart(contents: readonly FileContent[], inWiki: boolean): Tiddler[] {
  const tiddlers: Tiddler[] = [];
  const firsts = new Map<string, Rival>();
  const clashes = new Map<string, Rival[]>();
  for (const { tiddlers: own, longTitle } of contents) {
    for (const tiddler of own) {
      const rival = { tiddler, longTitle, index: tiddlers.push(tiddler) - 1 };
      const first = firsts.get(tiddler.title);
      if (!first) firsts.set(tiddler.title, rival);
      else cached(clashes, tiddler.title, () => [first]).push(rival);
    }
  }

  const given = new Set<string>();
  const isTaken = (title: string): boolean => firsts.has(title) || given.has(title);
  for (const [title, rivals] of clashes) {
    const files = new Set(rivals.map(({ tiddler }) => tiddler.origin?.file));
    const canYield = ({ tiddler, longTitle }: Rival): boolean =>
      longTitle !== undefined || (!inWiki && files.size === rivals.length && isNote(tiddler));
    const hasFixedHolder = !rivals.every(canYield);
    const notes = inRank(rivals.filter(canYield)).map((rival, rank) => {
      const { tiddler, longTitle, index } = rival;
      const fallback = fallbackFor(rival, isTaken);
      given.add(fallback);
      const namesake = { title, fallback, rank, isStated: longTitle === undefined };
      return { index, fallback, note: { ...tiddler, origin: { file: '', ...tiddler.origin, namesake } } };
    });
    const holder = hasFixedHolder ? undefined : chooseHolder(notes.map(({ note }) => note));
    for (const { index, fallback, note } of notes)
      tiddlers[index] = note === holder ? note : { ...note, title: fallback };
  }
  return tiddlers;
}
