import { cached } from '../model/cached.ts';
import { wikitextOf } from '../model/content-types.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import { publicValueOf } from '../wiki/comments/public-text.ts';

const copies = new WeakMap<WikiTiddler, WikiTiddler>();
const renamed = new WeakMap<WikiTiddler, WikiTiddler>();

function copyWithoutComments(tiddler: WikiTiddler): WikiTiddler {
  let hasComments = false;
  const clean = (value: string): string => {
    const shown = publicValueOf(tiddler, value);
    hasComments ||= shown !== value;
    return shown;
  };
  const fields = Object.entries(tiddler.fields).map(([name, value]) => [name, clean(value)]);
  const creator = tiddler.creator && clean(tiddler.creator);
  const modifier = tiddler.modifier && clean(tiddler.modifier);
  // TiddlyWiki shows titles and tags as they are. In front matter they are fields like any other.
  const isNote = wikitextOf(tiddler.type) === 'markdown';
  const title = isNote ? clean(tiddler.title) : tiddler.title;
  const tags = isNote ? tiddler.tags.map(clean) : tiddler.tags;
  if (!hasComments) return tiddler;
  const distinctTags = [...new Set(tags)].filter(Boolean);
  return { ...tiddler, title, tags: distinctTags, creator, modifier, fields: Object.fromEntries(fields) };
}

/** The tiddlers without the comments in their fields. A copy stays the same object while its original does. */
export function withPublicFields(tiddlers: readonly WikiTiddler[]): WikiTiddler[] {
  let titles: Set<string> | undefined;
  return tiddlers.map((tiddler) => {
    const copy = cached(copies, tiddler, () => copyWithoutComments(tiddler));
    if (copy.title === tiddler.title) return copy;

    // Without its comment, the title may be empty or that of another note.
    titles ??= new Set(['', ...tiddlers.map(({ title }) => title)]);
    let { title } = copy;
    for (let count = 2; titles.has(title); count++) title = `${copy.title || 'Untitled'} (${count})`;
    titles.add(title);
    if (renamed.get(copy)?.title !== title) renamed.set(copy, { ...copy, title });
    return renamed.get(copy) as WikiTiddler;
  });
}
