import type { Delimiter, MarkdownIt, StateInline } from 'markdown-it';

const EQUALS = 0x3d;

function markDelimiter(state: StateInline, silent: boolean): boolean {
  if (silent || !state.src.startsWith('==', state.pos)) return false;
  const { length, can_open: open, can_close: close } = state.scanDelims(state.pos, true);
  // A longer run is an operator or a rule drawn by hand.
  if (length === 2) {
    state.push('text', '', 0).content = '==';
    state.delimiters.push({ marker: EQUALS, length: 0, token: state.tokens.length - 1, end: -1, open, close });
  } else state.pending += '='.repeat(length);
  state.pos += length;
  return true;
}

function pairUp({ tokens }: StateInline, delimiters: readonly Delimiter[]): void {
  for (const { marker, token, end } of delimiters) {
    const closer = marker === EQUALS && end !== -1 ? delimiters[end] : undefined;
    if (!closer) continue;
    Object.assign(tokens[token] ?? {}, { type: 'mark_open', tag: 'mark', nesting: 1, content: '' });
    Object.assign(tokens[closer.token] ?? {}, { type: 'mark_close', tag: 'mark', nesting: -1, content: '' });
  }
}

/** `==marked text==`. */
export function marks(md: MarkdownIt): void {
  md.inline.ruler.before('emphasis', 'mark', markDelimiter);
  md.inline.ruler2.before('emphasis', 'mark', (state) => {
    pairUp(state, state.delimiters);
    for (const meta of state.tokens_meta) if (meta?.delimiters) pairUp(state, meta.delimiters);
  });
}
