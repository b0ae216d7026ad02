import { escapeHtml } from '../../../model/html.ts';

/** Returns the value, and gives up on drawing during the build if there is none. */
export function supported<Value>(value: Value | undefined | false): Value {
  if (value === undefined || value === false) throw new Error('Only Mermaid itself can draw this.');
  return value;
}

/** HTML, entities (which Mermaid holds between signs of its own), Markdown, formulas, icons and our own stand-ins. */
const RICH_TEXT = /<\/?[a-z]|&#?\w+;|ﬂ°|[*`]|\b_|\$\$|\bfa[a-z]?:fa-|[\ue000-\ue07f]/i;
const LINE_BREAK = /<br\s*\/?>|\n/i;
const STAND_INS = 0xe000;

/** A label in which no sign means anything to the drawing library. Its lines wrap after `width` letters. */
export function label(text: string, width = Infinity): string {
  const lines = text.split(LINE_BREAK).flatMap((line) => wrap(supported(!RICH_TEXT.test(line) && line.trim()), width));
  const disguise = (sign: string): string => String.fromCharCode(STAND_INS + sign.charCodeAt(0));
  return lines.map((line) => line.replace(/[()[\]{}<>|"~\\/&:]|^$/g, (sign) => disguise(sign || ' '))).join('<br>');
}

/** Puts the signs that `label` hid back into a drawing. */
export function withSigns(svg: string): string {
  return svg.replace(/[\ue000-\ue07f]/g, (standIn) =>
    escapeHtml(String.fromCharCode(standIn.charCodeAt(0) - STAND_INS)),
  );
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/ +/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** A name for the thing with an id, by its place among `ids`. Mermaid allows ids that the drawing library cannot read. */
export function nameOf(id: string | undefined, ids: readonly string[]): string {
  const at = ids.indexOf(id ?? '');
  return `n${supported(at !== -1 && at)}`;
}
