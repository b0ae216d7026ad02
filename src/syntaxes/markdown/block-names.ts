import type { MarkdownIt, StateCore, Token } from 'markdown-it';

/**
 * The name has a letter or is as long as those that Obsidian makes up, which leaves `x ^2` alone. Only after a link or
 * an image does it need no space.
 */
const BLOCK_NAME =
  /(?:^|\s|(?=\^)(?<=\]\]|\]\([^()\n]*\)))\^((?=[\d-]*[a-zA-Z])[a-zA-Z\d][a-zA-Z\d-]+|[a-zA-Z\d-]{5,})$/;

/** The start of the list, quote, table or paragraph that ends just before an index. */
function blockBefore(tokens: readonly Token[], index: number): Token | undefined {
  const last = tokens[index - 1];
  if (last?.nesting !== -1) return last?.nesting === 0 ? last : undefined;
  let at = index - 2;
  while (at > 0 && tokens[at]?.level !== last.level) at--;
  return tokens[at];
}

/** The outermost quote or callout that ends with the text at an index. */
function quoteEndingAt(tokens: readonly Token[], index: number): Token | undefined {
  let end: number | undefined;
  for (let at = index + 1; tokens[at]?.nesting === -1; at++) if (tokens[at]?.type === 'blockquote_close') end = at;
  return end === undefined ? undefined : blockBefore(tokens, end + 1);
}

/** Takes the name off the end of a paragraph, heading or callout's title, and gives it to the block that it means. */
function nameText(tokens: readonly Token[], index: number): boolean {
  const [parent, open, inline, close] = [-2, -1, 0, 1].map((step) => tokens[index + step]);
  const match = inline && BLOCK_NAME.exec(inline.content);
  if (!match || !open || !close || open.tag === 'td' || open.tag === 'th') return false;
  const isAlone = match.index === 0;
  if (isAlone && open.type !== 'paragraph_open') return false;
  const item = parent?.type === 'list_item_open' ? parent : undefined;
  const own = open.type === 'callout_title_open' ? parent : (item ?? open);
  const keepsOwn = open.type === 'heading_open' || (item && !match[0].startsWith('\n'));
  const block =
    (keepsOwn ? undefined : quoteEndingAt(tokens, index)) ?? (isAlone ? blockBefore(tokens, index - 1) : own);
  if (!block) return false;
  block.meta = { ...block.meta, block: match[1] };
  inline.content = inline.content.slice(0, match.index).trimEnd();
  if (inline.content === '') open.hidden = close.hidden = true;
  return true;
}

/** A name just below a table was read as its last row, and one after that row's last bar as a cell. */
function nameTable(tokens: readonly Token[], end: number, lines: readonly string[], dropped: Set<Token>): boolean {
  let start = end;
  while (start > 0 && tokens[start]?.type !== 'tr_open') start--;
  const line = lines[tokens[start]?.map?.[0] ?? -1] ?? '';
  const match = BLOCK_NAME.exec(line.trimEnd());
  const table = quoteEndingAt(tokens, end) ?? blockBefore(tokens, end + 1);
  if (!match || !table) return false;
  table.meta = { ...table.meta, block: match[1] };
  const isAlone = /^[\s>]*$/.test(line.slice(0, match.index));
  for (const token of tokens.slice(start, end - 1)) {
    if (isAlone) dropped.add(token);
    else if (token.content.endsWith(`^${match[1]}`)) token.content = token.content.replace(BLOCK_NAME, '');
  }
  return true;
}

function findBlockNames(state: StateCore): void {
  const { src, tokens, env } = state;
  if (!src.includes('^')) return;
  const lines = src.split('\n');
  const dropped = new Set<Token>();
  for (const [index, { type }] of tokens.entries()) {
    if (
      type === 'inline' ? nameText(tokens, index) : type === 'table_close' && nameTable(tokens, index, lines, dropped)
    )
      env.hasBlockNames = true;
  }
  if (dropped.size > 0) state.tokens = tokens.filter((token) => !dropped.has(token));
}

/** `^name` at the end of a block, or on its own after one, lets links and embeds name it. */
export function blockNames(md: MarkdownIt): void {
  md.core.ruler.before('inline', 'block_name', findBlockNames);
}
