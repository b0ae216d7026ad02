// The style sheets of a wiki's document: which of them the site needs, and what they hide.
import { attempt } from '../../../model/attempt.ts';
import { cached } from '../../../model/cached.ts';

/** What a rule says of whether its elements are seen. */
interface Rule {
  readonly selector: string;
  readonly property: string;
  readonly hides: boolean;
  readonly weight: number;
  /** Whether it holds only under the pointer or the like. The selector is then without that condition. */
  readonly isPassing: boolean;
}

/** The sheets of Classic's own look, and the wiki's `StyleSheet`, which is published by itself. */
const CORE_SHEET = /^StyleSheet(?:Colors|Layout|Locale|Print)?$|##StyleSheet/;
const UNSEEN = /\/\*[\s\S]*?\*\/|@media\s+print[^{]*\{(?:[^{}]*\{[^{}]*\})*[^{}]*\}/g;
const PASSING = /:(?:hover|focus(?:-within)?|active|target|checked)\b/g;
const IMPORTANT = 1e6;

/** Pairs of selectors and declarations. Old wikis' CSS is full of slips, which this passes over as browsers do. */
function blocksIn(css: string): [selectors: string[], declarations: string][] {
  return css
    .replace(UNSEEN, '')
    .split('}')
    .flatMap((block) => {
      const [selectors, declarations] = block.split('{').slice(-2);
      return selectors && declarations ? [[selectors.split(',').map((one) => one.trim()), declarations]] : [];
    });
}

function weightOf(selector: string): number {
  const count = (pattern: RegExp): number => selector.match(pattern)?.length ?? 0;
  return count(/#/g) * 1e4 + count(/[.[:]/g) * 100 + count(/(?:^|[\s>+~])[a-z]/gi);
}

function rulesIn(css: string): Rule[] {
  return blocksIn(css).flatMap(([selectors, declarations]) =>
    Array.from(declarations.matchAll(/(?:^|;)\s*(display|visibility)\s*:\s*([\w-]+)\s*(!)?/gi)).flatMap(
      ([, property = '', value = '', isImportant]) =>
        selectors.map((written) => {
          const selector = written.replace(PASSING, '');
          const weight = weightOf(written) + (isImportant ? IMPORTANT : 0);
          const hides = /^(?:none|hidden|collapse)$/i.test(value);
          return { selector, property: property.toLowerCase(), hides, weight, isPassing: selector !== written };
        }),
    ),
  );
}

/** A class, id or tag that an element must have in order to match. */
function keyOf(selector: string): string {
  const last =
    selector
      .replace(/\[.*?\]|\(.*?\)/g, '')
      .split(/[\s>+~]+/)
      .at(-1) ?? '';
  return /[.#][\w-]+/.exec(last)?.[0] ?? /^\w*/.exec(last)?.[0].toLowerCase() ?? '';
}

const matches = (element: Element, selector: string): boolean => attempt(() => element.matches(selector)) ?? false;

export class Styles {
  /** The CSS that plugins set while the wiki started. */
  startCss = '';
  readonly #document: Document;
  readonly #ofFile: ReadonlySet<Element>;
  readonly #rules = new Map<string, Rule[]>();
  #atStart = new Set<string>();
  #indexed = '';
  #index = new Map<string, Rule[]>();

  constructor(document: Document) {
    this.#document = document;
    this.#ofFile = new Set(document.querySelectorAll('style'));
  }

  /** `themeSheet` is the id of the sheet that a theme puts in the place of `StyleSheet`. */
  noteStart(themeSheet: string | undefined): void {
    const sheets = this.#sheets();
    this.#atStart = new Set(sheets.map(textOf));
    this.startCss = sheets
      .filter(({ id }) => !CORE_SHEET.test(id) && id !== themeSheet)
      .map(textOf)
      .join('\n');
  }

  /** The CSS that was set since, as far as it may concern what an element holds. A plugin may set it once for all pages. */
  laterCssFor(root: Element): string {
    const applies = (selector: string): boolean =>
      Boolean(attempt(() => root.querySelector(selector.replace(PASSING, '').replace(/::?(?:before|after)$/, ''))));
    return this.#sheets()
      .filter((sheet) => !root.contains(sheet) && !CORE_SHEET.test(sheet.id))
      .map(textOf)
      .filter((css) => !this.#atStart.has(css) && blocksIn(css).some(([selectors]) => selectors.some(applies)))
      .join('\n');
  }

  /** Takes in the sheets as they are now. */
  refresh(): void {
    const texts = this.#sheets().map(textOf);
    if (texts.join() === this.#indexed) return;
    this.#indexed = texts.join();
    this.#index = new Map();
    const rules = texts.flatMap((css) => cached(this.#rules, css, () => rulesIn(css)));
    // Of two rules of one weight, the later wins.
    for (const [at, rule] of rules.entries())
      cached(this.#index, keyOf(rule.selector), () => []).push({ ...rule, weight: rule.weight + at / rules.length });
  }

  /** Whether an element itself is hidden, with no rule that shows it under the pointer. */
  isHidden(element: Element): boolean {
    const keys = ['', element.localName, `#${element.id}`];
    for (const name of element.getAttribute('class')?.split(/\s+/) ?? []) keys.push(`.${name}`);
    const rules = keys.flatMap((key) => this.#index.get(key) ?? []);
    const style = element.hasAttribute('style') ? (element as HTMLElement).style : undefined;
    const isHiddenBy = (property: string): boolean | undefined => {
      const own = style?.getPropertyValue(property);
      const candidates = rules.filter((rule) => rule.property === property && !(rule.isPassing && rule.hides));
      const winner = candidates.some(({ hides }) => hides)
        ? candidates.sort((a, b) => b.weight - a.weight).find(({ selector }) => matches(element, selector))
        : undefined;
      return own && (winner?.weight ?? 0) < IMPORTANT ? /^(?:none|hidden|collapse)$/.test(own) : winner?.hides;
    };
    if (!style && rules.length === 0) return element.hasAttribute('hidden');
    return (isHiddenBy('display') ?? element.hasAttribute('hidden')) || isHiddenBy('visibility') === true;
  }

  #sheets(): Element[] {
    return Array.from(this.#document.querySelectorAll('style')).filter((sheet) => !this.#ofFile.has(sheet));
  }
}

const textOf = (sheet: Element): string => sheet.textContent ?? '';
