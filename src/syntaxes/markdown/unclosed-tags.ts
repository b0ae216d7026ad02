import type { MarkdownIt, StateBlock, StateCore, Token } from 'markdown-it';
import { escapeHtml } from '../../model/html.ts';
import { startOf } from './lines.ts';
import type { ParseState } from './note.ts';

/** Browsers read no markup inside these. */
const RAW_TEXT = 'script|style|title|textarea|xmp|iframe|noembed|noframes|noscript';
/** With those, the elements that hide or garble their content. */
const HIDING = `${RAW_TEXT}|template|select|datalist|object|dialog|video|audio|canvas`;
const IS_RAW_TEXT = new RegExp(`^(?:${RAW_TEXT})$`);
const HAS_TAG = new RegExp(`<(?:${HIDING})(?![\\w-])`, 'i');
const TAG = new RegExp(
  `<(/?)(${HIDING})(?![\\w-])(?:"[^"<]*"|'[^'<]*'|[^<>"'])*>|<[a-z](?:"[^"]*"|'[^']*'|[^<>"'])*>`,
  'gi',
);
const LEADING_TAG = new RegExp(`<(${HIDING})(?![\\w-])`, 'iy');

interface Tag {
  readonly token: Token;
  readonly match: RegExpExecArray;
  readonly tag: string;
  readonly isEnd: boolean;
  readonly line: number;
}

/** The start tags in a note's HTML that no end tag follows. */
function unclosedIn(tokens: readonly Token[]): Tag[] {
  const tags: Tag[] = [];
  let line = 0;
  const visit = (token: Token): void => {
    if (token.map) line = token.map[0];
    if (token.type === 'softbreak' || token.type === 'hardbreak') line++;
    if (token.type !== 'image') token.children?.forEach(visit);
    if (token.type !== 'html_block' && token.type !== 'html_inline') return;
    for (const match of token.content.matchAll(TAG)) {
      if (match[2]) tags.push({ token, match, tag: match[2].toLowerCase(), isEnd: match[1] === '/', line });
    }
  };
  tokens.forEach(visit);

  // An end tag belongs to the nearest start tag, so one that is only spoken of does not take that of a later element.
  const open: Tag[] = [];
  for (const found of tags) {
    const start = found.isEnd ? open.findLastIndex(({ tag }) => tag === found.tag) : -1;
    if (!found.isEnd) open.push(found);
    // What stands inside a script is no tag.
    else if (start !== -1) open.splice(start, IS_RAW_TEXT.test(found.tag) ? Infinity : 1);
  }
  return open;
}

function mendTags({ src, tokens, env }: StateCore): void {
  if (!HAS_TAG.test(src)) return;
  const shown: NonNullable<ParseState['unclosedTags']> = [];
  for (const { token, match, tag, line } of unclosedIn(tokens).reverse()) {
    const { 0: markup, index } = match;
    // One with a source, or in the manner of XML, is meant as an element with nothing in it.
    const isEmpty = /\s(?:src|data)=|\/>$/i.test(markup);
    const mended = isEmpty ? `${markup}</${tag}>` : escapeHtml(markup);
    token.content = token.content.slice(0, index) + mended + token.content.slice(index + markup.length);
    if (!isEmpty) shown.push({ tag, line });
  }
  env.unclosedTags = shown.reverse();
}

/** Whether a line starts with a tag whose block of HTML would run to the end of the note. */
function startsUnclosed(state: StateBlock, line: number): boolean {
  LEADING_TAG.lastIndex = startOf(state, line);
  const tag = LEADING_TAG.exec(state.src)?.[1];
  if (!tag) return false;
  const endTag = new RegExp(`(?<!\`)</${tag}\\s*>`, 'gi');
  endTag.lastIndex = LEADING_TAG.lastIndex;
  return !endTag.test(state.src);
}

/** Keeps a `<style>` or the like that is never closed from swallowing the rest of the note. */
export function unclosedTags(md: MarkdownIt): void {
  md.block.ruler.before('html_block', 'unclosed_tag', (state, line, end, silent) => {
    if (state.src[startOf(state, line)] !== '<' || !startsUnclosed(state, line)) return false;
    const paragraph = md.block.ruler.getRules('').at(-1);
    return paragraph?.(state, line, end, silent) ?? false;
  });
  md.core.ruler.after('inline', 'unclosed_tags', mendTags);
}
