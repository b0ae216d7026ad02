import type { RecordedWiki } from '../../wiki/recorded-wiki.ts';
/** A navigation entry as its author gave it. Plain data. */
export interface OutlineItem {
  /** Default: the page's display title. */
  readonly label?: string;
  readonly title?: string;
  readonly url?: string;
  readonly children?: readonly OutlineItem[];
}

/** How an author has said that a site is organised. */
export interface SiteOutline {
  readonly items: readonly OutlineItem[];
  /** Whether its labels also name the notes that have neither a title nor an opening heading. */
  readonly namesPages?: boolean;
  /** Whether it leaves the tree to the folders. */
  readonly usesFolders?: boolean;
  /** The markup that it came from, where the sidebar shows that as its author laid it out. */
  readonly menu?: string;
  /** What the same file calls the site. */
  readonly siteTitle?: string;
}

export function titlesIn({ title, children = [] }: OutlineItem): string[] {
  return [...(title === undefined ? [] : [title]), ...children.flatMap(titlesIn)];
}

/** Drops what leads to no listed page. The entries under a dropped one move up, so that its label is not shown. */
export function onlyListed(items: readonly OutlineItem[], wiki: RecordedWiki): OutlineItem[] {
  return items.flatMap((item) => {
    const children = onlyListed(item.children ?? [], wiki);
    if (item.title === undefined)
      return item.url || (item.label && children.length > 0) ? { ...item, children } : children;
    const role = wiki.roleOf(item.title);
    const isShown = role === 'page' || (role === 'attachment' && wiki.urlOf(item.title) !== undefined);
    return isShown ? { ...item, children } : children;
  });
}
