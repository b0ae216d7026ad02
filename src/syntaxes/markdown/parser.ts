import type { MarkdownIt, StateCore } from 'markdown-it';
import { pluginFailure } from '../../model/diagnostics.ts';
import { lazy } from '../../model/lazy.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Registry } from '../../plugin-api/registry.ts';
import { baseParser } from '../../wiki/comments/markdown-parser.ts';
import { blockNames } from './block-names.ts';
import { callouts } from './callouts.ts';
import { code } from './code.ts';
import { expandEmbed, images } from './embeds.ts';
import { expansions } from './expansions.ts';
import { footnotes } from './footnotes.ts';
import { headingNames } from './heading-names.ts';
import { links } from './links.ts';
import { expandMacro, macros } from './macros.ts';
import { marks } from './marks.ts';
import { math } from './math.ts';
import type { ParseState } from './note.ts';
import { rawHtmlTags } from './raw-html.ts';
import { linksInTables } from './tables.ts';
import { tasks } from './tasks.ts';
import { unclosedTags } from './unclosed-tags.ts';

/** As markdown-it's own step, but keeping track of the line, which the cells of a table do not know themselves. */
function parseInlines({ tokens, md, env }: StateCore): void {
  const state = env as ParseState;
  for (const token of tokens) {
    if (token.map) state.blockLine = token.map[0];
    if (token.nesting === 1 && token.level + 1 >= LIMITS.nesting) state.tooDeepAt ??= state.blockLine;
    if (token.type === 'inline' && token.children) md.inline.parse(token.content, md, env, token.children);
  }
}

/** CommonMark with the extensions of GitHub and Obsidian. It keeps nothing from one text to the next. */
function plainParser(): MarkdownIt {
  const md = baseParser();
  // The inline rule alone links bare addresses that have a scheme. This one would search all the text again.
  md.core.ruler.disable('linkify');
  md.core.ruler.at('inline', parseInlines);
  const extensions = [links, images, code, rawHtmlTags, marks, math, callouts, tasks, blockNames, footnotes];
  for (const extension of [...extensions, headingNames, linksInTables, macros, unclosedTags]) extension(md);
  expansions(md, new Map(Object.entries({ embed: expandEmbed, macro: expandMacro })));
  return md;
}

const sharedParser = lazy(plainParser);
const extendedParsers = new WeakMap<Registry, MarkdownIt>();

/** The parser with the plugins' `markdown` hooks. */
export function parserFor(registry: Registry): MarkdownIt {
  if (registry.markdown.length === 0) return sharedParser();
  const known = extendedParsers.get(registry);
  if (known) return known;
  const md = plainParser();
  for (const { plugin, value: extend } of registry.markdown) {
    try {
      extend(md);
    } catch (error) {
      throw pluginFailure(`The "markdown" of the plugin "${plugin}"`, error);
    }
  }
  extendedParsers.set(registry, md);
  return md;
}
