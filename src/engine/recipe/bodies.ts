import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Project } from '../../config/settings.ts';
import type { Read, Result } from '../../incremental/reads.ts';
import { hasPage } from '../../model/tiddler.ts';
import type { SiteBody } from '../../site/recipe-site.ts';
import type { RecipeWiki } from '../../site/recipe-wiki.ts';
import type { Progress } from '../progress.ts';
import { RenderPool } from '../threads/render-pool.ts';
import { forcedThreads } from '../threads/thread-count.ts';
import { countLeft, queueOf, renderFrom, type TitleQueue } from '../threads/title-queue.ts';

/** Something that was done again, and the read whose answer changed. There is none for what is new. */
export interface Redone {
  readonly name: string;
  readonly cause?: Read;
}

/** Code is slow until Node has optimised it, so the time left is estimated from the quickest of this many turns. */
const TURNS_JUDGED = 4;

/** The rendered bodies of one recipe. */
export class RecipeBodies {
  readonly results: Map<string, Result<SiteBody>>;
  readonly #content: RecipeWiki;
  readonly #project: Project;
  #bodies = new Map<string, SiteBody>();
  /** What has been rendered since the last `refresh`. */
  readonly #rendered = new Map<string, Redone>();
  /** Whether a body has joined or left the series, or one in it has changed. */
  #isSeriesStale = false;

  constructor(content: RecipeWiki, project: Project, results: Map<string, Result<SiteBody>>) {
    this.#content = content;
    this.#project = project;
    this.results = results;
  }

  /** Renders the bodies that are new or stale. Returns every page's body, by title in order, and what it rendered. */
  async refresh(progress: Progress): Promise<{ bodies: Map<string, SiteBody>; rendered: Redone[] }> {
    const { collection } = this.#content.wiki;
    const titles = this.#pageTitles();
    await this.#renderAll(progress);
    const rendered = [...this.#rendered.values()];
    this.#rendered.clear();

    if (!collection.edited) this.#bodies = new Map();
    const bodies = this.#bodies;
    for (const title of collection.edited ? rendered.map(({ name }) => name) : titles)
      bodies.set(title, (this.results.get(title) as Result<SiteBody>).value);
    return { bodies, rendered };
  }

  /** The titles that some pages lead to, link by link, with themselves. No other is rendered. */
  async reachedFrom(titles: readonly string[], progress: Progress): Promise<Set<string>> {
    const { collection } = this.#content.wiki;
    const reached = new Set<string>();
    const isNew = (title: string): boolean => {
      const tiddler = reached.has(title) ? undefined : collection.get(title);
      reached.add(title);
      return tiddler !== undefined && hasPage(tiddler);
    };
    for (let next = titles.filter(isNew); next.length > 0; ) {
      await this.#renderStale(next, progress);
      if (this.#isSeriesStale) await this.#renderAll(progress);
      const bodies = next.flatMap((title) => this.results.get(title)?.value ?? []);
      next = bodies
        .flatMap(({ links, asideLinks = [] }) => [...links.map(({ title }) => title), ...asideLinks])
        .filter(isNew);
    }
    return reached;
  }

  #pageTitles(): readonly string[] {
    const { collection } = this.#content.wiki;
    return collection.keep('page-titles', () =>
      collection
        .tiddlers()
        .filter(hasPage)
        .map(({ title }) => title),
    );
  }

  readonly #isInSeries = (title: string): boolean => this.results.get(title)?.value.isInSeries === true;

  async #renderAll(progress: Progress): Promise<void> {
    const titles = this.#pageTitles();
    await this.#renderStale(titles, progress);
    const kept = this.results.size > titles.length ? new Set(titles) : undefined;
    for (const title of kept ? this.results.keys() : []) {
      if (kept?.has(title)) continue;
      this.#isSeriesStale ||= this.#isInSeries(title);
      this.results.delete(title);
    }
    if (this.#isSeriesStale) await this.#renderSeries(titles.filter(this.#isInSeries), progress);
  }

  /** Each of these may depend on all before it, so they are rendered again together. */
  async #renderSeries(titles: readonly string[], progress: Progress): Promise<void> {
    const { renderer, wiki } = this.#content;
    const end = renderer.series.begin();
    try {
      for (const queue = queueOf(titles); countLeft(queue) > 0; await yieldToEvents()) {
        for (const [name, body] of renderFrom(queue, renderer, wiki.reads)) {
          this.results.set(name, body);
          if (!this.#rendered.has(name)) this.#rendered.set(name, { name });
        }
        progress('Rendering', titles.length - countLeft(queue), titles.length);
      }
      this.#isSeriesStale = false;
    } finally {
      end();
    }
  }

  async #renderStale(titles: readonly string[], progress: Progress): Promise<void> {
    const stale: string[] = [];
    for (const name of titles) {
      const result = this.results.get(name);
      const cause = result && this.#content.wiki.reads.staleRead(result);
      if (result && !cause) continue;
      stale.push(name);
      this.#isSeriesStale ||= this.#isInSeries(name);
      if (!this.#rendered.has(name)) this.#rendered.set(name, { name, cause });
    }
    await this.#render(stale, progress);
    this.#isSeriesStale ||= stale.some(this.#isInSeries);
  }

  async #render(titles: readonly string[], progress: Progress): Promise<void> {
    const { renderer, wiki } = this.#content;
    const waiting = new Set(titles);
    const take = (bodies: Iterable<[string, Result<SiteBody>]>): void => {
      for (const [title, body] of bodies) {
        this.results.set(title, body);
        waiting.delete(title);
      }
      progress('Rendering', titles.length - waiting.size, titles.length);
    };

    const queue = queueOf(titles);
    const pool = titles.length > 1 ? this.#poolFor(queue, take) : undefined;
    try {
      if (pool && forcedThreads()) {
        pool.growFor(0);
        await pool.nextDelivery();
      }
      const paces: number[] = [];
      while (countLeft(queue) > 0) {
        const started = performance.now();
        const bodies = renderFrom(queue, renderer, wiki.reads);
        take(bodies);
        if (countLeft(queue) === 0) break;
        paces.push((performance.now() - started) / bodies.length);
        if (paces.length >= TURNS_JUDGED) pool?.growFor(Math.min(...paces.slice(-TURNS_JUDGED)) * countLeft(queue));
        await yieldToEvents();
      }
      while (waiting.size > 0 && (await pool?.nextDelivery()));
    } finally {
      pool?.close();
    }
    for (const lost = queueOf([...waiting]); countLeft(lost) > 0; ) take(renderFrom(lost, renderer, wiki.reads));
  }

  /** Gives no pool if plugins were passed as objects, since other threads cannot load those. */
  #poolFor(queue: TitleQueue, take: (bodies: Map<string, Result<SiteBody>>) => void): RenderPool | undefined {
    const { registry, options, digest } = this.#project;
    const hasPlugins = registry.plugins.length > 0;
    if (hasPlugins && !options) return undefined;
    const { wiki } = this.#content;
    const project = hasPlugins && options ? { options, digest } : undefined;
    const job = { wiki: this.#content.options, project, tiddlers: wiki.collection.tiddlers(), now: wiki.now(), queue };
    return new RenderPool(job, wiki.reads, take);
  }
}
