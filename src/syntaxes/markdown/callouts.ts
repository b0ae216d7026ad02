import type { MarkdownIt, StateBlock, Token } from 'markdown-it';
import { slugOf } from '../../model/slug.ts';
import { opensWith, textOf } from './lines.ts';

const HEADER = /^\[!([\p{L}\p{N}_ -]+)(?:\|[^\]]*)?\](?![([])([+-]?)(.*)$/u;

/** The first line of a quote, when it is `[!type] Title`, turns the quote into a callout. */
function calloutHeader(state: StateBlock, line: number, end: number): boolean {
  const quote = state.tokens.at(-1);
  if (quote?.type !== 'blockquote_open' || !opensWith(state, line, '[!')) return false;
  const [, name, fold, title = ''] = HEADER.exec(textOf(state, line)) ?? [];
  if (name === undefined) return false;

  quote.tag = fold ? 'details' : 'div';
  quote.attrs = [['class', `callout callout-${slugOf(name)}`]];
  if (!fold) quote.attrPush(['role', 'note']);
  if (fold === '+') quote.attrPush(['open', '']);
  state.env.hasCallouts = true;

  const tag = fold ? 'summary' : 'p';
  state.push('callout_title_open', tag, 1).attrs = [['class', 'callout-title']];
  const inline = state.push('inline', '', 0);
  inline.content = title.trim() || name.charAt(0).toUpperCase() + name.slice(1).toLowerCase();
  inline.map = [line, line + 1];
  inline.children = [];
  state.push('callout_title_close', tag, -1);
  state.line = line + 1;
  // A next line without its `>` would have continued the title's paragraph, so it stays inside.
  if (state.line < end && state.sCount[state.line] === -1) state.sCount[state.line] = state.blkIndent;
  return true;
}

function matchEndTags(tokens: readonly Token[]): void {
  const open: string[] = [];
  for (const token of tokens) {
    if (token.type === 'blockquote_open') open.push(token.tag);
    else if (token.type === 'blockquote_close') token.tag = open.pop() ?? token.tag;
  }
}

/** Obsidian's callouts and GitHub's alerts. */
export function callouts(md: MarkdownIt): void {
  md.block.ruler.before('table', 'callout', calloutHeader);
  md.core.ruler.after('block', 'callout', ({ env, tokens }) => {
    if (env.hasCallouts) matchEndTags(tokens);
  });
}
