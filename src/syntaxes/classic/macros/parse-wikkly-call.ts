import { LIMITS } from '../../../model/limits.ts';
import type { SourceText } from '../source.ts';
import { ARGUMENT_NAME, LONG_QUOTES, type ParsedArgument, type ParsedCall } from './call.ts';

export const WIKKLY_CALL_START = /<<[A-Za-z_]/y;
const SPACE = /\s+/y;
const QUOTE = /"""|'''|<quote>|["']/y;
const PLAIN = /[^\s"'<>]+|[<>]/y;
const ESCAPE = /\\(?:x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|([0-7]{1,3})|(.))/gs;
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', a: '\x07', b: '\b', f: '\f', v: '\v' };

/** Reads a WikklyText call. Gives `undefined` if it never closes or nests too deeply, which can cost a pass of the text. */
export function parseWikklyCall(source: SourceText, start: number, depth = 0): ParsedCall | undefined {
  const { text } = source;
  const name = depth < LIMITS.nesting ? readWord(source, start + 2) : undefined;
  if (!name) return undefined;
  const args: ParsedArgument[] = [];
  for (let at = source.skip(SPACE, name.end); at < text.length; at = source.skip(SPACE, at)) {
    if (text.startsWith('>>', at)) return { name: name.text, args, dialect: 'wikkly', start, end: at + 2 };
    if (source.match(WIKKLY_CALL_START, at)) {
      const call = parseWikklyCall(source, at, depth + 1);
      if (!call) return undefined;
      args.push({ value: { kind: 'call', call } });
      at = call.end;
    } else {
      const label = source.match(ARGUMENT_NAME, at);
      const word = readWord(source, at + (label?.[0].length ?? 0));
      if (!word) return undefined;
      args.push({ name: label?.[1], value: { kind: 'text', text: word.text } });
      at = word.end;
    }
  }
  return undefined;
}

/** Touching pieces, quoted or not, make one word. */
function readWord(source: SourceText, start: number): { text: string; end: number } | undefined {
  let word = '';
  let at = start;
  while (!source.text.startsWith('>>', at) && !source.match(WIKKLY_CALL_START, at)) {
    const opener = source.match(QUOTE, at)?.[0];
    if (opener) {
      const closer = LONG_QUOTES.get(opener) ?? opener;
      const end = findUnescaped(source.text, closer, at + opener.length);
      if (end === -1) return undefined;
      word += source.text.slice(at + opener.length, end).replace(ESCAPE, unescapeOne);
      at = end + closer.length;
    } else {
      const end = source.skip(PLAIN, at);
      if (end === at) break;
      word += source.text.slice(at, end);
      at = end;
    }
  }
  return { text: word, end: at };
}

function findUnescaped(text: string, closer: string, from: number): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (closer === '"' || closer === "'") {
      // A triple quote is three literal characters, unless the argument plainly ends with it.
      if (text[at] !== closer) continue;
      if (!text.startsWith(closer.repeat(3), at) || /[\s>]/.test(text.charAt(at + 3))) return at;
      at += 2;
    } else if (text.startsWith(closer, at)) return at;
  }
  return -1;
}

function unescapeOne(_escape: string, byte?: string, unit?: string, octal?: string, other = ''): string {
  const hex = byte ?? unit;
  if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
  return octal ? String.fromCharCode(Number.parseInt(octal, 8)) : (CONTROLS[other] ?? other);
}
