import type { MarkdownIt } from 'markdown-it';

const DELIMITER_ROW = /-[: ]*\||\|[: ]*-/;
const LABELLED_LINK = /\[\[(?!\s)[^[\]\n`]+\]\]/g;
/** The parser has replaced every NUL of the text by now, so it can stand in for a bar. */
const HIDDEN_BAR = '\0';

/** Lets `[[Title|label]]` stand in a table's cell without a backslash before its bar. */
export function linksInTables(md: MarkdownIt): void {
  md.core.ruler.before('block', 'hide_bars', (state) => {
    if (!state.src.includes('|') || !DELIMITER_ROW.test(state.src)) return;
    state.src = state.src.replace(LABELLED_LINK, (link) => link.replace(/(?<!\\)\|/g, HIDDEN_BAR));
  });
  md.core.ruler.after('block', 'show_bars', ({ src, tokens }) => {
    if (!src.includes(HIDDEN_BAR)) return;
    for (const token of tokens) token.content = token.content.replaceAll(HIDDEN_BAR, '|');
  });
}
