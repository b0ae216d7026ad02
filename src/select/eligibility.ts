import type { Settings } from '../config/settings.ts';
import type { Bag } from '../model/bag.ts';
import { cached } from '../model/cached.ts';
import { WIKITEXT_TYPES } from '../model/content-types.ts';
import type { Diagnostic } from '../model/diagnostics.ts';
import { lazy } from '../model/lazy.ts';
import { chooseHolder } from '../model/namesakes.ts';
import { allows, GUEST, type User } from '../model/policy.ts';
import { rememberedFilter, rememberedMap } from '../model/remembered.ts';
import type { Tiddler, WikiTiddler } from '../model/tiddler.ts';
import type { Registry } from '../plugin-api/registry.ts';
import { type Hider, type Hiding, isUnfinished } from './hiding.ts';
import { withPluginNotes } from './plugin-notes.ts';
import { isModuleOnShow, isOnlyOutOfLists, isSessionState, roleOf } from './roles.ts';
import { disarm, forbiddenKindOf, refusalOf } from './untrusted.ts';
import { type Validated, validateBag, validateTiddler } from './validators.ts';

/** A tiddler that no recipe may choose. */
export interface Barred {
  readonly tiddler: WikiTiddler;
  readonly reason: 'hidden' | 'session-state' | 'rejected';
  readonly hiding?: Hiding;
  readonly problem?: Diagnostic;
}

export interface CheckedTiddlers {
  readonly eligible: readonly WikiTiddler[];
  readonly barred: readonly Barred[];
}

/** A bag as its validators left it. */
export interface CheckedBag extends Bag {
  readonly problem?: Diagnostic;
  /** Validates its tiddlers on first use, so that a bag that no recipe reads reports nothing. */
  readonly content: () => CheckedTiddlers;
}

type Verdict = Barred | { readonly tiddler: WikiTiddler; readonly reason?: undefined };

/** What is kept of a tiddler between builds. Whether it is hidden is not, since dates and sections decide that. */
interface Judged {
  readonly placed: WikiTiddler;
  /** Unset while it is hidden, so that validators report nothing of a draft. */
  verdict?: Verdict;
}

/** Gives one bag's verdicts, for as long as its `hider` holds. */
interface Judge {
  readonly known: WeakMap<Tiddler, Judged>;
  readonly hider: Hider;
  readonly verdictsOf: (tiddlers: readonly Tiddler[]) => readonly Verdict[];
}

const namesakesAmong = rememberedFilter(({ origin }: Tiddler) => origin?.namesake);

/** Decides what holds for a tiddler in every recipe: its role, its trust and whether it may be chosen at all. */
export class Eligibility {
  readonly #settings: Settings;
  readonly #registry: Registry;
  readonly #bags = new WeakMap<Bag, Validated<Bag>>();
  readonly #renamed = new WeakMap<Tiddler, Tiddler>();
  /** Keyed by the bag's name, syntax and `accept` policy, since a change to one of those changes its verdicts. */
  readonly #judges = new Map<string, Judge>();

  constructor(settings: Settings, registry: Registry) {
    this.#settings = settings;
    this.#registry = registry;
  }

  admit(source: Bag, hider: Hider): CheckedBag {
    const { value, problem } = cached(this.#bags, source, () => {
      const checked = validateBag(source, this.#registry);
      return { ...checked, value: withPluginNotes(checked.value, (plugin) => this.#isTrusted(plugin, checked.value)) };
    });
    const bag = { ...value, tiddlers: this.#withTitlesSettled(value.tiddlers, hider) };
    return { ...bag, problem, content: lazy(() => this.#contentOf(bag, hider)) };
  }

  /** A hidden note hands its title to a namesake that is not. With `--drafts` too, so that a preview moves no page. */
  #withTitlesSettled(tiddlers: readonly Tiddler[], hider: Hider): readonly Tiddler[] {
    const groups = new Map<string, Tiddler[]>();
    for (const tiddler of namesakesAmong(tiddlers)) {
      const namesake = tiddler.origin?.namesake;
      // A plugin may have given it another title.
      if (!namesake || (tiddler.title !== namesake.title && tiddler.title !== namesake.fallback)) continue;
      cached(groups, namesake.title, () => []).push(tiddler);
    }
    const titles = new Map<Tiddler, string | undefined>();
    for (const [title, group] of groups) {
      const holder = group.find((note) => note.title === title);
      const heir = chooseHolder(group.filter((note) => !hider.hidingOf(note)));
      if (holder && heir && heir !== holder) titles.set(heir, title).set(holder, holder.origin?.namesake?.fallback);
    }
    if (titles.size === 0) return tiddlers;
    return tiddlers.map((tiddler) => {
      const title = titles.get(tiddler);
      return title === undefined ? tiddler : cached(this.#renamed, tiddler, () => ({ ...tiddler, title }));
    });
  }

  #contentOf(bag: Bag, hider: Hider): CheckedTiddlers {
    const key = JSON.stringify([bag.name, bag.wikitext, bag.policy.accept]);
    const last = this.#judges.get(key);
    const judge = last?.hider === hider ? last : this.#judgeOf(bag, hider, last?.known ?? new WeakMap());
    this.#judges.set(key, judge);
    const eligible: WikiTiddler[] = [];
    const barred: Barred[] = [];
    for (const verdict of judge.verdictsOf(bag.tiddlers)) {
      if (verdict.reason) barred.push(verdict);
      else eligible.push(verdict.tiddler);
    }
    return { eligible, barred };
  }

  #judgeOf(bag: Bag, hider: Hider, known: Judge['known']): Judge {
    const verdictsOf = rememberedMap((source: Tiddler): Verdict => {
      const judged = cached(known, source, () => ({ placed: place(source, bag, this.#isTrusted(source, bag)) }));
      const screened = this.#screen(judged.placed, hider);
      if (screened) return screened;
      judged.verdict ??= judged.placed.trusted ? { tiddler: judged.placed } : this.#validate(source, bag);
      const { verdict } = judged;
      // A validator may have made it a draft.
      return (!verdict.reason && !verdict.tiddler.trusted && this.#screen(verdict.tiddler, hider)) || verdict;
    });
    return { known, hider, verdictsOf };
  }

  #validate(source: Tiddler, bag: Bag): Verdict {
    const isAccepted = this.#isAccepted(source, bag);
    const { value, problem } = validateTiddler(source, this.#registry);
    const tiddler = place(value, bag, false);
    if (problem) return { tiddler, reason: 'rejected', problem };
    const kind = forbiddenKindOf(tiddler, isAccepted);
    if (kind) return { tiddler, reason: 'rejected', problem: refusalOf(tiddler, `it is ${kind}`, isAccepted) };
    return { tiddler: disarm(tiddler) };
  }

  #screen(tiddler: WikiTiddler, hider: Hider): Barred | undefined {
    if (isSessionState(tiddler, tiddler.wikitext)) return { tiddler, reason: 'session-state' };
    const hiding = hider.hidingOf(tiddler);
    return hiding && !(this.#settings.drafts && isUnfinished(hiding))
      ? { tiddler, reason: 'hidden', hiding }
      : undefined;
  }

  /** A plugin's note is in the bag only if its plugin is trusted, whoever it names as its modifier. */
  #isTrusted(tiddler: Tiddler, bag: Bag): boolean {
    return tiddler.origin?.plugin !== undefined || (this.#isAccepted(tiddler, bag) && !this.#settings.safe);
  }

  #isAccepted({ modifier }: Tiddler, { policy }: Bag): boolean {
    return allows(policy.accept, this.#userNamed(modifier));
  }

  /** A file names its modifier but no roles. The only users with roles are those that recipes are read as. */
  #userNamed(name: string | undefined): User {
    if (!name || name === GUEST.name) return GUEST;
    return { name, roles: this.#settings.recipes.flatMap(({ as }) => (as.name === name ? as.roles : [])) };
  }
}

function place(tiddler: Tiddler, { name, wikitext }: Bag, trusted: boolean): WikiTiddler {
  const type = tiddler.type || WIKITEXT_TYPES[wikitext];
  // A spread that gains properties gives every copy a hidden class of its own, which slows each later read of it.
  const placed = Object.assign({}, tiddler, { type, bag: name, wikitext, role: roleOf(tiddler, wikitext), trusted });
  const awaitsLink =
    placed.role === 'system' && (isOnlyOutOfLists(tiddler, wikitext) || isModuleOnShow(tiddler, wikitext));
  return awaitsLink ? { ...placed, onlyIfLinked: true } : placed;
}
