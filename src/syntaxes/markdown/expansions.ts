import type { MarkdownIt, StateCore, Token } from 'markdown-it';
import { BLOCK_TAGS } from '../../model/html.ts';
import { type Note, renderWith } from './note.ts';

/** Renders an inline token that may stand for whole blocks: an embed or a macro call. */
export type Expander = (token: Token, note: Note, inline: boolean) => string;

const BLOCK_START = new RegExp(`<(?:${[...BLOCK_TAGS].join('|')})[\\s>]`);

export function holdsBlocks(html: string): boolean {
  return BLOCK_START.test(html);
}

function isLineEdge(token: Token | undefined): boolean {
  return !token || token.type === 'softbreak' || token.type === 'hardbreak';
}

/** Renders a paragraph in runs, between the blocks that its embeds and macros turn out to be. */
function renderRuns(md: MarkdownIt, expanders: ReadonlyMap<string, Expander>, paragraph: Token, note: Note): string {
  const children = paragraph.children ?? [];
  let attributes = md.renderer.renderAttrs(paragraph);
  let html = '';
  let run = '';
  let from = 0;
  const renderUpTo = (to: number): void => {
    run += md.renderer.renderInline(children.slice(from, to), md.options, note);
    from = to + 1;
  };
  const endRun = (): void => {
    const words = run.trim();
    run = '';
    if (words === '' && attributes === '') return;
    html += paragraph.hidden ? words : `<p${attributes}>${words}</p>\n`;
    attributes = '';
  };

  for (const [index, token] of children.entries()) {
    const expand = token.level === 0 && expanders.get(token.type);
    if (!expand) continue;
    renderUpTo(index);
    const isAlone = isLineEdge(children[index - 1]) && isLineEdge(children[index + 1]);
    const expansion = expand(token, note, !isAlone);
    if (holdsBlocks(expansion)) {
      endRun();
      html += `${expansion}\n`;
    } else run += expansion;
  }
  renderUpTo(children.length);
  endRun();
  return html;
}

/** Lets embeds and macros stand anywhere in a paragraph, without a block ending up inside its `<p>`. */
export function expansions(md: MarkdownIt, expanders: ReadonlyMap<string, Expander>): void {
  function markParagraphs({ src, tokens }: StateCore): void {
    if (!src.includes('![[') && !src.includes('<<')) return;
    for (const [index, open] of tokens.entries()) {
      const inline = open.type === 'paragraph_open' ? tokens[index + 1] : undefined;
      const close = tokens[index + 2];
      if (close?.type !== 'paragraph_close' || !inline?.children?.some(({ type }) => expanders.has(type))) continue;
      open.type = 'paragraph_runs';
      open.children = inline.children;
      inline.children = [];
      close.hidden = true;
    }
  }

  md.core.ruler.push('paragraph_runs', markParagraphs);
  renderWith(md, 'paragraph_runs', (token, note) => renderRuns(md, expanders, token, note));
  for (const [type, expand] of expanders) {
    renderWith(md, type, (token, note) => {
      const html = expand(token, note, true);
      // A block inside emphasis or a heading is left to the rules that browsers have for it.
      if (holdsBlocks(html)) note.hasHtml = true;
      return html;
    });
  }
}
