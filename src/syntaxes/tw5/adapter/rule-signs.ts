import type { Tw } from './types.ts';
import type { WikiCode } from './wiki-code.ts';

interface RuleClass {
  readonly prototype: { readonly name: string; readonly init?: unknown; readonly findNextMatch?: unknown };
}

interface WikiParser {
  readonly source: string;
  instantiateRules(classes: Record<string, RuleClass> | RuleClass[], ...rest: unknown[]): unknown;
}

/** For the core's parse rules, by name: what a text must contain for the rule to match, such as `[[` for a link. */
const SIGNS = new Map(
  Object.entries({
    '\\': 'import whitespace parameters rules fnprocdef parsermode macrodef',
    '@@': 'styleblock styleinline',
    '{{': 'filteredtranscludeblock filteredtranscludeinline transcludeblock transcludeinline',
    '<': 'html conditional commentblock commentinline macrocallblock macrocallinline quoteblock',
    '--': 'horizrule dash',
    '`': 'codeinline codeblock',
    $: 'typedblock syslink',
    '((': 'mvvdisplayinline',
    '"""': 'hardlinebreaks',
    '!': 'heading',
    ':': 'extlink',
    '[img': 'image',
    '[[': 'prettylink',
    '[ext[': 'prettyextlink',
    __: 'underscore',
    "''": 'bold',
    '^^': 'superscript',
    ',,': 'subscript',
    '~': 'strikethrough wikilinkprefix',
    '//': 'italic',
    '|': 'table',
    '&': 'entity',
  }).flatMap(([sign, names]) => names.split(' ').map((name) => [name, sign] as const)),
);

/** TW5 sets up every parse rule for every text. Leaving out those that cannot match saves 8% of the TW5 benchmark. */
export function skipIdleRules($tw: Tw, code: WikiCode): void {
  const coreRules = Object.keys($tw.modules.types.wikirule ?? {}).filter((title) => code.isCore(title));
  const coreSource = coreRules.map((title) => $tw.modules.titles[title]?.definition).join();
  const isCore = (method: unknown): boolean => coreSource.includes(String(method));
  const signOf = ({ prototype }: RuleClass): string =>
    isCore(prototype.init) && (!Object.hasOwn(prototype, 'findNextMatch') || isCore(prototype.findNextMatch))
      ? (SIGNS.get(prototype.name) ?? '')
      : '';
  const known = new WeakMap<object, (readonly [RuleClass, string])[]>();

  const module = $tw.modules.execute('$:/core/modules/parsers/wikiparser/wikiparser.js');
  const parser = (module as Record<string, { prototype: WikiParser }>)['text/vnd.tiddlywiki']?.prototype;
  if (!parser) return;
  const { instantiateRules } = parser;
  parser.instantiateRules = function (classes, ...rest) {
    let rules = known.get(classes);
    if (!rules) {
      rules = Object.values(classes).map((rule) => [rule, signOf(rule)] as const);
      known.set(classes, rules);
    }
    const wanted: RuleClass[] = [];
    for (const [rule, sign] of rules) if (this.source.includes(sign)) wanted.push(rule);
    return instantiateRules.call(this, wanted, ...rest);
  };
}
