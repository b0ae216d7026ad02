import { create, lettersOf } from './helpers.ts';
import { type Found, type Hit, loadPagefind, type Pagefind, type Section } from './pagefind.ts';

const BATCH = 10;
const PAUSE_MILLISECONDS = 80;

/** In the order of `SEARCH_WORDS` in the header's template. */
type Words = readonly [string, string, string, string, string, string, string, string];

const scoreOf = (section: Section): number =>
  section.weighted_locations.reduce((sum, word) => sum + word.balanced_score, 0);

/** It leads to the section that matches best, or to the top of a page whose title is the query. */
function resultItem(found: Found, isNamed: boolean): HTMLElement {
  const [best = found] = isNamed ? [] : [...found.sub_results].sort((a, b) => scoreOf(b) - scoreOf(a));
  const { url, excerpt, anchor } = best;
  const { title = found.url } = found.meta;
  const texts = excerpt.split(/<\/?mark>/).map((part) => part.replaceAll('&lt;', '<').replaceAll('&gt;', '>'));
  // The indexed text opens with the title, which the result already shows.
  let repeated = !anchor && texts.join('').startsWith(`${title}. `) ? title.length + 2 : 0;
  const parts = texts.map((text, index) => {
    const kept = text.slice(repeated);
    repeated -= text.length - kept.length;
    return index % 2 && kept ? create('mark', {}, kept) : kept;
  });
  // An excerpt from further down a section would not show which one it is.
  const heading = anchor?.text && !texts.join('').startsWith(anchor.text) ? `${anchor.text} › ` : '';
  return create('li', {}, create('a', { href: url }, create('b', {}, title), heading, ...parts));
}

/** The search's window. Results are real links, and the arrow keys move the focus along them. */
export class SearchDialog {
  readonly #dialog: HTMLDialogElement;
  readonly #input: HTMLInputElement;
  readonly #tag: HTMLSelectElement;
  readonly #more: HTMLButtonElement;
  readonly #status = create('span', { role: 'status' });
  readonly #list = create('ol');
  readonly #words: { readonly results: string; readonly noResults: string; readonly failed: string };
  readonly #pagefind: Promise<Pagefind>;
  #hits: Hit[] = [];
  /** Counts the queries, so that a slow answer never replaces that of a later one. */
  #turn = 0;
  #answered: Promise<void> | undefined;

  constructor(index: string, [search, tags, allTags, results, noResults, more, failed, close]: Words) {
    this.#words = { results, noResults, failed };
    this.#input = create('input', {
      type: 'search',
      placeholder: search,
      ariaLabel: search,
      autocomplete: 'off',
      enterKeyHint: 'go',
      oninput: () => this.#ask(),
    });
    this.#tag = create(
      'select',
      { ariaLabel: tags, hidden: true, onchange: () => this.#ask() },
      new Option(allTags, ''),
    );
    this.#more = create('button', { hidden: true, onclick: () => this.#showMore() }, more);
    this.#dialog = create(
      'dialog',
      { className: 'tp-search', ariaLabel: search },
      create(
        'div',
        { className: 'tp-search-field' },
        this.#input,
        create('button', { onclick: () => this.#dialog.close() }, close),
      ),
      create('div', { className: 'tp-search-status' }, this.#status, this.#tag),
      create('div', { className: 'tp-search-results' }, this.#list, this.#more),
    );
    this.#dialog.addEventListener('keydown', (event) => this.#onKey(event));
    this.#dialog.addEventListener('click', ({ target }) => {
      if (target === this.#dialog || (target as Element).closest('a')) this.#dialog.close();
    });
    document.body.append(this.#dialog);
    this.#pagefind = loadPagefind(index);
    this.#listTags().catch(() => this.#status.replaceChildren(failed));
  }

  open(): void {
    if (!this.#dialog.open) this.#dialog.showModal();
    this.#input.focus();
    this.#input.select();
  }

  async #listTags(): Promise<void> {
    const { tag = {} } = await (await this.#pagefind).filters();
    const names = Object.keys(tag).sort(new Intl.Collator().compare);
    for (const name of names) this.#tag.add(new Option(name, name));
    this.#tag.hidden = names.length === 0;
  }

  #ask(): void {
    this.#answered = this.#answer(++this.#turn).catch(() => this.#status.replaceChildren(this.#words.failed));
  }

  async #answer(turn: number): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
    const pagefind = await this.#pagefind;
    if (turn !== this.#turn) return;
    const query = this.#input.value.trim();
    const tag = this.#tag.value;
    const hits =
      query || tag ? (await pagefind.search(query || null, { filters: tag ? { tag } : {} })).results : undefined;
    const items = await this.#itemsFrom(hits ?? [], 0);
    if (turn !== this.#turn) return;
    this.#hits = hits ?? [];
    this.#list.replaceChildren(...items);
    this.#list.parentElement?.scrollTo(0, 0);
    this.#more.hidden = items.length === this.#hits.length;
    const { results, noResults } = this.#words;
    this.#status.textContent = hits
      ? (hits.length > 0 ? results : noResults).replace('{count}', String(hits.length))
      : '';
  }

  /** A batch of results. A page whose title is the query itself leads it. */
  async #itemsFrom(hits: readonly Hit[], start: number): Promise<HTMLElement[]> {
    const found = await Promise.all(hits.slice(start, start + BATCH).map((hit) => hit.data()));
    const isNamed = ({ meta }: Found): boolean => lettersOf(meta.title ?? '') === lettersOf(this.#input.value);
    found.sort((a, b) => Number(isNamed(b)) - Number(isNamed(a)));
    return found.map((page) => resultItem(page, isNamed(page)));
  }

  async #showMore(): Promise<void> {
    const hits = this.#hits;
    const start = this.#list.childElementCount;
    const items = await this.#itemsFrom(hits, start);
    if (hits !== this.#hits || start !== this.#list.childElementCount) return;
    this.#list.append(...items);
    items[0]?.querySelector('a')?.focus();
    this.#more.hidden = start + items.length === hits.length;
  }

  #onKey(event: KeyboardEvent): void {
    // While Chinese or Japanese is being composed, these keys belong to the input method.
    if (event.isComposing) return;
    const { key, target } = event;
    if (key === 'Escape') {
      // A search field would otherwise take the first Escape to empty itself.
      event.preventDefault();
      this.#dialog.close();
    } else if (target === this.#tag) return;
    else if (key === 'ArrowDown' || key === 'ArrowUp') {
      event.preventDefault();
      const stops = [this.#input, ...this.#list.querySelectorAll('a'), ...(this.#more.hidden ? [] : [this.#more])];
      const at = stops.indexOf(target as HTMLInputElement);
      stops.at((at + (key === 'ArrowDown' ? 1 : -1)) % stops.length)?.focus();
    } else if (key === 'Enter' && target === this.#input) {
      void this.#answered?.then(() => this.#list.querySelector('a')?.click());
    } else if (/^(?:\S|Backspace)$/.test(key) && !event.ctrlKey && !event.metaKey) this.#input.focus();
  }
}
