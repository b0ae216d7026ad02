import type { ParsedCall } from '../macros/call.ts';
import { parseClassicCall } from '../macros/parse-call.ts';
import { closer, type Parser, type Rule } from '../parser.ts';
import { readStyle } from './styles.ts';

const BODY_CLOSER = closer('>>');

/** Adds a call. `gradient` also takes the text after it, up to a further `>>`. */
export function addCall(parser: Parser, call: ParsedCall): true {
  const { start, end } = call;
  if (call.name !== 'gradient' || parser.room <= 0) return parser.add({ type: 'macro', start, end, call });
  const { style, end: from } = readStyle(parser.source, end);
  const children = parser.parseUntil(from, BODY_CLOSER);
  return parser.add({ type: 'macro', start, end: parser.position, call, body: { style, children } });
}

export const macro: Rule = {
  name: 'macro',
  triggers: '<',
  parse(parser, start) {
    if (!parser.text.startsWith('<<', start)) return false;
    // A call with no name has no words to lose, so its opener goes, as in Classic.
    if (parser.text.startsWith('>>', start + 2)) return parser.drop(start, start + 2);
    const call = parseClassicCall(parser.source, start);
    return call ? addCall(parser, call) : parser.keep(start + 2);
  },
};
