import { isDeepStrictEqual } from 'node:util';
import { lazy } from '../../model/lazy.ts';
import { sortByTitle } from '../../model/order.ts';
import type { Collection } from '../../wiki/collection.ts';
import type { SiteContent } from '../recipe-site.ts';
import { outlineOfFolders } from './from-folders.ts';
import type { OutlineItem, SiteOutline } from './outline.ts';
import type { TreeContext } from './tree.ts';
import { NavigationTree } from './tree.ts';

/** What a site's pages are called and how they are arranged. It lasts for as long as no edit changes either. */
export class Structure {
  readonly outline: SiteOutline | undefined;
  readonly #context: Omit<TreeContext, 'titleOf'>;
  /** The headings that rendering found. */
  readonly #headings = new Map<string, string>();
  readonly #labels = new Map<string, string>();
  readonly #kept = new Map<string, unknown>();

  constructor(collection: Collection, { urls, bodies, outline }: SiteContent) {
    this.outline = outline;
    this.#context = { collection, urls };
    for (const [title, { heading }] of bodies) if (heading) this.#headings.set(title, heading);
    const takeLabels = ({ title, label, children = [] }: OutlineItem): void => {
      const isUnnamed = title !== undefined && collection.get(title)?.origin?.isNamedByFile && !this.#labels.has(title);
      if (isUnnamed && label) this.#labels.set(title, label);
      children.forEach(takeLabels);
    };
    if (outline?.namesPages) outline.items.forEach(takeLabels);
  }

  /** Whether it still holds after an edit that rendered these bodies again. */
  holds({ bodies, outline }: SiteContent, rendered: readonly string[]): boolean {
    const isSameOutline = outline === this.outline || isDeepStrictEqual(outline, this.outline);
    return (
      isSameOutline &&
      rendered.every((title) => (bodies.get(title)?.heading || undefined) === this.#headings.get(title))
    );
  }

  readonly titleOf = (title: string): string => this.#headings.get(title) ?? this.#labels.get(title) ?? title;

  readonly tree = lazy(() => {
    const { collection } = this.#context;
    const items =
      this.outline && !this.outline.usesFolders
        ? this.outline.items
        : outlineOfFolders(collection.pages(), this.titleOf);
    return new NavigationTree(items, { ...this.#context, titleOf: this.titleOf });
  });

  /** Pages that are in the order of their titles, put in that of their display titles. */
  inOrder(titles: string[]): string[] {
    return this.#headings.size + this.#labels.size === 0 ? titles : sortByTitle(titles, this.titleOf);
  }

  /** Does work once for as long as the structure lasts, so it must depend on nothing else. */
  keep<Value>(key: string, work: () => Value): Value {
    if (!this.#kept.has(key)) this.#kept.set(key, work());
    return this.#kept.get(key) as Value;
  }
}
