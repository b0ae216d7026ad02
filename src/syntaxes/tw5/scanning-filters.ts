import { attempt } from '../../model/attempt.ts';
import { cached } from '../../model/cached.ts';
import { digestOf } from '../../model/digest.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { FilterInput, FilterRun, VariableInfo, VariableOptions, Widget } from './adapter/types.ts';
import type { Recorder, Traced } from './recorder.ts';

/** The values of the variables that a filter asked for. `null` is one that is not set. */
type Asked = [name: string, values: readonly string[] | null][];

interface FilterResult {
  readonly titles: readonly string[];
  readonly tainted: boolean;
  readonly fingerprint: string;
}

export interface ScanContext {
  readonly recorder: Recorder;
  note(question: string): void;
  /** Whether a name that is no variable may still have a value. */
  isMacro(name: string): boolean;
  /** Counts the random numbers drawn. */
  draws(): number;
}

/** Operators that make their own titles, or find them through an index. */
const NARROW = new Set(['title', 'tag', 'enlist', 'list', 'range', 'function', 'subfilter']);
const TAKES_WIKI = /^(?:[=~-]?|:(?:or|all|except|else|intersection|then))$/;

function mayScan({ prefix, operators: [first, second] }: FilterRun): boolean {
  if (!first || !TAKES_WIKI.test(prefix)) return false;
  const step = first.operator === 'all' && first.operands[0]?.text.match(/^(shadows|tiddlers)/) ? second : first;
  if (step?.operator === 'all' && step.operands[0]?.text === 'current') return false;
  return !step || step.prefix === '!' || !NARROW.has(step.operator);
}

/**
 * A filter that looks through the whole wiki would tie its page to every tiddler. So the filter itself, with its
 * variables, is recorded as the read, and the page is redone only when the filter's result changes.
 */
export class ScanningFilters {
  readonly #engine: TiddlyWiki;
  readonly #context: ScanContext;
  readonly #run: (filter: string, widget?: Widget, source?: FilterInput | readonly string[]) => string[];
  readonly #scans = new Map<string, boolean>();
  #version: object | undefined;
  #known = new Map<string, FilterResult>();

  constructor(engine: TiddlyWiki, context: ScanContext) {
    const { wiki, store } = engine;
    this.#engine = engine;
    this.#context = context;
    this.#run = wiki.filterTiddlers.bind(wiki);
    wiki.filterTiddlers = (filter, widget, source) =>
      (!source || source === wiki.each) && !store.hasPageWrites && this.#mayScan(filter)
        ? this.#record(filter, widget ?? engine.$tw.rootWidget)
        : this.#run(filter, widget, source);
  }

  /** The fingerprint of what a recorded filter gives today. */
  answer(question: string): string {
    const known = this.#outcomes().get(question);
    if (known) return known.fingerprint;
    const [filter, given] = JSON.parse(question) as [string, Asked];
    const variables = Object.fromEntries(given.flatMap(([name, values]) => (values ? [[name, values]] : [])));
    const widget = this.#engine.$tw.rootWidget.makeFakeWidgetWithVariables(variables);
    const { traced, asked } = this.#engine.code.limited(() => this.#observe(filter, widget));
    return this.#outcomeOf(traced, asked).fingerprint;
  }

  #outcomes(): Map<string, FilterResult> {
    if (this.#version !== this.#engine.store.version) {
      this.#version = this.#engine.store.version;
      this.#known = new Map();
      this.#scans.clear();
    }
    return this.#known;
  }

  #mayScan(filter: string): boolean {
    // The engine shows its own message for a filter that it cannot read.
    const scans = (): boolean => attempt(() => this.#engine.wiki.parseFilter(filter).some(mayScan)) ?? false;
    return cached(this.#scans, filter, scans);
  }

  #record(filter: string, widget: Widget): string[] {
    const { recorder, note } = this.#context;
    let question = JSON.stringify([filter, []]);
    let outcome = this.#outcomes().get(question);
    if (!outcome) {
      const { traced, asked, isRepeatable } = this.#observe(filter, widget);
      const didScan = traced.reads.some(({ kind }) => kind === 'tw5-all' || kind === 'tw5-filter');
      if (!isRepeatable || !didScan) return recorder.replay(traced);
      // The page itself must depend on the definitions of these variables.
      for (const [name] of asked) widget.getVariableInfo(name);
      question = JSON.stringify([filter, asked]);
      outcome = this.#outcomeOf(traced, asked);
      this.#outcomes().set(question, outcome);
    }
    note(question);
    if (outcome.tainted) recorder.tainted = true;
    return [...outcome.titles];
  }

  #outcomeOf({ value: titles, tainted: sawUntrusted }: Traced<string[]>, asked: Asked): FilterResult {
    const { store } = this.#engine;
    const tainted = sawUntrusted && !titles.every((title) => store.entry(title)?.tiddler.trusted);
    // A filter that asks for other variables than before was not given their values, so it must count as changed.
    const fingerprint = digestOf(JSON.stringify([titles, tainted, asked.map(([name]) => name)]));
    return { titles, tainted, fingerprint };
  }

  #observe(filter: string, widget: Widget): { traced: Traced<string[]>; asked: Asked; isRepeatable: boolean } {
    const { recorder, isMacro, draws } = this.#context;
    const asked = new Map<string, readonly string[] | null>();
    const drawn = draws();
    let isRepeatable = true;
    const getVariableInfo = (name: string, options?: VariableOptions): VariableInfo => {
      const info = widget.getVariableInfo(name, options);
      const { text, resultList, srcVariable: source } = info;
      const isPlain = source ? !source.isFunctionDefinition && !source.value?.includes('$(') : !isMacro(name);
      if (!isPlain || options?.params?.length || (source && (source.value !== text || name.includes('.'))))
        isRepeatable = false;
      asked.set(name, !source && text === options?.defaultValue ? null : (resultList ?? null));
      return info;
    };
    const known: Partial<Widget> = {
      wiki: widget.wiki,
      getVariableInfo,
      getVariable: (name, options) => getVariableInfo(name, options).text,
      makeFakeWidgetWithVariables: widget.makeFakeWidgetWithVariables,
    };
    const spy = new Proxy(widget, {
      get(target, name) {
        if (name in known) return known[name as keyof Widget];
        if (name !== 'resolveVariableParameters') isRepeatable = false;
        return Reflect.get(target, name);
      },
    });
    const traced = recorder.trace(() => this.#run(filter, spy));
    return { traced, asked: [...asked], isRepeatable: isRepeatable && draws() === drawn };
  }
}
