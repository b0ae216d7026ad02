import { readFileSync } from 'node:fs';
import type { Settings } from '../../src/config/settings.ts';
import type { Bag } from '../../src/model/bag.ts';
import { GUEST } from '../../src/model/policy.ts';
import type { Recipe } from '../../src/model/recipe.ts';
import { type Filter, type Tiddler, toTiddler } from '../../src/model/tiddler.ts';
import type { Plugin } from '../../src/plugin-api/plugin.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { RecipeResolver } from '../../src/select/resolver.ts';

export function readCases(name: string) {
  const text = readFileSync(new URL(`../fixtures/tiddlyweb/${name}.jsonl`, import.meta.url), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function note(title: string, rest: Partial<Tiddler> = {}): Tiddler {
  return { ...toTiddler({ title }), ...rest };
}

export function bag(name: string, tiddlers: Tiddler[], rest: Partial<Bag> = {}): Bag {
  return { name, description: '', policy: {}, wikitext: 'tw5', tiddlers, ...rest };
}

export function recipe(lines: (string | [string, Filter])[], rest: Partial<Recipe> = {}): Recipe {
  return {
    name: 'site',
    description: '',
    lines: lines.map((line) => (typeof line === 'string' ? { bag: line } : { bag: line[0], filter: line[1] })),
    policy: {},
    path: '',
    as: GUEST,
    variables: {},
    ...rest,
  };
}

type Options = Partial<Settings> & { plugins?: Plugin[] };

export function selectorWith({ plugins, ...settings }: Options = {}) {
  const defaults = { recipes: [], publish: [], drafts: false, safe: false };
  return new RecipeResolver({ settings: { ...defaults, ...settings } as Settings, registry: new Registry(plugins) });
}

/** The first recipe's selection, in forms that are easy to compare. */
export function select(bags: Bag[], options?: Options) {
  const { selections, diagnostics } = selectorWith(options).select({ bags, recipes: [] });
  const tiddlers = selections[0]?.tiddlers ?? [];
  return {
    selections,
    diagnostics,
    tiddlers,
    titles: tiddlers.map(({ title }) => title).sort(),
    roles: Object.fromEntries(tiddlers.map(({ title, role }) => [title, role])),
    bags: Object.fromEntries(tiddlers.map((tiddler) => [tiddler.title, tiddler.bag])),
  };
}
