import { wikitextOf } from '../model/content-types.ts';
import { lazy } from '../model/lazy.ts';
import type { Tiddler } from '../model/tiddler.ts';
import { replaceComments } from '../wiki/comments/comment.ts';
import { markdownComments } from '../wiki/comments/markdown.ts';
import { baseParser } from '../wiki/comments/markdown-parser.ts';

/** The `#tags` in a Markdown text, as Obsidian reads them. */
export interface InlineTags {
  readonly shown: readonly string[];
  /** Those that only comments hold. */
  readonly commented: readonly string[];
}

const NONE: InlineTags = { shown: [], commented: [] };
/** A tag starts a line or follows a space, with nothing between but marks of emphasis, a quote, a table or a comment. */
const TAG =
  /#(?<=(?:(?:^|\s)[*_~=>|]{0,6}|%%|<!--)#)((?:[\p{L}\p{N}\p{M}\p{Extended_Pictographic}\p{Emoji_Modifier}\p{RI}_/-]|\u200d)+)/gu;
const MAY_HAVE_CODE_BLOCK = /```|~~~| {4}|\t/;
/** What holds no tags, although it is no block of code. */
const NOT_PROSE = new RegExp(
  [
    /\\[\\`$<[]/,
    /(?<!`)(`+)(?!`)(?:[^\n]|\n(?![ \t]*\n)){1,2000}?(?<!`)\1(?!`)/,
    /<(?:pre|code|script|style)\b[^<]*(?:<(?!\/?(?:pre|code|script|style)\b)[^<]*)*<\/(?:pre|code|script|style)>/,
    /\$\$[^$]+\$\$|\$(?=\S)[^$\n]*[^\s$]\$(?!\d)/,
    /\[\[[^[\]\n]*\]\]|\[[^[\]\n]*\]\([^()\n]*\)|^ {0,3}\[(?!\^)[^[\]\n]+\]: *#\S*/,
    /<\/?[a-z][^<>]*>/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gim',
);
/** TiddlyWiki's own tags, by which a note that only speaks of them would lose its page. */
const SYSTEM_TAG = /^(?:system|exclude)[A-Z]/;
const blockParser = lazy(baseParser);

function withoutCodeBlocks(text: string): string {
  if (!MAY_HAVE_CODE_BLOCK.test(text)) return text;
  const md = blockParser();
  const state = new md.block.State(text, md, {}, []);
  md.block.tokenize(state, 0, state.lineMax);
  const lines = text.split('\n');
  for (const { type, map } of state.tokens)
    if (map && (type === 'fence' || type === 'code_block')) lines.fill('', ...map);
  return lines.join('\n');
}

/** In `_#tag_`, the last mark closes the emphasis. */
function tagsIn(text: string): Set<string> {
  const tags = Array.from(text.matchAll(TAG), ({ 1: tag = '', index }) =>
    tag.replace(text[index - 1] === '_' ? /(?<![_/])[_/]+$/ : /(?<!\/)\/+$|(?<!-)--$/, ''),
  );
  return new Set(tags.filter((tag) => /[^\d/]/.test(tag) && !SYSTEM_TAG.test(tag)));
}

export function inlineTagsOf({ text, type = '' }: Pick<Tiddler, 'text' | 'type'>): InlineTags {
  if (wikitextOf(type) !== 'markdown' || text.search(TAG) === -1) return NONE;
  const { comments } = markdownComments(text);
  const uncommented = replaceComments(text, comments, ({ shell }) => shell);
  const shown = tagsIn(withoutCodeBlocks(uncommented).replace(NOT_PROSE, '.'));
  const commented = tagsIn(comments.map(({ from, to }) => text.slice(from, to)).join('\n'));
  return { shown: [...shown], commented: [...commented].filter((tag) => !shown.has(tag)) };
}

/** A note of an Obsidian vault, with the tags of its text. */
export function asVaultNote(tiddler: Tiddler): Tiddler {
  if (!tiddler.origin || wikitextOf(tiddler.type ?? '') !== 'markdown') return tiddler;
  const tags = [...new Set([...tiddler.tags, ...inlineTagsOf(tiddler).shown])];
  return { ...tiddler, tags, origin: { ...tiddler.origin, inVault: true } };
}
