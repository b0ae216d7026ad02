/** The part of a page from one heading to the next, or before the first. */
export interface Section {
  readonly url: string;
  /** HTML in which only `<mark>` is markup. */
  readonly excerpt: string;
  readonly anchor?: { readonly text?: string };
  readonly weighted_locations: readonly { readonly balanced_score: number }[];
}

export interface Found extends Section {
  readonly meta: { readonly title?: string };
  /** The sections that match. */
  readonly sub_results: readonly Section[];
}

export interface Hit {
  data(): Promise<Found>;
}

/** The part of Pagefind's browser API that the search uses. */
export interface Pagefind {
  options(options: { basePath: string; baseUrl: string; excerptLength: number }): Promise<void>;
  filters(): Promise<{ tag?: Record<string, number> }>;
  search(query: string | null, options: { filters: { tag?: string } }): Promise<{ results: Hit[] }>;
}

/** `index` is the address of the index's folder, which lies in that of the home page. */
export async function loadPagefind(index: string): Promise<Pagefind> {
  const pagefind: Pagefind = await import(/* @vite-ignore */ `${index}pagefind.js`);
  await pagefind.options({ basePath: index, baseUrl: index.replace(/[^/]+\/$/, ''), excerptLength: 24 });
  return pagefind;
}
