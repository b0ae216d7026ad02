import type { MarkdownIt } from 'markdown-it';
import { toHtml } from '../../model/html.ts';
import { runFence } from '../../render/code/fences.ts';
import { codeBlock } from '../../render/code/highlight.ts';
import { typeset } from './katex.ts';
import { lineOfToken, renderWith } from './note.ts';

/** The language in `js`, `js title="a.js"`, `js{1,3}`, `js:a.js`, `rust,ignore` or `{.python}`. */
const LANGUAGE = /^\s*\{?\.?([^\s{},:]+)/;

/** Fenced and indented code. A fence of `math` is a formula, as on GitHub. */
export function code(md: MarkdownIt): void {
  renderWith(md, 'code_block', ({ content }) => `${toHtml([codeBlock(content)])}\n`);
  renderWith(md, 'fence', (token, note) => {
    const language = LANGUAGE.exec(md.utils.unescapeAll(token.info))?.[1];
    const made = runFence(note.scope, language, token.content, lineOfToken(token, note));
    if (made) return `${toHtml(made)}\n`;
    if (language === 'math') return `<p>${typeset(token.content, note.scope, true, lineOfToken(token, note))}</p>\n`;
    return `${toHtml([codeBlock(token.content, language)])}\n`;
  });
}
