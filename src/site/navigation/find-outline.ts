import type { Problem } from '../../render/session.ts';
import type { BookContext } from './from-books.ts';
import { outlineOfBook } from './from-books.ts';
import { outlineOfHtml } from './from-html.ts';
import { CONTENTS_TAG, outlineOfTag } from './from-tags.ts';
import { outlineOfTw5 } from './from-tw5.ts';
import type { OutlineItem, SiteOutline } from './outline.ts';
import { onlyListed } from './outline.ts';

export interface OutlineContext extends BookContext {
  /** The config's `nav`, if it has one. */
  readonly configured?: readonly OutlineItem[];
  /** Renders TW5 text. Unset when the site has no TW5 wiki. */
  readonly renderTw5?: (text: string) => string;
  /** Renders a Classic wiki's `MainMenu`, if there is one. */
  menu(): string | undefined;
}

/** The first of the places in which an author says how a site is organised. With none, the folders say it. */
export function findOutline(context: OutlineContext, problems: Problem[]): SiteOutline | undefined {
  const { wiki, configured, renderTw5 } = context;
  if (configured) return { items: configured };
  const ofTw5 = renderTw5 ? outlineOfTw5(wiki, renderTw5) : [];
  if (ofTw5.length > 0) return { items: ofTw5 };
  const menu = context.menu();
  if (menu !== undefined) return { items: onlyListed(outlineOfHtml(menu), wiki), menu };
  const tagged = outlineOfTag(wiki, CONTENTS_TAG);
  if (tagged.length > 0) return { items: tagged };
  const book = outlineOfBook(context, problems);
  return book && { ...book, items: onlyListed(book.items, wiki), usesFolders: book.items.length === 0 };
}
