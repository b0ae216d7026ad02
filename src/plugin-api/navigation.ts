/** An entry of a site's navigation tree. */
export interface NavLink {
  readonly label: string;
  /** Base path included. A section with no page of its own leads to a list of what it holds. */
  readonly url: string;
  /** Set when it leads to a tiddler's page. */
  readonly title?: string;
  readonly hasChildren: boolean;
}

export interface NavItem extends NavLink {
  readonly children: readonly NavItem[];
}

/** A run of entries that one page shows of the tree. */
export interface NavList {
  readonly entries: readonly NavEntry[];
  /** The address of the whole list, when this is only a part of it. */
  readonly moreUrl?: string;
}

export interface NavEntry {
  readonly item: NavLink;
  readonly isCurrent?: boolean;
  /** Its children. In a large tree, only the page and the entries above it have them. */
  readonly list?: NavList;
  readonly isOpen?: boolean;
}

/** Where a page stands in the tree. Its size does not grow with the site. */
export interface PagePlace {
  readonly tree: NavList;
  /** The entries above the page, from the top. */
  readonly breadcrumbs: readonly NavLink[];
  readonly previous?: NavLink;
  readonly next?: NavLink;
}
