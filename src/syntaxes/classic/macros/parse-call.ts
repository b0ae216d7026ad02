import { type Needle, SourceText } from '../source.ts';
import { ARGUMENT_NAME, type ArgumentValue, LONG_QUOTES, type ParsedArgument, type ParsedCall } from './call.ts';

const MACRO_NAME = /[^>\s]+/y;
const SPACE = /\s+/y;
const WORD = /(?:[^\s>]+|>(?!>))/y;
const OPENER = /"""|'''|<quote>|["']|\[\[|\{\{/y;
const CLOSERS: ReadonlyMap<string, Needle> = new Map<string, Needle>([
  ...LONG_QUOTES,
  ['"', /(?<!\\)"/g],
  ["'", /(?<!\\)'/g],
  ['[[', ']]'],
  ['{{', '}}'],
]);

interface Token {
  readonly value: ArgumentValue;
  readonly end: number;
}

let lastSource = new SourceText('');

/** Reads the `<<name args>>` at an offset, with Classic's forms of argument. Gives `undefined` if there is none. */
export function parseMacroCall(text: string, offset: number): ParsedCall | undefined {
  // Keeping the source keeps a text full of unclosed openers linear.
  if (lastSource.text !== text) lastSource = new SourceText(text);
  return parseClassicCall(lastSource, offset);
}

export function parseClassicCall(source: SourceText, start: number): ParsedCall | undefined {
  const { text } = source;
  if (!text.startsWith('<<', start) || source.find('>>', start) === -1) return undefined;
  let at = source.skip(MACRO_NAME, start + 2);
  if (at === start + 2) return undefined;
  const name = text.slice(start + 2, at);
  const args: ParsedArgument[] = [];
  for (at = source.skip(SPACE, at); !text.startsWith('>>', at); at = source.skip(SPACE, at)) {
    const label = source.match(ARGUMENT_NAME, at);
    const afterLabel = at + (label?.[0].length ?? 0);
    const from = source.skip(SPACE, afterLabel);
    const isNamed = label !== null && !text.startsWith('>>', from);
    const { value, end } = readToken(source, isNamed ? from : at);
    args.push(isNamed ? { name: label[1], isSpaced: from > afterLabel, value } : { value });
    at = end;
  }
  const written = text.slice(start + 2 + name.length, at).trimStart();
  return { name, args, written, dialect: 'classic', start, end: at + 2 };
}

/** Reads one value. A `>>` is known to lie ahead, and one still does afterwards. */
function readToken(source: SourceText, at: number): Token {
  const quoted = readQuoted(source, at);
  if (quoted) return quoted;
  let end = at;
  for (let next = source.skip(WORD, end); next > end; next = source.skip(WORD, end)) end = next;
  return { value: { kind: 'text', text: source.text.slice(at, end) }, end };
}

function readQuoted(source: SourceText, at: number): Token | undefined {
  const opener = source.match(OPENER, at)?.[0] ?? '';
  const closer = CLOSERS.get(opener);
  if (closer === undefined) return undefined;
  const from = at + opener.length;
  const to = source.find(closer, from);
  if (to === -1) return undefined;
  const end = to + (typeof closer === 'string' ? closer.length : 1);
  const callEnd = source.find('>>', from);
  if (callEnd === -1 || (callEnd < end && !mayHoldCallEnd(source, opener, from, end))) return undefined;
  const inside = source.text.slice(from, to);
  return { value: opener === '{{' ? { kind: 'expression', code: inside } : { kind: 'text', text: inside }, end };
}

/** In Classic the first `>>` ends a call, even between quotes. Long quotes protect it, as do others round a whole call. */
function mayHoldCallEnd(source: SourceText, opener: string, from: number, end: number): boolean {
  if (source.find('>>', end) === -1) return false;
  if (LONG_QUOTES.has(opener)) return true;
  const nested = source.find('<<', from);
  return nested !== -1 && nested < source.find('>>', from) && /[\s>]/.test(source.text.charAt(end));
}
