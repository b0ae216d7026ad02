import type { MarkdownIt, StateCore } from 'markdown-it';
import { escapeHtml } from '../../model/html.ts';
import { renderWith, wordsOf } from './note.ts';

/** Besides `x`, the marks that Obsidian's users give to tasks that are begun, dropped, put off or in doubt. */
const BOX = /^\[([ xX/>!?-])\](?:\s+|$)/;

/** Runs before inline parsing, which would take `[x]` for a link if `x` were a reference. */
function findTasks({ tokens, Token }: StateCore): void {
  for (let index = 0; index < tokens.length; index++) {
    const item = tokens[index];
    if (item?.type !== 'list_item_open' || tokens[index + 1]?.type !== 'paragraph_open') continue;
    const inline = tokens[index + 2];
    const match = inline && BOX.exec(inline.content);
    if (!match) continue;
    const box = new Token('task_box', '', 0);
    box.info = /[xX]/.test(match[1] ?? '') ? 'done' : '';
    item.attrJoin('class', 'task');
    if (!/[ xX]/.test(match[1] ?? '')) item.attrSet('data-task', match[1] ?? '');
    inline.content = inline.content.slice(match[0].length);
    inline.children = [box];
  }
}

/** `- [ ] to do` and `- [x] done`. */
export function tasks(md: MarkdownIt): void {
  md.core.ruler.before('inline', 'task', findTasks);
  renderWith(md, 'task_box', ({ info: done }, _note, tokens) => {
    const name = escapeHtml(wordsOf(tokens) || '…');
    return `<input class="task-box" type="checkbox" disabled${done && ' checked'} aria-label="${name}"> `;
  });
}
