import { type Diagnostic, DiagnosticError, messageOf } from '../model/diagnostics.ts';
import { allows } from '../model/policy.ts';
import type { Recipe } from '../model/recipe.ts';
import { didYouMean } from '../model/suggest.ts';
import type { Filter, Tiddler, WikiTiddler } from '../model/tiddler.ts';
import type { Registry } from '../plugin-api/registry.ts';
import type { CheckedBag } from './eligibility.ts';
import { applyPublishingFilter } from './filter.ts';
import type { Locate } from './places.ts';
import { isMachinery, refusalOf } from './untrusted.ts';

/** A recipe's bags, each laid over those before it. */
export interface Layers {
  /** The winning copy of each title. */
  readonly winners: Map<string, WikiTiddler>;
  /** The copies that a later one hides. */
  readonly hidden: ReadonlySet<WikiTiddler>;
  /** Untrusted copies that were not allowed to hide an earlier one. */
  readonly refused: ReadonlyMap<WikiTiddler, Diagnostic>;
  readonly readable: readonly CheckedBag[];
  readonly unreadable: readonly CheckedBag[];
}

interface FilterPlace {
  /** Says which filter it is. */
  readonly words: string;
  readonly locate: () => ReturnType<Locate>;
}

/** `applyPublishingFilter`, with its failure told as a mistake at a place in the config. */
export function applyFilterAt<Item extends Tiddler>(
  place: FilterPlace,
  filter: Filter,
  tiddlers: readonly Item[],
  registry: Registry,
): Item[] {
  try {
    return applyPublishingFilter(filter, tiddlers, registry);
  } catch (error) {
    throw new DiagnosticError({
      ...place.locate(),
      code: 'bad-filter',
      message: `The filter ${typeof filter === 'string' ? `"${filter}" ` : ''}${place.words} failed: ${messageOf(error)}`,
      hint: 'Nothing is built with a broken filter, since it might publish too much. Try it with `tidpress list --filter`.',
    });
  }
}

/** Throws with the problems of all lines. */
export function layBags(
  recipe: Recipe,
  bags: ReadonlyMap<string, CheckedBag>,
  registry: Registry,
  locate: Locate,
): Layers {
  const winners = new Map<string, WikiTiddler>();
  const hidden = new Set<WikiTiddler>();
  const refused = new Map<WikiTiddler, Diagnostic>();
  const readable = new Set<CheckedBag>();
  const unreadable = new Set<CheckedBag>();
  const problems: Diagnostic[] = [];

  function lay(tiddler: WikiTiddler): void {
    const earlier = winners.get(tiddler.title);
    if (earlier === tiddler) return;
    if (tiddler.origin?.plugin && earlier && !earlier.origin?.plugin) {
      hidden.add(tiddler);
      return;
    }
    if (earlier?.trusted && !tiddler.trusted && isMachinery(earlier)) {
      const cause = `it would replace the system tiddler, macro or stylesheet in the bag "${earlier.bag}"`;
      refused.set(tiddler, refusalOf(tiddler, cause));
      return;
    }
    if (earlier) hidden.add(earlier);
    winners.set(tiddler.title, tiddler);
  }

  for (const { bag: name, filter } of recipe.lines) {
    const bag = bags.get(name);
    if (!bag) {
      problems.push({ ...missingBag(recipe, name, [...bags.keys()]), ...locate(recipe.name, name) });
      continue;
    }
    const isReadable = allows(bag.policy.read, recipe.as);
    (isReadable ? readable : unreadable).add(bag);
    const tiddlers = isReadable ? bag.content().eligible : [];
    try {
      const words = `for the bag "${name}" in the recipe "${recipe.name}"`;
      const place = { words, locate: () => locate(recipe.name, name, filter) };
      for (const tiddler of filter ? applyFilterAt(place, filter, tiddlers, registry) : tiddlers) lay(tiddler);
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      problems.push(...error.diagnostics);
    }
  }
  if (problems.length > 0) throw new DiagnosticError(...problems);
  return { winners, hidden, refused, readable: [...readable], unreadable: [...unreadable] };
}

function missingBag(recipe: Recipe, name: string, known: readonly string[]): Diagnostic {
  return {
    severity: 'error',
    code: 'missing-bag',
    message: `The recipe "${recipe.name}" names the bag "${name}", which does not exist.`,
    hint: didYouMean(name, known) ?? `The bags are: ${known.join(', ') || 'none'}.`,
  };
}
