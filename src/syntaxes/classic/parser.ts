import { LIMITS } from '../../model/limits.ts';
import type { SourceText } from './source.ts';
import type { Markup, SyntaxNode } from './tree.ts';

/** One piece of syntax. */
export interface Rule {
  readonly name: string;
  /** The characters at which it is tried. */
  readonly triggers: string;
  /** Tried only at the start of a line, before the other rules. `indented` also allows spaces there. */
  readonly line?: 'start' | 'indented';
  /** Set for a rule that holds other markup, which is not tried past the limit of nesting. */
  readonly nests?: boolean;
  /** Consumes what it recognises at `at`, through the parser's `add`, `drop` or `keep`, and says whether it did. */
  parse(parser: Parser, at: number): boolean;
}

/** What ends the markup being parsed. It wins over a rule at the same place; closers further out are not looked for. */
export interface Closer {
  /** The code of its first character. */
  readonly first: number;
  /** A string, or a sticky pattern. */
  readonly match: string | RegExp;
}

export function closer(first: string, match: string | RegExp = first): Closer {
  return { first: first.charCodeAt(0), match };
}

type RuleTable = (Rule[] | undefined)[];

/** Rules, in order of precedence, filed by their triggers. */
export class Grammar {
  readonly lineRules: RuleTable = [];
  readonly inlineRules: RuleTable = [];
  /** Nonzero for each character that an inline rule starts with. Most of parsing is a scan of this. */
  readonly isTrigger = new Uint8Array(0x10000);
  readonly allowsIndent: boolean;

  constructor(rules: readonly Rule[]) {
    this.allowsIndent = rules.some((rule) => rule.line === 'indented');
    for (const rule of rules) {
      const table = rule.line ? this.lineRules : this.inlineRules;
      for (const trigger of rule.triggers) {
        const code = trigger.charCodeAt(0);
        table[code] = [...(table[code] ?? []), rule];
        if (!rule.line) this.isTrigger[code] = 1;
      }
    }
  }
}

export const INDENT = /[ \t]+/y;
const NO_CLOSER: Closer = { first: -1, match: '' };

/** Turns text into a tree. Whatever no rule claims is text, so it cannot fail. */
export class Parser {
  readonly source: SourceText;
  readonly text: string;
  /** Where parsing goes on. After `parseUntil`, it is past the closer. */
  position = 0;
  /** Where the closer of the last `parseUntil` started, or the end of the text if there was none. */
  closedAt = 0;
  /** Where the plain text that is not yet in a node starts. */
  textStart = 0;
  /** How many calls were read to the end of the text without closing. */
  unclosedCalls = 0;
  readonly #grammar: Grammar;
  #nodes: SyntaxNode[] = [];
  #closer = NO_CLOSER;
  #depth = 0;
  #hasRefused = false;

  constructor(source: SourceText, grammar: Grammar) {
    this.source = source;
    this.text = source.text;
    this.#grammar = grammar;
  }

  /** How many more levels of markup may open here. */
  get room(): number {
    return LIMITS.nesting - this.#depth;
  }

  /** Parses from an offset to a closer, or else to the end. `levels` is how much deeper that content lies. */
  parseUntil(from: number, until: Closer = NO_CLOSER, levels = 1): SyntaxNode[] {
    const outerNodes = this.#nodes;
    const outerCloser = this.#closer;
    const outerTextStart = this.textStart;
    const nodes: SyntaxNode[] = [];
    this.#nodes = nodes;
    this.#closer = until;
    this.#depth += levels;
    this.position = this.textStart = from;
    this.#scan();
    this.#nodes = outerNodes;
    this.#closer = outerCloser;
    this.#depth -= levels;
    this.textStart = outerTextStart;
    return nodes;
  }

  /** Adds a node, after the text before it, and goes on from its end. */
  add(node: SyntaxNode): true {
    this.drop(node.start, node.end);
    this.#nodes.push(node);
    return true;
  }

  /** Leaves a stretch out of the tree. */
  drop(start: number, end: number): true {
    if (start > this.textStart) {
      this.#nodes.push({
        type: 'text',
        start: this.textStart,
        end: start,
        text: this.text.slice(this.textStart, start),
      });
    }
    this.position = this.textStart = end;
    return true;
  }

  /** Takes everything up to an offset as plain text. */
  keep(end: number): true {
    this.position = end;
    return true;
  }

  report(at: number, problem: Omit<Extract<Markup, { type: 'problem' }>, 'type'>): void {
    this.add({ type: 'problem', start: at, end: at, ...problem });
  }

  /** Warns, once, that markup here lies too deep. */
  refuseNesting(at: number): void {
    if (this.#hasRefused) return;
    this.#hasRefused = true;
    this.report(at, {
      code: 'nesting-limit',
      message: `Markup is nested more than ${LIMITS.nesting} levels deep, so the deeper part is not formatted.`,
      hint: 'Look for formatting that is opened and never closed.',
    });
  }

  /** The length of the current closer at an offset, or 0. No word or address runs past one. */
  closerAt(at: number): number {
    const { first, match } = this.#closer;
    if (this.text.charCodeAt(at) !== first) return 0;
    if (typeof match !== 'string') return this.source.skip(match, at) - at;
    return this.text.startsWith(match, at) ? match.length : 0;
  }

  #scan(): void {
    const { text } = this;
    const { length } = text;
    const { isTrigger, inlineRules } = this.#grammar;
    const { first } = this.#closer;
    while (this.position < length) {
      let at = this.position;
      if (this.source.isLineStart(at) && this.closerAt(at) === 0 && this.#tryLineRules(at)) continue;
      let code = text.charCodeAt(at);
      while (isTrigger[code] === 0 && code !== first && ++at < length) code = text.charCodeAt(at);
      if (at === length) break;
      const closerLength = code === first ? this.closerAt(at) : 0;
      if (closerLength > 0) {
        this.drop(at, at + closerLength);
        this.closedAt = at;
        return;
      }
      if (!this.#tryRules(inlineRules[code], at, false)) this.position = at + 1;
    }
    this.drop(length, length);
    this.closedAt = length;
  }

  #tryLineRules(start: number): boolean {
    const at = this.#grammar.allowsIndent ? this.source.skip(INDENT, start) : start;
    return this.#tryRules(this.#grammar.lineRules[this.text.charCodeAt(at)], at, at > start);
  }

  #tryRules(rules: readonly Rule[] | undefined, at: number, isIndented: boolean): boolean {
    if (!rules) return false;
    for (const rule of rules) {
      if (isIndented && rule.line !== 'indented') continue;
      if (rule.nests && this.room <= 0) this.refuseNesting(at);
      else if (rule.parse(this, at)) return true;
    }
    return false;
  }
}
