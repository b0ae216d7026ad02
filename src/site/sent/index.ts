import { sendsSource } from '../../config/settings.ts';
import type { Read } from '../../incremental/reads.ts';
import { attempt } from '../../model/attempt.ts';
import { cached } from '../../model/cached.ts';
import { wikitextOf } from '../../model/content-types.ts';
import type { Diagnostic } from '../../model/diagnostics.ts';
import { digestOf } from '../../model/digest.ts';
import { lazy } from '../../model/lazy.ts';
import { type Filter, hasPage, type WikiTiddler } from '../../model/tiddler.ts';
import type { Sending, SentFields, SentTiddler, SentTiddlers } from '../../plugin-api/sent.ts';
import { applyFilterAt } from '../../select/layers.ts';
import { locatorIn } from '../../select/places.ts';
import { runTw5Filter } from '../../syntaxes/tw5/adapter/filter.ts';
import { usesIn } from '../../syntaxes/tw5/uses.ts';
import { addressesIn } from '../body-addresses.ts';
import type { RecipeSite } from '../recipe-site.ts';
import { Chooser, type Needs } from './choose.ts';
import { withoutMetadata } from './fields.ts';
import { noticesOf } from './notices.ts';
import { turnedAwayIn } from './plugins.ts';

/** What live pages and the download send of one recipe's site. It outlives rebuilds. */
export class Sent implements Sending {
  readonly isLive: Sending['isLive'];
  readonly livePages: Sending['livePages'];
  readonly shared: Sending['shared'];
  readonly ownOf: Sending['ownOf'];
  readonly #site: RecipeSite;
  readonly #cleaned = new WeakMap<SentFields, SentFields>();
  readonly #turnedAway = new WeakMap<WikiTiddler, ReadonlySet<string>>();

  constructor(site: RecipeSite) {
    this.#site = site;
    const { reads } = site.wiki;
    this.isLive = reads.define('is-live', (title) => this.#live().has(title));
    this.livePages = reads.define('live-pages', () => [...this.#live()]);
    this.shared = reads.define('sent', () => this.#shared().sent, { fingerprint: () => this.#shared().digest() });
    this.ownOf = reads.define('sent-in-page', (title) => this.#ownOf(title));
  }

  /** Whether anything is sent at all. Ask once the site has its bodies. */
  get isInUse(): boolean {
    return this.#site.settings.download || this.#live().size > 0;
  }

  /** Ask once the site has its bodies. */
  diagnostics(): Diagnostic[] {
    if (!sendsSource(this.#site.settings)) return [];
    return noticesOf(this.#site, this, this.#chooser());
  }

  #passing(key: 'live' | 'send'): Set<WikiTiddler> {
    const { settings, registry, wiki } = this.#site;
    const locate = locatorIn(settings.root, settings.configName);
    const passing = (filter: Filter): WikiTiddler[] => {
      const place = { words: `for \`${key}\``, locate: () => locate(typeof filter === 'string' ? filter : key) };
      return applyFilterAt(place, filter, wiki.collection.tiddlers(), registry);
    };
    return new Set(settings[key].flatMap(passing));
  }

  #live(): ReadonlySet<string> {
    return this.#site.wiki.memo('sent:live', () => {
      const passed = this.#passing('live');
      const canLive = (tiddler: WikiTiddler): boolean =>
        hasPage(tiddler) &&
        (wikitextOf(tiddler.type) === 'tw5' || tiddler.wikitext === 'tw5') &&
        this.#chooser().goesAsSource(tiddler);
      return new Set([...passed].filter(canLive).map(({ title }) => title));
    });
  }

  #chooser(): Chooser {
    const { wiki, registry, settings, recipe } = this.#site;
    const filtersFor = ({ bag }: WikiTiddler): Filter[] =>
      [recipe.publish, ...settings.publish, ...recipe.lines.map((line) => line.bag === bag && line.filter)].filter(
        (filter): filter is Filter => Boolean(filter),
      );
    return wiki.memo('sent:chooser', () => {
      const { collection } = wiki;
      const titlesOf = (tiddlers: Iterable<WikiTiddler> = []) => new Set(Array.from(tiddlers, ({ title }) => title));
      const imports = collection.get('$:/core/config/GlobalImportFilter')?.text;
      const asked = titlesOf(this.#passing('send'));
      return new Chooser({
        collection,
        registry,
        skipTemplates: settings.skipTemplates ?? [],
        htmlOf: (title) => this.#site.content.bodies.get(title)?.html ?? '',
        turnedAwayIn: (plugin) =>
          cached(this.#turnedAway, plugin, () => turnedAwayIn(plugin, filtersFor(plugin), registry)),
        withoutMetadata: (shadow) => cached(this.#cleaned, shadow, () => withoutMetadata(shadow, this.#site.cleaner)),
        asked,
        isAskedByName: (title) =>
          asked.has(title) && settings.send.some((filter) => String(filter).includes(`[${title}]`)),
        imported: titlesOf(imports ? attempt(() => runTw5Filter(imports, collection.tiddlers())) : []),
      });
    });
  }

  #shared(): { sent: SentTiddlers; needs: Needs; digest: () => string } {
    const { wiki } = this.#site;
    return wiki.memo('sent:shared', () => {
      const pages = wiki.collection.pages().map(({ title }) => title);
      const needs = this.#needsOf(pages, this.#site.content.madeFrom.stylesheets);
      const tiddlers = this.#chooser().all(needs);
      const sent = { tiddlers, addresses: this.#addressesOf(pages, tiddlers) };
      const content = [tiddlers.map(({ form, fields }) => [form, fields]), sent.addresses];
      return { sent, needs, digest: lazy(() => digestOf(JSON.stringify(content))) };
    });
  }

  #ownOf(title: string): SentTiddlers {
    const { collection } = this.#site.wiki;
    const page = collection.get(title);
    if (page?.role !== 'unlisted') return { tiddlers: [], addresses: [] };
    const chooser = this.#chooser();
    const own = this.#needsOf([title]);
    const common = this.#shared().needs.used;
    // Its copy of a tiddler takes the place of the shared one, so it holds that one's fields too.
    const used = new Map(
      Array.from(own.used, ([name, fields]) => [name, new Set([...fields, ...(common.get(name) ?? [])])]),
    );
    const shown = collection.tiddlers().filter((tiddler) => tiddler.role === 'attachment' && own.shows(tiddler));
    const others = [...new Set([...used.keys(), ...shown.map((tiddler) => tiddler.title)])].sort();
    const tiddlers = [
      chooser.page(page),
      ...others.map((other) => (other === title ? undefined : chooser.one(other, { ...own, used }))),
    ].filter((tiddler) => tiddler !== undefined);
    return { tiddlers, addresses: this.#addressesOf([title], tiddlers) };
  }

  #needsOf(pages: readonly string[], otherReads: readonly Read[] = []): Needs {
    const { content, urls, wiki } = this.#site;
    const used = new Map<string, Set<string>>();
    // A page that goes as HTML already holds what it read.
    const sources = pages.filter((title) => this.#chooser().goesAsSource(wiki.collection.get(title) as WikiTiddler));
    const reads = new Set([
      ...otherReads,
      ...sources.flatMap((title) => content.madeFrom.bodies.get(title)?.reads ?? []),
    ]);
    for (const [title, field] of usesIn([...reads])) cached(used, title, () => new Set()).add(field);
    const shown = lazy(() => new Set(pages.flatMap((title) => addressesIn(content.bodies.get(title)))));
    return { used, shows: ({ title, fields }) => shown().has(urls.urlOf(title) ?? fields._canonical_uri ?? '#') };
  }

  /** Those of the pages, of the unlisted ones that they link to, and of the files that are sent. */
  #addressesOf(pages: readonly string[], tiddlers: readonly SentTiddler[]): SentTiddlers['addresses'] {
    const { content, urls } = this.#site;
    const links = pages.flatMap((title) => content.bodies.get(title)?.links ?? []);
    const linked = links.flatMap(({ title }) => (content.bodies.has(title) ? title : []));
    const files = tiddlers.flatMap(({ form, fields }) => (form === 'file' ? fields.title : []));
    return [...new Set([...pages, ...linked, ...files])].flatMap((title) => {
      const url = urls.urlOf(title);
      return url ? [[title, url] as const] : [];
    });
  }
}
