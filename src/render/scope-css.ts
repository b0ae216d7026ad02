import type { AtRule, Container, Rule } from 'postcss';
import { lazyPackage } from '../model/lazy.ts';

const postcss = lazyPackage<typeof import('postcss')>('postcss');

/** A tiddler's text, on the home page or on its own. */
export const BODY = ':is([data-home-body], [data-tiddler-body])';
/** The same element, where it stands for one further out in the live wiki, whose rules give way. */
export const OUTER_FRAME = `:where(${BODY})`;

/** The elements in which a live wiki shows a tiddler's text. */
const CONTAINER =
  /(?:\.(?:viewer|tiddler|tc-tiddler-body|tc-tiddler-frame|tc-tiddler-view-frame|tc-story-river|tc-page-container)|#(?:tiddlerDisplay|displayArea|contentWrapper))(?![\w-])/;
const INNERMOST = /\.(?:viewer|tc-tiddler-body)(?![\w-])/;
/** In TW5 these lie behind a tiddler's own paper. */
const BACKDROP = /\.tc-(?:story-river|page-container)(?![\w-])/;
const PAGE = /(?:html|body|:root|\.tc-body)(?![\w-])/;
/** How TW5's CSS picks the frames of some tiddlers. The element around a TW5 body has the same marks. */
const MARK = /\.tc-tagged-(?:[\w-]|\\.)+|\[data-(?:tags|tiddler-title)\b(?:"[^"]*"|[^\]"])*\]/g;
/** The start of a selector, as far as it names only the page and those elements. */
const FRAME = new RegExp(
  `^(?:[\\s>]*(?:div|section)?(?:${PAGE.source}|${CONTAINER.source}|${MARK.source}))+(?:::?(?:before|after)$)?`,
);
/** At-rules that hold ordinary rules. */
const GROUPS = /^(?:media|supports|layer|container|scope|starting-style)$/i;
/** At-rules that only define a name. All others, such as `@import` and `@page`, reach the whole page. */
const DEFINITIONS = /^(?:font-face|(?:-\w+-)?keyframes|counter-style|font-feature-values|font-palette-values)$/i;
/** What a live wiki's frame may be given, but would move or hide the theme's article. */
const LAYOUT =
  /^(?:position|display|visibility|float|inset|top|right|bottom|left|z-index|transform|overflow|(?:min-|max-)?(?:width|height)|margin|padding)(?:-|$)/i;
const TYPE_OR_ATTRIBUTE = /\[(?:"[^"]*"|'[^']*'|[^\]])*\]|(?<=^|[\s>+~(,])[a-z][\w-]*/gi;
/** A live wiki makes its tabs and sliders of other elements, so its rules for these were not meant for them. */
export const AUTHORS_DISCLOSURES = {
  details: 'details:where(:not(.tab, .disclosure, .tc-toc-expandable *))',
  summary: 'summary:where(:not(.tab > *, .disclosure > *, .tc-toc-expandable *))',
};
/** Each try drops the line that the parser stumbled on. */
const MAX_REPAIRS = 50;

/** A wiki's own CSS, made to apply only inside tiddlers' bodies. What cannot be read is left out. */
export function scopeCss(css: string, adjust?: (rule: Rule) => void): string {
  const root = parseLeniently(css);
  if (!root) return '';
  root.walkComments((comment) => void comment.remove());
  scopeChildren(root);
  const rules: Rule[] = [];
  root.walkRules((rule) => void rules.push(rule));
  if (adjust) rules.forEach(adjust);
  return root.toString().trim();
}

/** Changes the type selectors of a rule. A name in an attribute's value, or after a dot or colon, is none. */
export function replaceTypes(rule: Rule, replacements: Readonly<Record<string, string>>): void {
  rule.selector = rule.selector.replace(TYPE_OR_ATTRIBUTE, (text) =>
    Object.hasOwn(replacements, text.toLowerCase()) ? (replacements[text.toLowerCase()] as string) : text,
  );
}

function parseLeniently(css: string): Container | undefined {
  let source = css;
  for (let repairs = 0; repairs < MAX_REPAIRS; repairs++) {
    try {
      // Without `map: false`, a comment could name a file for the parser to read.
      return postcss().parse(source, { map: false });
    } catch (error) {
      if (!(error instanceof postcss().CssSyntaxError)) return undefined;
      source = repair(source, error.reason, error.line ?? 1, error.column ?? 1);
    }
  }
  return undefined;
}

function repair(css: string, reason: string, line: number, column: number): string {
  if (reason === 'Unclosed block') return `${css}}`;
  if (reason === 'Unclosed comment') return `${css}*/`;
  const lines = css.split('\n');
  const broken = lines[line - 1] ?? '';
  const rest = broken.slice(column - 1);
  const before = broken.slice(0, column - 1);
  lines[line - 1] =
    reason === 'Missed semicolon'
      ? `${before};${rest}`
      : before + rest.slice(1).replace(/^[^;{}]*/, rest[0] === '}' ? '$&' : '');
  return lines.join('\n');
}

function scopeChildren(container: Container): void {
  container.each((node) => {
    if (node.type === 'rule') scopeRule(node);
    else if (node.type === 'atrule') scopeAtRule(node);
    else node.remove();
  });
}

function scopeAtRule(rule: AtRule): void {
  if (GROUPS.test(rule.name)) scopeChildren(rule);
  else if (!DEFINITIONS.test(rule.name)) rule.remove();
}

function scopeRule(rule: Rule): void {
  const inside = new Set<string>();
  const itself = new Set<string>();
  let isForPage = false;
  for (const selector of rule.selectors) {
    const frame = FRAME.exec(selector)?.[0] ?? '';
    const rest = selector.slice(frame.length);
    // A sibling of the body is the theme's. A frame with any other condition stands for only some bodies.
    if (/^\s*[+~]/.test(rest) || CONTAINER.test(rest) || (frame && /^[^\s>]/.test(rest))) continue;
    const body = BODY + (frame.match(MARK)?.join('') ?? '');
    const pseudo = /::?(?:before|after)$/.exec(frame)?.[0] ?? '';
    if (rest.trim()) inside.add(`${body} ${rest.trim()}`);
    else if (body !== BODY || INNERMOST.test(frame)) itself.add(body + pseudo);
    else if (CONTAINER.test(frame.replace(BACKDROP, ''))) itself.add(OUTER_FRAME + pseudo);
    else isForPage ||= frame !== '' && !pseudo;
  }
  // A nested rule such as `body:has(&)` could reach outside.
  rule.walkRules((nested) => {
    if (nested.selectors.some((selector) => /.&/s.test(selector))) nested.remove();
  });
  if (isForPage) copyRule(rule, [BODY], (property) => property.startsWith('--'));
  if (isForPage) copyRule(rule, [OUTER_FRAME], (property) => property === 'color');
  if (itself.size > 0) copyRule(rule, [...itself], (property) => !LAYOUT.test(property));
  if (inside.size > 0) rule.selectors = [...inside];
  else rule.remove();
}

function copyRule(rule: Rule, selectors: string[], keeps: (property: string) => boolean): void {
  const copy = rule.clone();
  copy.selectors = selectors;
  copy.each((node) => {
    if (node.type !== 'decl' || !keeps(node.prop)) node.remove();
  });
  if (copy.nodes.length > 0) rule.before(copy);
}
