import { MAIN_BAG } from '../../config/bags.ts';
import { cached } from '../../model/cached.ts';
import { wikitextOf } from '../../model/content-types.ts';
import { compareText, sortKeyOf } from '../../model/order.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import { plainCaptionOf } from './from-tags.ts';
import type { OutlineItem } from './outline.ts';

interface Folder {
  readonly folders: Map<string, Folder>;
  readonly notes: { readonly page: WikiTiddler; readonly name: string }[];
}

interface Ranked extends OutlineItem {
  /** Entries without one come last. */
  readonly order: number;
  readonly sortKey: string;
}

const ORDER_FIELDS = ['weight', 'order', 'sidebar_position', 'nav_order'];
const LABEL_FIELDS = ['linkTitle', 'linktitle', 'sidebar_label'];
const INDEX_NAMES = ['index', '_index', 'readme'];
/** `01-intro` and `2. Soil`, but not a date or a version. */
const NUMBERED = /^(\d{1,3})[-_.) ]+(?=[^\d\s])/;
const UNORDERED = Number.MAX_VALUE;

const newFolder = (): Folder => ({ folders: new Map(), notes: [] });

function orderOf(number: string | undefined, page?: WikiTiddler): number {
  const given = ORDER_FIELDS.map((field) => page?.fields[field]).find(
    (value) => value && Number.isFinite(Number(value)),
  );
  return Number(given ?? number ?? UNORDERED);
}

/** `Chapter 2` comes before `Chapter 10`. */
const naturalKeyOf = (label: string): string => sortKeyOf(label).replace(/\d+/g, (digits) => digits.padStart(12, '0'));

/** A name in lower case, such as `user-guide`, was written for a disk and not for a reader. */
function labelOfFolder(words: string): string {
  if (words !== words.toLowerCase()) return words;
  return (words.replace(/(?<=\p{L})[-_]|[-_](?=\p{L})/gu, ' ').trim() || words).replace(/^./u, (first) =>
    first.toUpperCase(),
  );
}

function takeNote({ notes }: Folder, names: readonly string[]): WikiTiddler | undefined {
  const at = names
    .map((wanted) => notes.findIndex(({ name }) => name.toLowerCase() === wanted))
    .find((index) => index !== -1);
  return at === undefined ? undefined : notes.splice(at, 1)[0]?.page;
}

function itemsOf(folder: Folder, titleOf: (title: string) => string): Ranked[] {
  /** Nothing for a note that only its file names. */
  const ownLabel = (page: WikiTiddler): string | undefined =>
    LABEL_FIELDS.map((field) => page.fields[field]).find(Boolean) ??
    plainCaptionOf(page) ??
    (page.origin?.isNamedByFile && titleOf(page.title) === page.title ? undefined : titleOf(page.title));

  // A lone number is part of a name, as in "68 bits of advice".
  const isNumbered =
    [...folder.folders.keys(), ...folder.notes.map(({ name }) => name)].filter((name) => NUMBERED.test(name)).length >
    1;
  const numberOf = (name: string): string | undefined =>
    isNumbered || name.startsWith('0') ? NUMBERED.exec(name)?.[1] : undefined;
  const unnumbered = (name: string): string => (numberOf(name) ? name.replace(NUMBERED, '') : name);

  const sections = Array.from(folder.folders, ([name, inner]): Ranked => {
    // Obsidian's folder notes have the folder's name, and lie in it or beside it.
    const page = takeNote(inner, [...INDEX_NAMES, name.toLowerCase()]) ?? takeNote(folder, [name.toLowerCase()]);
    const label = (page && ownLabel(page)) ?? labelOfFolder(unnumbered(name));
    return {
      label,
      title: page?.title,
      children: itemsOf(inner, titleOf),
      order: orderOf(numberOf(name), page),
      sortKey: `0${naturalKeyOf(label)}`,
    };
  });
  const notes = folder.notes.map(({ page, name }): Ranked => {
    const label = ownLabel(page) ?? unnumbered(page.origin?.namesake?.title ?? page.title);
    return { label, title: page.title, order: orderOf(numberOf(name), page), sortKey: `1${naturalKeyOf(label)}` };
  });
  return [...sections, ...notes].sort((a, b) => a.order - b.order || compareText(a.sortKey, b.sortKey));
}

/** The folders of a site that is mostly Markdown files. Only listed pages are given, so no other folder shows. */
export function outlineOfFolders(pages: readonly WikiTiddler[], titleOf: (title: string) => string): OutlineItem[] {
  const filed = pages.filter(({ origin }) => origin?.path !== undefined);
  if (filed.filter(({ type }) => wikitextOf(type) === 'markdown').length * 2 < pages.length) return [];
  const hasOneBag = filed.every(({ bag }) => bag === filed[0]?.bag);
  let top = newFolder();
  for (const page of filed) {
    const path = (page.origin?.path ?? '').split('/');
    const name = (path.pop() ?? '').replace(/\.[^.]*$/, '');
    let folder = top;
    for (const step of hasOneBag || page.bag === MAIN_BAG ? path : [page.bag, ...path]) {
      folder = cached(folder.folders, step, newFolder);
    }
    folder.notes.push({ page, name });
  }
  // A folder that holds everything tells a reader nothing.
  while (top.notes.length === 0 && top.folders.size === 1) top = [...top.folders.values()][0] as Folder;
  // Other generators show this note for an address that has no page.
  takeNote(top, ['404']);
  const index = takeNote(top, [...INDEX_NAMES, 'home']);
  return [...(index ? [{ title: index.title }] : []), ...itemsOf(top, titleOf)];
}
