import type { Result } from '../incremental/reads.ts';
import { wikitextOf } from '../model/content-types.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { RecordedWiki } from '../wiki/recorded-wiki.ts';
import type { Session } from './session.ts';

const askers = new WeakMap<RecordedWiki, (title: string) => readonly string[]>();

/** Makes each tiddler's links a read of their own, so that an edit which leaves them alone redoes no list. */
export function defineLinks(wiki: RecordedWiki, syntaxFor: Session['syntaxFor']): void {
  const results = new Map<string, Result<readonly string[]>>();
  const find = (title: string): readonly string[] => {
    const tiddler = wiki.get(title);
    if (!tiddler || tiddler.role === 'attachment') return [];
    // TW5 claims the plain texts of its wikis too, and would be started for them.
    const owner = wikitextOf(tiddler.type) ? tiddler : undefined;
    return [...new Set(syntaxFor(tiddler.type, owner).links?.(tiddler))];
  };
  askers.set(
    wiki,
    wiki.reads.define('written-links', (title) => wiki.reads.refresh(results, title, () => find(title))),
  );
}

/** The titles that a tiddler's own text links to. A body cannot wait for other bodies, so they are read unrendered. */
export function linksIn(wiki: RecordedWiki, { title }: Pick<WikiTiddler, 'title'>): readonly string[] {
  return askers.get(wiki)?.(title) ?? [];
}
