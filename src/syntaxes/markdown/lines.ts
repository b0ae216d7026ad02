import type { StateBlock } from 'markdown-it';

/** The offset of a line's first character, after the marks of the lists and quotes that hold it. */
export function startOf(state: StateBlock, line: number): number {
  return (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
}

export function textOf(state: StateBlock, line: number): string {
  return state.src.slice(startOf(state, line), state.eMarks[line]);
}

/** How far a line is indented within the list item or quote being parsed. Below zero, it lies outside. */
export function indentOf(state: StateBlock, line: number): number {
  return (state.sCount[line] ?? 0) - state.blkIndent;
}

/** Whether a line opens with a marker, and is not indented so far as to be code. */
export function opensWith(state: StateBlock, line: number, marker: string): boolean {
  return state.src.startsWith(marker, startOf(state, line)) && indentOf(state, line) < 4;
}
