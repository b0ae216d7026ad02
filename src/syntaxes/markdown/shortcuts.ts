import type { MarkdownIt, StateInline, Token } from 'markdown-it';

type Nesting = Token['nesting'];

/** The characters at which an inline rule may start. */
const MARKUP = /[\n!$&*:<=[\\\]^_`~]/g;
/** A relative address that needs no encoding. */
const PLAIN_PATH = /^[\w./#-]*$/;

/** A token with native fields. The library's build sets each through a helper, which takes a third of its time. */
class LeanToken {
  type: string;
  tag: string;
  nesting: Nesting;
  level: number;
  attrs = null;
  map = null;
  children = null;
  content = '';
  markup = '';
  info = '';
  meta = null;
  block = false;
  hidden = false;

  constructor(type: string, tag: string, nesting: Nesting, level: number) {
    this.type = type;
    this.tag = tag;
    this.nesting = nesting;
    this.level = level;
  }
}

function newToken(type: string, tag: string, nesting: Nesting, level: number): Token {
  return new LeanToken(type, tag, nesting, level) as unknown as Token;
}

function textToken(content: string, level: number): Token {
  const token = newToken('text', '', 0, level);
  token.content = content;
  return token;
}

function nextMarkup(text: string, from: number): number {
  MARKUP.lastIndex = from;
  return MARKUP.test(text) ? MARKUP.lastIndex - 1 : text.length;
}

function plainText(state: StateInline, silent: boolean): boolean {
  const end = Math.min(nextMarkup(state.src, state.pos), state.posMax);
  if (end === state.pos) return false;
  if (!silent) state.pending += state.src.slice(state.pos, end);
  state.pos = end;
  return true;
}

function useLeanTokens({ block, inline }: MarkdownIt): void {
  Object.setPrototypeOf(LeanToken.prototype, new block.State('', {} as MarkdownIt, {}, []).Token.prototype);

  block.State = class extends block.State {
    override push(type: string, tag: string, nesting: Nesting): Token {
      if (nesting < 0) this.level--;
      const token = newToken(type, tag, nesting, this.level);
      token.block = true;
      if (nesting > 0) this.level++;
      this.tokens.push(token);
      return token;
    }
  };

  inline.State = class extends inline.State {
    override pushPending(): Token {
      const token = textToken(this.pending, this.pendingLevel);
      this.tokens.push(token);
      this.pending = '';
      return token;
    }

    override push(type: string, tag: string, nesting: Nesting): Token {
      // Only tokens that open or close need the library's bookkeeping.
      if (nesting !== 0) return super.push(type, tag, nesting);
      if (this.pending) this.pushPending();
      const token = newToken(type, tag, nesting, this.level);
      this.pendingLevel = this.level;
      this.tokens.push(token);
      this.tokens_meta.push(undefined);
      return token;
    }
  };
}

/** Quicker ways to the very same tokens. */
export function shortcuts(md: MarkdownIt): void {
  useLeanTokens(md);
  md.inline.ruler.at('text', plainText);

  const parseInline = md.inline.parse.bind(md.inline);
  md.inline.parse = (text, _md, env, tokens) => {
    if (nextMarkup(text, 0) < text.length) parseInline(text, md, env, tokens);
    else if (text !== '') tokens.push(textToken(text, 0));
  };

  const normalizeLink = md.normalizeLink.bind(md);
  md.normalizeLink = (url) => (PLAIN_PATH.test(url) ? url : normalizeLink(url));
}
