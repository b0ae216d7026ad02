import type { MarkdownIt, StateCore, Token } from 'markdown-it';
import { type Note, renderWith } from './note.ts';

/** The notes on a page that have footnotes, each with its place among them. */
const PLACES = Symbol('footnotes');

function placeOf(note: Note): number {
  const { state } = note.scope.session;
  const places = (state.get(PLACES) as Map<Note, number> | undefined) ?? new Map<Note, number>();
  state.set(PLACES, places);
  if (!places.has(note)) places.set(note, places.size + 1);
  return places.get(note) ?? 0;
}

function namesOf({ meta }: Token, note: Note): { number: number; footnote: string; reference: string } {
  const number = Number(meta?.id) + 1;
  const repeat = Number(meta?.subId ?? 0);
  // The page's own footnotes keep their ids whatever it embeds. The colon keeps them apart from headings' ids.
  const key = note.isPage ? `${number}` : `${placeOf(note)}.${number}`;
  return { number, footnote: `fn:${key}`, reference: `fnref:${key}${repeat ? `-${repeat + 1}` : ''}` };
}

/** What markdown-it-footnote keeps of a footnote that the text refers to. One written in place has its tokens. */
interface Cited {
  readonly label?: string;
  readonly count?: number;
  readonly tokens?: Token[];
}

/** Takes the definitions out of the text, and returns their blocks by label. */
function takeDefinitions(state: StateCore): Map<unknown, Token[]> {
  const definitions = new Map<unknown, Token[]>();
  const text: Token[] = [];
  const open = [text];
  for (const token of state.tokens) {
    if (token.type === 'footnote_reference_open') {
      const blocks: Token[] = [];
      definitions.set(token.meta?.label, blocks);
      open.push(blocks);
    } else if (token.type === 'footnote_reference_close') open.pop();
    else open.at(-1)?.push(token);
  }
  state.tokens = text;
  return definitions;
}

/** Lists the footnotes after the text. The library's own step copies all tokens once for each footnote. */
function listFootnotes(state: StateCore): void {
  const found = state.env.footnotes as { list?: Cited[] } | undefined;
  if (!found) return;
  const definitions = takeDefinitions(state);
  if (!found.list) return;
  const make = (type: string, nesting: Token['nesting'], rest: Partial<Token> = {}): Token =>
    Object.assign(new state.Token(type, '', nesting), rest);
  const paragraphOf = (children: Token[]): Token[] => [
    make('paragraph_open', 1, { tag: 'p', block: true }),
    make('inline', 0, { children }),
    make('paragraph_close', -1, { tag: 'p', block: true }),
  ];
  const items = found.list.flatMap(({ label, count, tokens }, id) => {
    const blocks = tokens ? paragraphOf(tokens) : (definitions.get(label) ?? []);
    const ways = Array.from({ length: count || 1 }, (_, subId) => make('footnote_anchor', 0, { meta: { id, subId } }));
    const end = blocks.length - (blocks.at(-1)?.type === 'paragraph_close' ? 1 : 0);
    const opening = make('footnote_open', 1, { meta: { id } });
    return [opening, ...blocks.slice(0, end), ...ways, ...blocks.slice(end), make('footnote_close', -1)];
  });
  state.tokens = state.tokens.concat(make('footnote_block_open', 1), items, make('footnote_block_close', -1));
}

/** The markup for `[^name]` with its definition, and `^[text in place]`. */
export function footnotes(md: MarkdownIt): void {
  md.core.ruler.at('footnote_tail', listFootnotes);
  renderWith(md, 'footnote_ref', (token, note) => {
    const { number, footnote, reference } = namesOf(token, note);
    return `<sup class="footnote-ref"><a href="#${footnote}" id="${reference}" role="doc-noteref">[${number}]</a></sup>`;
  });
  renderWith(md, 'footnote_block_open', () => '<section class="footnotes" role="doc-endnotes">\n<ol>\n');
  renderWith(md, 'footnote_open', (token, note) => `<li id="${namesOf(token, note).footnote}">`);
  renderWith(md, 'footnote_anchor', (token, note) => {
    const { number, reference } = namesOf(token, note);
    return ` <a href="#${reference}" class="footnote-back" role="doc-backlink" aria-label="↩ ${number}">↩\ufe0e</a>`;
  });
}
