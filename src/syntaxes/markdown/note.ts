import type { Env, MarkdownIt, StateInline, Token } from 'markdown-it';
import type { WikiTiddler } from '../../model/tiddler.ts';
import type { Scope } from '../../render/scope.ts';

/** What parsing keeps for one text. Parsing never reads the wiki. */
export interface ParseState extends Env {
  /** The line, from 0, on which the inline text being parsed starts. */
  blockLine: number;
  /** How far lines have been counted in an inline text. */
  counted?: { readonly state: StateInline; offset: number; line: number };
  hasCallouts?: boolean;
  hasBlockNames?: boolean;
  /** Whether the result needs balancing. */
  hasHtml?: boolean;
  /** The line, from 0, at which nesting passed the limit. */
  tooDeepAt?: number;
  /** The start tags that are shown as text, each with its line from 0. */
  unclosedTags?: { readonly tag: string; readonly line: number }[];
}

/** A piece of a tiddler's text. */
export interface Section {
  readonly text: string;
  readonly firstLine: number;
}

/** One Markdown text on its way to HTML. */
export interface Note extends ParseState {
  readonly scope: Scope;
  /** Whether it is the whole body of a page, rather than something inside one. */
  readonly isPage: boolean;
  /** Turns a line of the parsed text, from 0, into one of the scope's text, from 1. */
  lineOf(line: number): number;
  /** The id on this page that a fragment means, if it names a heading or block of the note. */
  idOf(fragment: string): string | undefined;
  /** Whether the note's own HTML has an element with this id. */
  hasRawId(id: string): boolean;
  /** The id that a fragment means on the page of any tiddler. */
  idIn(title: string, fragment: string): string;
  /** The part of a Markdown tiddler that a fragment names. */
  sectionOf(tiddler: WikiTiddler, fragment: string): Section | undefined;
}

/** Sets how a type of token is rendered. */
export function renderWith(
  md: MarkdownIt,
  type: string,
  render: (token: Token, note: Note, tokens: Token[], index: number) => string,
): void {
  md.renderer.rules[type] = (tokens, index, _options, env) =>
    render(tokens[index] as Token, env as Note, tokens, index);
}

/** Adds an inline token that knows its line. */
export function pushLocated(state: StateInline, type: string, content: string): Token {
  const env = state.env as ParseState;
  if (env.counted?.state !== state || env.counted.offset > state.pos) {
    env.counted = { state, offset: 0, line: env.blockLine };
  }
  const { counted } = env;
  for (; counted.offset < state.pos; counted.offset++) if (state.src[counted.offset] === '\n') counted.line++;
  const token = state.push(type, '', 0);
  token.content = content;
  token.map = [counted.line, counted.line + 1];
  return token;
}

/** The line of the scope's text that holds a block token or a located one. */
export function lineOfToken(token: Token, note: Note): number {
  return note.lineOf(token.map?.[0] ?? 0);
}

/** The words of inline tokens. */
export function wordsOf(tokens: readonly Token[] | null | undefined): string {
  let words = '';
  for (const { type, content, info } of tokens ?? []) {
    if (type === 'text' || type === 'code_inline' || type === 'math_inline') words += content;
    else if (type === 'wikilink') words += info || content;
    else if (type === 'softbreak' || type === 'hardbreak') words += ' ';
  }
  return words.trim();
}
