import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it';
import { typeset } from './katex.ts';
import { indentOf, opensWith, textOf } from './lines.ts';
import { lineOfToken, pushLocated, renderWith } from './note.ts';

/**
 * `$$…$$`, GitHub's $`…`$, or `$…$`. The last has no space just inside its signs and no digit just after them, which
 * leaves prices alone.
 */
const FORMULA =
  /(?<!\$)\$\$((?:[^$\\]|\\.|\$(?!\$))+)\$\$|\$`([^`]+)`\$|\$(?!\s)((?:[^$\\`]|\\.)+)(?<![^\\]\s)\$(?!\d)/sy;

function inlineMath(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  if (src[pos] !== '$') return false;
  // A longer run is a price range, as in guidebooks.
  if (src.startsWith('$$$', pos) || (src[pos - 1] === '$' && src[pos - 2] === '$')) return false;
  FORMULA.lastIndex = pos;
  const match = FORMULA.exec(src);
  if (!match || FORMULA.lastIndex > state.posMax) return false;
  const [whole, display, quoted, plain] = match;
  // Shell variables, as in `$HOME/$USER`.
  if (plain && /^(?:[A-Z_]{2,}[/:._-]|\{\w+\}[/:._-]?)$/.test(plain) && /[\w{]/.test(src.charAt(pos + whole.length))) {
    return false;
  }
  if (!silent) pushLocated(state, 'math_inline', display ?? quoted ?? plain ?? '').markup = display ? '$$' : '$';
  state.pos += whole.length;
  return true;
}

/** mdBook's `\\(…\\)` and `\\[…\\]`, or LaTeX's own, with one backslash. */
const BRACKETED = /(\\\\?)(?:\(([^`]{1,2000}?)\1\)|\[([^`]{1,5000}?)\1\])/y;
/** With one backslash they are also Markdown's way to write a plain bracket, so it takes a sign of TeX. */
const SIGN_OF_TEX = /(?<!\\)(?:\\[a-z]{2}|[\w)}]\^[\w{\\]|_\{)/i;

function bracketedMath(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== '\\') return false;
  BRACKETED.lastIndex = state.pos;
  const [whole, backslashes, inline, display] = BRACKETED.exec(state.src) ?? [];
  const written = inline ?? display ?? '';
  if (!whole || state.pos + whole.length > state.posMax) return false;
  if (backslashes === '\\' && !SIGN_OF_TEX.test(written)) return false;
  // mdBook reads the formula as Markdown first, so its authors escape what that would change.
  const tex = backslashes === '\\' ? written : written.replace(/\\([!-/:-@[-`{-~])/g, '$1');
  if (!silent) pushLocated(state, 'math_inline', tex).markup = display ? '$$' : '$';
  state.pos += whole.length;
  return true;
}

/** Whether the paragraph that this line would interrupt has opened a formula, as in `The sum is $$`. */
function closesFormula(state: StateBlock, line: number): boolean {
  if (state.parentType !== 'paragraph') return false;
  const before = state.src.slice(state.bMarks[state.line], state.bMarks[line]);
  return before.replace(/`[^`]*`|\\./g, '').split('$$').length % 2 === 0;
}

/** From a line that opens with `$$` to one that ends with it. Its lines may look like lists or headings. */
function blockMath(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  if (!opensWith(state, first, '$$') || opensWith(state, first, '$$$')) return false;
  const lines = [textOf(state, first).slice(2)];
  // Only a fence of its own can hold blank lines, so that a stray `$$` swallows no paragraphs.
  const isFence = lines[0]?.trim() === '';
  let last = first;
  while (!lines.at(-1)?.includes('$$')) {
    last++;
    if (last >= end || (state.isEmpty(last) ? !isFence : indentOf(state, last) < 0)) return false;
    lines.push(textOf(state, last));
  }
  const source = lines.join('\n').trimEnd();
  const tex = source.slice(0, -2);
  if (source.indexOf('$$') !== tex.length || tex.trim() === '') return false;
  if (silent) return !closesFormula(state, first);
  const token = state.push('math_block', '', 0);
  token.content = tex;
  token.map = [first, last + 1];
  state.line = last + 1;
  return true;
}

/** TeX between dollar signs, or brackets with backslashes. */
export function math(md: MarkdownIt): void {
  md.inline.ruler.before('html_inline', 'math', inlineMath);
  md.inline.ruler.before('escape', 'bracketed_math', bracketedMath);
  md.block.ruler.after('fence', 'math', blockMath, { alt: ['paragraph', 'reference', 'blockquote', 'list'] });
  renderWith(md, 'math_inline', (token, note) =>
    typeset(token.content, note.scope, token.markup === '$$', lineOfToken(token, note)),
  );
  renderWith(md, 'math_block', (token, note) => {
    return `<p>${typeset(token.content, note.scope, true, lineOfToken(token, note))}</p>\n`;
  });
}
