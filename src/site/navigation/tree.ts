import { digestOf } from '../../model/digest.ts';
import { markOf, slugOf } from '../../model/slug.ts';
import { hasPage } from '../../model/tiddler.ts';
import type { NavEntry, NavItem, NavLink, NavList, PagePlace } from '../../plugin-api/navigation.ts';
import type { Collection } from '../../wiki/collection.ts';
import { PAGES_FOLDER } from '../paths.ts';
import type { UrlTable } from '../url-table.ts';
import type { OutlineItem } from './outline.ts';

/** A list of up to this many entries is shown whole. Of a longer one, a page shows `NEIGHBOURS` on each side. */
const WHOLE_LIST = 40;
const NEIGHBOURS = 8;
/** A tree of up to this many entries is in every page, and with up to `WHOLE_LIST` all of it is open. */
const WHOLE_TREE = 120;
/** Levels above a page that show their other entries. */
const MOST_LEVELS = 12;

interface Branch extends NavItem {
  hasChildren: boolean;
  readonly children: Branch[];
}

interface Position {
  readonly parent: Branch;
  readonly index: number;
  /** In the reading order. */
  step?: number;
}

/** A generated list of what an entry holds. */
export interface NavSection {
  readonly path: string;
  readonly url: string;
  readonly item: NavItem;
}

export interface TreeContext {
  readonly collection: Collection;
  readonly urls: UrlTable;
  titleOf(title: string): string;
}

/** A recipe's navigation, and each page's place in it. */
export class NavigationTree {
  readonly sections = new Map<string, NavSection>();
  readonly #top: Branch;
  readonly #urls: UrlTable;
  /** By address. A page that is in the tree several times has one place. */
  readonly #items = new Map<string, Branch>();
  readonly #positions = new Map<NavItem, Position>();
  readonly #sectionOf = new Map<NavItem, NavSection>();
  readonly #order: NavItem[] = [];

  constructor(outline: readonly OutlineItem[], context: TreeContext) {
    this.#urls = context.urls;
    this.#top = { label: '', url: context.urls.place(PAGES_FOLDER).url, hasChildren: false, children: [] };
    // Level by level, so that a page belongs where it is nearest the top, and a cycle ends.
    let level = [{ parent: this.#top, items: outline, way: '' }];
    while (level.length > 0) {
      const made = level.flatMap(({ parent, items, way }) =>
        items.map((item) => this.#add(item, parent, way, context)),
      );
      // Among parents at one level, the one that comes first in the page's own tags has it.
      level = made
        .sort((a, b) => a.rank - b.rank)
        .flatMap(({ branch, items, way }) => {
          if (!this.#items.has(branch.url)) this.#items.set(branch.url, branch);
          const owner = this.#items.get(branch.url) as Branch;
          if (items.length === 0 || owner.hasChildren) return [];
          owner.hasChildren = true;
          if (items.length > WHOLE_LIST) this.#addSection(owner, way);
          return { parent: owner, items, way };
        });
    }
    this.#number(this.#top);
  }

  get items(): readonly NavItem[] {
    return this.#top.children;
  }

  /** With `isShown` false, the page only stands in for the one at this address, as the home page does for its note. */
  placeOf(url: string, isShown = true): PagePlace {
    const item = this.#items.get(url);
    const way: NavItem[] = [];
    for (let at: NavItem | undefined = item; at && at !== this.#top; at = this.#positions.get(at)?.parent)
      way.unshift(at);
    const { step } = (item && this.#positions.get(item)) ?? {};
    return {
      tree: this.#listOf(this.#top, way, isShown ? item : undefined),
      breadcrumbs: way.slice(0, -1),
      previous: step === undefined ? undefined : this.#order[step - 1],
      next: step === undefined ? undefined : this.#order[step + 1],
    };
  }

  #listOf(parent: NavItem, way: readonly NavItem[], current: NavItem | undefined): NavList {
    const { children } = parent;
    const [next, ...rest] = way;
    const reach = way.length > MOST_LEVELS ? 0 : children.length > WHOLE_LIST ? NEIGHBOURS : WHOLE_LIST;
    const middle = (next && this.#positions.get(next)?.index) ?? 0;
    const shown = children.slice(Math.max(0, middle - reach), next ? middle + reach + 1 : 2 * reach);
    const { size } = this.#positions;
    const entries = shown.map((item): NavEntry => {
      const isOnWay = item === next;
      const list =
        item.children.length > 0 && (isOnWay || size <= WHOLE_TREE)
          ? this.#listOf(item, isOnWay ? rest : [], current)
          : undefined;
      return { item, isCurrent: item === current, list, isOpen: isOnWay || size <= WHOLE_LIST };
    });
    const isPart = shown.length < children.length;
    return { entries, moreUrl: isPart ? (this.#sectionOf.get(parent)?.url ?? parent.url) : undefined };
  }

  #add(item: OutlineItem, parent: Branch, wayToParent: string, { collection, urls, titleOf }: TreeContext) {
    const tiddler = item.title === undefined ? undefined : collection.get(item.title);
    const label = item.label ?? titleOf(item.title ?? '');
    const way = `${wayToParent}/${item.title ?? label}`;
    const url = item.url ?? (tiddler && urls.urlOf(tiddler.title));
    const branch = {
      label,
      url: url ?? '',
      title: tiddler && hasPage(tiddler) ? tiddler.title : undefined,
      hasChildren: false,
      children: [],
    };
    if (url === undefined) branch.url = this.#addSection(branch, way).url;
    this.#positions.set(branch, { parent, index: parent.children.push(branch) - 1 });
    const rank = tiddler?.tags.indexOf(parent.title ?? parent.label) ?? -1;
    return { branch, items: item.children ?? [], way, rank: rank === -1 ? Number.MAX_SAFE_INTEGER : rank };
  }

  #addSection(item: NavItem, way: string): NavSection {
    const known = this.#sectionOf.get(item);
    if (known) return known;
    let path = `${PAGES_FOLDER}/in/${slugOf(item.label)}-${markOf(way)}`;
    while (this.sections.has(path)) path += '-again';
    const section = { path, url: this.#urls.place(path).url, item };
    this.sections.set(path, section);
    this.#sectionOf.set(item, section);
    return section;
  }

  /** The reading order holds each of the site's own pages once, and no generated list. */
  #number(top: NavItem): void {
    const waiting = top.children.toReversed();
    for (let item = waiting.pop(); item; item = waiting.pop()) {
      const isOwn =
        item.title !== undefined || (item.url.startsWith(this.#urls.base) && /(?:\/|\.html)$/.test(item.url));
      const isStop = isOwn && this.#items.get(item.url) === item && this.#sectionOf.get(item)?.url !== item.url;
      if (isStop) (this.#positions.get(item) as Position).step = this.#order.push(item) - 1;
      for (const child of item.children.toReversed()) waiting.push(child);
    }
  }
}

const markOfItem = (item: NavLink | undefined): string =>
  item ? `${item.label}\0${item.url}\0${item.title}\0${item.hasChildren}\n` : '\n';

function markOfList({ entries, moreUrl }: NavList): string {
  let mark = `[${moreUrl}`;
  for (const { item, isCurrent, isOpen, list } of entries) {
    mark += `${markOfItem(item)}${isCurrent ? '*' : ''}${list ? `${isOpen}${markOfList(list)}` : ''}`;
  }
  return `${mark}]`;
}

/** Quicker than the digest of its JSON, which would take in the whole tree below each entry. */
export function digestOfPlace({ tree, breadcrumbs, previous, next }: PagePlace): string {
  return digestOf(markOfList(tree) + [...breadcrumbs, previous, next].map(markOfItem).join(''));
}
