import type { StateBlock } from 'markdown-it';
import { slugOf } from '../../model/slug.ts';

/** The signs, the type, any further classes, and the title. */
const HEADER = /^(!!!|\?\?\?\+?) ?([\p{L}\p{N}_-]+)(?: +[\p{L}\p{N}_-]+)*(?: +"(.*)")?\s*$/u;
const INDENT = 4;

/** The line after the last of those from `start` on that are indented under a header. */
function endOfBody(state: StateBlock, start: number, end: number): number {
  let after = start;
  for (let line = start; line < end; line++) {
    if (state.isEmpty(line)) continue;
    if ((state.sCount[line] ?? 0) < state.blkIndent + INDENT) break;
    after = line + 1;
  }
  return after;
}

/**
 * MkDocs' `!!! type "Title"` with an indented body, as a callout. `???` folds it, and `???+` starts it open. Whatever
 * looks for comments needs this rule too, or it would take the body for code.
 */
export function admonition(state: StateBlock, line: number, end: number, isProbe: boolean): boolean {
  const start = (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
  if (!'!?'.includes(state.src.charAt(start)) || (state.sCount[line] ?? 0) - state.blkIndent >= INDENT) return false;
  const [, signs, type = '', title] = HEADER.exec(state.src.slice(start, state.eMarks[line])) ?? [];
  if (!signs) return false;
  const after = endOfBody(state, line + 1, end);
  // With neither, it is only an exclamation.
  if (after === line + 1 && !title) return false;
  if (isProbe) return true;

  const isFolding = signs !== '!!!';
  const [tag, titleTag] = isFolding ? ['details', 'summary'] : ['div', 'p'];
  const box = state.push('admonition_open', tag, 1);
  box.map = [line, after];
  box.attrs = [['class', `callout callout-${slugOf(type)}`]];
  if (!isFolding) box.attrPush(['role', 'note']);
  if (signs === '???+') box.attrPush(['open', '']);

  if (title !== '' || isFolding) {
    state.push('callout_title_open', titleTag, 1).attrs = [['class', 'callout-title']];
    const content = title || type.charAt(0).toUpperCase() + type.slice(1).toLowerCase();
    Object.assign(state.push('inline', '', 0), { content, map: [line, line + 1], children: [] });
    state.push('callout_title_close', titleTag, -1);
  }

  const { blkIndent, lineMax } = state;
  Object.assign(state, { blkIndent: blkIndent + INDENT, lineMax: after });
  state.md.block.tokenize(state, line + 1, after);
  Object.assign(state, { blkIndent, lineMax, line: after });
  state.push('admonition_close', tag, -1);
  return true;
}
