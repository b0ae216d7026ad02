import type { MarkdownIt } from 'markdown-it';
import { lazyPackage } from '../../model/lazy.ts';
import { LIMITS } from '../../model/limits.ts';

const markdownIt = lazyPackage<typeof import('markdown-it').default>('markdown-it');
const footnotePlugin = lazyPackage<(md: MarkdownIt) => void>('markdown-it-footnote');

/** The libraries' part of the syntax, which is enough to tell code from text. */
export function baseParser(): MarkdownIt {
  return markdownIt()({ html: true, linkify: true, maxNesting: LIMITS.nesting }).use(footnotePlugin());
}
