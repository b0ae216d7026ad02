import { unescape as percentDecode } from 'node:querystring';
import { isBinaryType } from '../model/content-types.ts';
import { compareText } from '../model/order.ts';
import { abandonIfPromise } from '../model/promises.ts';
import { didYouMean } from '../model/suggest.ts';
import { fieldOf, type Tiddler } from '../model/tiddler.ts';
import type { FilterStep, Selector, SortKey } from '../plugin-api/plugin.ts';
import type { Registry } from '../plugin-api/registry.ts';

type Step = ReturnType<FilterStep>;
type Test = (tiddler: Tiddler) => boolean;
type Key = ReturnType<SortKey>;

/** Parameters of TiddlyWeb's addresses that choose nothing, so that a query copied from one still works. */
const IGNORED_NAMES = new Set(['fat', 'render']);

const SELECTORS = new Map<string, Selector>([
  ['tag', ({ tags }, _attribute, value) => tags.includes(value)],
  ['field', ({ fields }, _attribute, value) => Object.hasOwn(fields, value)],
  [
    'text',
    (tiddler, _attribute, value) =>
      !isBinaryType(tiddler.type) && tiddler.text.toLowerCase().includes(value.toLowerCase()),
  ],
]);

const STEPS = new Map<string, (argument: string, registry: Registry) => Step>([
  ['select', select],
  ['mselect', selectAny],
  ['sort', sort],
  ['limit', limit],
]);

/** Reads a TiddlyWeb query, such as `select=tag:blog;sort=-modified;limit=10`. Throws on a piece that it cannot read. */
export function parseQuery(query: string, registry: Registry): Step {
  const steps = query.split(/[;&]/).flatMap((piece) => (piece ? parsePiece(piece, registry) : []));
  return (tiddlers) => steps.reduce((chosen, step) => step(chosen), tiddlers);
}

function parsePiece(piece: string, registry: Registry): Step[] {
  const [name = '', argument = ''] = (divide(piece, '=') ?? [piece]).map((half) =>
    percentDecode(half.replaceAll('+', ' ')),
  );
  const provided = registry.filters.get(name);
  if (provided) return [pluginStep(name, provided.plugin, provided.value(argument))];
  if (IGNORED_NAMES.has(name)) return [];
  const parse = STEPS.get(name);
  if (!parse) {
    const names = [...STEPS.keys(), ...registry.filters.keys()];
    const advice = didYouMean(name, names) ?? `The steps are ${names.join(', ')}; a TW5 filter starts with "[".`;
    throw new Error(`"${piece}" is not a filter step. ${advice}`);
  }
  if (!argument) throw new Error(`"${piece}" needs something after "${name}=".`);
  return [parse(argument, registry)];
}

/** Refuses a promise for an answer, which would count as "yes" for every tiddler. */
export function synchronous<Args extends unknown[], Answer>(
  subject: string,
  ask: (...args: Args) => Answer,
): (...args: Args) => Answer {
  return (...args) => {
    const answer = ask(...args);
    if (!abandonIfPromise(answer)) return answer;
    throw new TypeError(`${subject} must be synchronous, but returned a promise.`);
  };
}

function divide(text: string, separator: string): [string, string] | undefined {
  const at = text.indexOf(separator);
  return at === -1 ? undefined : [text.slice(0, at), text.slice(at + 1)];
}

/** A plugin's step may drop and reorder tiddlers. What it returns is mapped back, so that it cannot add any. */
function pluginStep(name: string, plugin: string, step: Step): Step {
  const subject = `The step "${name}" of the plugin "${plugin}"`;
  return (tiddlers) => {
    const result = synchronous(subject, step)([...tiddlers]);
    if (!Array.isArray(result)) throw new Error(`${subject} returned no list.`);
    const given = new Set(tiddlers);
    const byTitle = new Map(tiddlers.map((tiddler) => [tiddler.title, tiddler]));
    return [...new Set(result.flatMap((item) => (given.has(item) ? item : (byTitle.get(item?.title) ?? []))))];
  };
}

function select(argument: string, registry: Registry): Step {
  const passes = parseTest(argument, registry);
  return (tiddlers) => tiddlers.filter(passes);
}

function selectAny(argument: string, registry: Registry): Step {
  const tests = argument.split(',').map((part) => parseTest(part, registry));
  return (tiddlers) => [...new Set(tests.flatMap((passes) => tiddlers.filter(passes)))];
}

function parseTest(argument: string, registry: Registry): Test {
  const [attribute, value = ''] = divide(argument, ':') ?? [];
  if (!attribute) throw new Error(`"${argument}" is not of the form ATTRIBUTE:VALUE, such as "tag:blog".`);
  const operand = value.slice(1);
  if (value.startsWith('<') || value.startsWith('>')) {
    const keyOf = sortKeyFor(attribute, registry);
    const bound = keyOf(operand);
    const sign = value.startsWith('<') ? -1 : 1;
    return (tiddler) => sign * compareKeys(keyOf(attributeOf(tiddler, attribute) ?? ''), bound) > 0;
  }
  const matches = selectorFor(attribute, registry);
  if (value.startsWith('!')) return (tiddler) => !matches(tiddler, attribute, operand);
  return (tiddler) => matches(tiddler, attribute, value);
}

function selectorFor(attribute: string, registry: Registry): Selector {
  const provided = registry.selectors.get(attribute);
  if (provided) return synchronous(`The selector "${attribute}" of the plugin "${provided.plugin}"`, provided.value);
  const selector = SELECTORS.get(attribute);
  if (selector) return selector;
  if (attribute === 'rbag') throw new Error('"rbag" selects recipes. For the tiddlers of a bag, use "bag".');
  // No list equals a text, so `select=tags:!private` would let every tiddler through.
  if (attribute === 'tags') throw new Error('"tags" is a list. Use "tag" for one tag, or the tagsCount plugin.');
  return (tiddler, _attribute, value) => attributeOf(tiddler, attribute) === value;
}

function attributeOf(tiddler: Tiddler, attribute: string): string | readonly string[] | undefined {
  if (attribute === 'tags') return tiddler.tags;
  return fieldOf(tiddler, attribute) ?? (attribute === 'creator' ? tiddler.modifier : undefined);
}

function sortKeyFor(attribute: string, registry: Registry): SortKey {
  const provided = registry.sortKeys.get(attribute);
  if (provided) return synchronous(`The sort key "${attribute}" of the plugin "${provided.plugin}"`, provided.value);
  if (attribute === 'tags') throw new Error('"tags" has no order. The tagsCount plugin orders by their number.');
  if (attribute === 'modified' || attribute === 'created') return (value) => String(value).padEnd(17, '0');
  if (attribute === 'revision') return (value) => (/^-?\d+$/.test(String(value)) ? Number(value) : String(value));
  return (value) => inCodePointOrder(String(value).toLowerCase());
}

/** Moves surrogates above all other code units, so that comparing units compares code points. */
function inCodePointOrder(text: string): string {
  return text.replace(/[\ud800-\uffff]/g, (unit) => {
    const code = unit.charCodeAt(0);
    return String.fromCharCode(code >= 0xe000 ? code - 0x800 : code + 0x2000);
  });
}

function compareKeys(a: Key, b: Key): number {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : -1;
  return typeof b === 'number' ? 1 : compareText(a, b);
}

function sort(argument: string, registry: Registry): Step {
  const attribute = argument.replace(/^-/, '');
  if (/^$|^[-\s]|,/.test(attribute)) {
    throw new Error(`"sort=${argument}" must name one attribute. For several, chain sorts with the main one last.`);
  }
  const sign = attribute === argument ? 1 : -1;
  const keyOf = sortKeyFor(attribute, registry);
  return (tiddlers) => {
    const keyed: { tiddler: Tiddler; key: Key }[] = [];
    const lacking: Tiddler[] = [];
    for (const tiddler of tiddlers) {
      const value = attributeOf(tiddler, attribute);
      if (value === undefined) lacking.push(tiddler);
      else keyed.push({ tiddler, key: keyOf(value) });
    }
    keyed.sort((a, b) => sign * compareKeys(a.key, b.key));
    return keyed.map(({ tiddler }) => tiddler).concat(lacking);
  };
}

function limit(argument: string): Step {
  const [, offset = '0', count] = /^ *(?:(\d+) *, *)?(\d+) *$/.exec(argument) ?? [];
  if (!count) throw new Error(`"limit=${argument}" must be COUNT or OFFSET,COUNT, in whole numbers from 0.`);
  return (tiddlers) => tiddlers.slice(Number(offset), Number(offset) + Number(count));
}
