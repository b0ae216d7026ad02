import { cached } from '../model/cached.ts';
import { lazy } from '../model/lazy.ts';
import type { Recipe } from '../model/recipe.ts';
import {
  type Filter,
  formatTitleList,
  hasPage,
  parseTitleList,
  type Tiddler,
  type WikiTiddler,
} from '../model/tiddler.ts';
import type { Registry } from '../plugin-api/registry.ts';
import { isCanvas } from '../wiki/canvas.ts';
import type { CheckedBag } from './eligibility.ts';
import { isTw5Filter } from './filter.ts';
import { applyFilterAt, type Layers } from './layers.ts';
import { Mentions, partsOf } from './mentions.ts';
import type { Locate } from './places.ts';
import { withoutNotes } from './plugin-notes.ts';
import { withPublicFields } from './public-fields.ts';
import { isSessionState } from './roles.ts';
import { hasOwnTagOrField, isSupport, withoutOwnTagsAndFields } from './support.ts';

/** What a site is made of, once `publish` has narrowed its recipe. */
export interface Published {
  readonly tiddlers: readonly WikiTiddler[];
  /** Winning copies that are left out after all, by title. */
  readonly withheld: ReadonlyMap<string, Withheld>;
}

export type Withheld = { readonly tiddler: WikiTiddler } & (
  | { readonly reason: 'publish'; readonly filter: Filter }
  | { readonly reason: 'mentioned-privately'; readonly by: string }
);

const FAVICON = '$:/favicon.ico';

/** Narrows one recipe, build after build. The copies that it makes stay the same objects while their originals do. */
export class Publisher {
  readonly #registry: Registry;
  readonly #locate: Locate;
  readonly #pageless = new WeakMap<WikiTiddler, WikiTiddler>();
  readonly #lastTrials = new Map<Filter, { marked: readonly WikiTiddler[]; turnedAway: ReadonlySet<WikiTiddler> }>();
  readonly #relisted = new WeakMap<WikiTiddler, WikiTiddler>();
  #mentions: Mentions | undefined;

  constructor(registry: Registry, locate: Locate) {
    this.#registry = registry;
    this.#locate = locate;
  }

  publish(recipe: Recipe, filters: readonly Filter[], layers: Layers, bags: readonly CheckedBag[]): Published {
    const withheld = new Map<string, Withheld>();
    let tiddlers = [...layers.winners.values()];
    for (const filter of filters) tiddlers = this.#narrow(recipe, filter, tiddlers, withheld);

    const leftOut = leftOutOf(recipe, layers, bags, withheld);
    this.#withholdAttachments(tiddlers, leftOut, withheld);
    // A missing `$:/` title may be one of TW5's shadows, whose order a list still decides.
    const leftOutTitles = lazy(
      () => new Set(leftOut.map(({ title }) => title).filter((own) => !own.startsWith('$:/'))),
    );
    const isPrivate = (title: string): boolean => {
      const winner = layers.winners.get(title);
      return winner ? winner.role === 'unlisted' || withheld.has(title) : leftOutTitles().has(title);
    };
    const kept = tiddlers.filter(
      ({ role, title, origin }) => role !== 'attachment' || !(withheld.has(title) || isCanvas(origin?.path ?? title)),
    );
    return { tiddlers: withPublicFields(kept).map((tiddler) => this.#withoutListed(tiddler, isPrivate)), withheld };
  }

  #narrow(recipe: Recipe, filter: Filter, tiddlers: WikiTiddler[], withheld: Map<string, Withheld>): WikiTiddler[] {
    const words = `that narrows what the recipe "${recipe.name}" publishes`;
    const place = { words, locate: () => this.#locate(typeof filter === 'string' ? filter : 'publish') };
    const passing = (candidates: readonly WikiTiddler[]): Set<WikiTiddler> =>
      new Set(applyFilterAt(place, filter, candidates, this.#registry));
    // A TW5 filter may look things up in system tiddlers, while a query's `limit` should count pages alone.
    const isQuery = typeof filter === 'string' && !isTw5Filter(filter);
    const passed = passing(isQuery ? tiddlers.filter(hasPage) : tiddlers);
    const optional = isQuery ? tiddlers.filter(({ onlyIfLinked }) => onlyIfLinked) : [];
    const mayGainPage = optional.length > 0 ? passing(optional) : passed;

    const marked = tiddlers.filter(
      (tiddler) => isSupport(tiddler) && hasOwnTagOrField(tiddler) && !passed.has(tiddler),
    );
    const turnedAway = this.#turnedAway(filter, marked, passing);

    const kept: WikiTiddler[] = [];
    for (const tiddler of tiddlers) {
      if (passed.has(tiddler)) kept.push(tiddler);
      else if (!isSupport(tiddler) || turnedAway.has(tiddler))
        withheld.set(tiddler.title, { tiddler, reason: 'publish', filter });
      else if (hasPage(tiddler) || (tiddler.onlyIfLinked && !mayGainPage.has(tiddler)))
        kept.push(cached(this.#pageless, tiddler, () => ({ ...tiddler, role: 'system', onlyIfLinked: undefined })));
      else kept.push(tiddler);
    }
    return kept;
  }

  /**
   * A macro or picture stays even if the filter does not pick it, unless the filter rejects it for a tag or field, as
   * `[!tag[Private]]` does. This finds those: they fail the filter, but would pass without their own tags and fields.
   */
  #turnedAway(
    filter: Filter,
    marked: readonly WikiTiddler[],
    passing: (candidates: readonly WikiTiddler[]) => Set<WikiTiddler>,
  ): ReadonlySet<WikiTiddler> {
    const last = this.#lastTrials.get(filter) ?? { marked: [], turnedAway: new Set() };
    if (last.marked.length === marked.length && marked.every((one, at) => one === last.marked[at]))
      return last.turnedAway;
    const unmarked = marked.map(withoutOwnTagsAndFields);
    const [passedMarked, passedUnmarked] = [passing(marked), passing(unmarked)];
    const turnedAway = new Set(
      marked.filter((one, at) => !passedMarked.has(one) && passedUnmarked.has(unmarked[at] ?? one)),
    );
    this.#lastTrials.set(filter, { marked, turnedAway });
    return turnedAway;
  }

  /** Withholds each attachment that only left-out tiddlers and comments mention. */
  #withholdAttachments(
    tiddlers: readonly WikiTiddler[],
    leftOut: readonly Tiddler[],
    withheld: Map<string, Withheld>,
  ): void {
    const attachments = tiddlers.filter(({ role }) => role === 'attachment');
    if (attachments.length === 0) return;
    const notes = tiddlers.filter(({ role }) => role !== 'attachment');
    const parts = notes.map((note) => partsOf(withoutNotes(note)));
    const hidden = leftOut.concat(parts.flatMap(({ hidden }) => hidden ?? []));
    if (hidden.length === 0) return;
    const mentions = this.#mentions?.isFor(attachments) ? this.#mentions : new Mentions(attachments);
    this.#mentions = mentions;

    const privately = mentions.reachedFrom(hidden, attachments);
    if (privately.size === 0) return;
    const publicly = mentions.reachedFrom(
      parts.map(({ shown }) => shown),
      attachments,
    );
    for (const [tiddler, by] of privately) {
      const isShown = publicly.has(tiddler) || tiddler.title === FAVICON;
      if (!isShown) withheld.set(tiddler.title, { tiddler, reason: 'mentioned-privately', by: by.title });
    }
  }

  /** TiddlyWiki fills `list` fields by itself as tiddlers are dragged, so their authors do not see what they name. */
  #withoutListed(tiddler: WikiTiddler, isPrivate: (title: string) => boolean): WikiTiddler {
    if (!tiddler.fields.list) return tiddler;
    const titles = parseTitleList(tiddler.fields.list);
    if (!titles.some(isPrivate)) return tiddler;
    const list = formatTitleList(titles.filter((title) => !isPrivate(title)));
    if (this.#relisted.get(tiddler)?.fields.list !== list) this.#relisted.delete(tiddler);
    return cached(this.#relisted, tiddler, () => ({ ...tiddler, fields: { ...tiddler.fields, list } }));
  }
}

/** The content of all bags that this site does without. Session state is none: it names whatever was last opened. */
function leftOutOf(
  recipe: Recipe,
  layers: Layers,
  bags: readonly CheckedBag[],
  withheld: ReadonlyMap<string, Withheld>,
): Tiddler[] {
  const { winners, hidden, refused, readable } = layers;
  const narrowed = Array.from(withheld.values(), ({ tiddler }): Tiddler => tiddler);
  const byBag = bags.map((bag): readonly Tiddler[] => {
    if (!readable.includes(bag)) return bag.tiddlers.filter((tiddler) => !isSessionState(tiddler, bag.wikitext));
    const { eligible, barred } = bag.content();
    const barredContent = barred.filter(({ reason }) => reason !== 'session-state').map(({ tiddler }) => tiddler);
    if (recipe.lines.some((line) => line.bag === bag.name && !line.filter)) return barredContent;
    return barredContent.concat(
      eligible.filter((tiddler) => winners.get(tiddler.title) !== tiddler && !hidden.has(tiddler)),
    );
  });
  return narrowed.concat([...refused.keys()], ...byBag);
}
