import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it';
import { toHtml } from '../../model/html.ts';
import { text } from '../../model/nodes.ts';
import type { ParsedCall } from '../classic/macros/call.ts';
import { parseMacroCall } from '../classic/macros/parse-call.ts';
import { hasMacro, runMacroCall } from '../classic/macros/run-call.ts';
import type { Expander } from './expansions.ts';
import { indentOf, opensWith, startOf } from './lines.ts';
import { lineOfToken, pushLocated } from './note.ts';

/** Narrower than in Classic, which leaves `1<<2` and `<<b>bold</b>>` to Markdown. */
const CALL_START = /<<[\p{L}_$][^\s<>]*(?:\s|>>)/uy;
const LONG_QUOTE_AHEAD = /[^\n]*?(?:\n[ \t>]*)?(?:"""|'''|<quote>)/y;

function matchesAt(pattern: RegExp, source: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(source);
}

function callAt(source: string, offset: number): ParsedCall | undefined {
  return matchesAt(CALL_START, source, offset) ? parseMacroCall(source, offset) : undefined;
}

function inlineCall(state: StateInline, silent: boolean): boolean {
  const call = state.src[state.pos] === '<' ? callAt(state.src, state.pos) : undefined;
  if (!call || call.end > state.posMax) return false;
  if (!silent) pushLocated(state, 'macro', state.src.slice(call.start, call.end)).meta = { call };
  state.pos = call.end;
  return true;
}

/** Keeps a call in one paragraph when its long quotes hold blank lines, lists or other blocks. */
function longCall(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const start = startOf(state, first);
  if (!opensWith(state, first, '<<') || !matchesAt(LONG_QUOTE_AHEAD, state.src, start)) return false;
  const callEnd = callAt(state.src, start)?.end ?? 0;
  let last = first;
  while (callEnd > (state.eMarks[last] ?? Infinity)) {
    last++;
    if (last >= end || (!state.isEmpty(last) && indentOf(state, last) < 0)) return false;
  }
  if (last === first) return false;
  if (silent) return true;
  state.line = last + 1;
  state.push('paragraph_open', 'p', 1).map = [first, state.line];
  const inline = state.push('inline', '', 0);
  inline.content = state.getLines(first, state.line, state.blkIndent, false).trim();
  inline.map = [first, state.line];
  inline.children = [];
  state.push('paragraph_close', 'p', -1);
  return true;
}

export const expandMacro: Expander = (token, note) => {
  const call = token.meta?.call as ParsedCall;
  const nodes = runMacroCall(note.scope, call, lineOfToken(token, note));
  if (hasMacro(note.scope, call.name)) return toHtml(nodes);
  // It may be prose between angle quotes, so the marker keeps all its words.
  return toHtml(nodes.map((node) => (node.kind === 'element' ? { ...node, children: [text(token.content)] } : node)));
};

/** `<<name arguments>>`, as in Classic. */
export function macros(md: MarkdownIt): void {
  md.inline.ruler.before('autolink', 'macro', inlineCall);
  md.block.ruler.before('table', 'macro', longCall, { alt: ['paragraph'] });
}
