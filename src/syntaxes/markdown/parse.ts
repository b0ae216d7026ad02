import type { MarkdownIt, Token } from 'markdown-it';
import { lazy } from '../../model/lazy.ts';
import { stripComments, type Uncommented } from '../../wiki/comments/markdown.ts';
import type { ParseState, Section } from './note.ts';
import type { Headed } from './outline.ts';
import { Outline } from './outline.ts';

/** The definition of a footnote, with its further lines, or of a link. */
const DEFINITION = /^\[\^[^\]\s]+\]:.*(?:\n(?![[#>\s]|[-*+] |```).+|\n+(?: {4}|\t).*)*|^\[[^\]\n]+\]: *\S.*/gm;

const RAW_ID = /<[a-z][^<>]*?\s(?:id|name)=["']?([^"'\s<>]+)/gi;

export interface Parsed extends Uncommented {
  readonly tokens: Token[];
  readonly state: ParseState;
  outline(): Outline;
  /** The ids and anchor names in the note's own HTML. */
  rawIds(): ReadonlySet<string>;
}

/** Parses a note's text, or a piece of it. */
export function parse(md: MarkdownIt, source: string, note?: Headed): Parsed {
  const uncommented = stripComments(source);
  const state: ParseState = { blockLine: 0 };
  const tokens = md.parse(uncommented.text, state);
  const rawIds = lazy(() => new Set(Array.from(uncommented.text.matchAll(RAW_ID), ([, id = '']) => id)));
  return { ...uncommented, tokens, state, outline: lazy(() => new Outline(tokens, note)), rawIds };
}

/** The text of a heading's section or of a named block, with the footnotes and links defined elsewhere in the note. */
export function sectionOf(md: MarkdownIt, parsed: Parsed, fragment: string): Section | undefined {
  const part = parsed.outline().find(fragment);
  if (!part) return undefined;
  const lines = parsed.text.split('\n');
  const own = lines.slice(part.from, part.to);
  const indent = new RegExp(`^\\s{0,${own[0]?.search(/\S|$/)}}`);
  const elsewhere = [...lines.slice(0, part.from), '', ...lines.slice(part.to)].join('\n');
  const body = own.map((line) => line.replace(indent, '')).join('\n');
  // What only looks like a definition would show as text.
  const definitions = (elsewhere.match(DEFINITION) ?? []).filter((text) => parse(md, text).tokens.length === 0);
  return { text: [body, ...definitions].join('\n\n'), firstLine: parsed.lineOf(part.from) };
}
