import type { MarkdownIt } from 'markdown-it';
import { lazyPackage } from '../../model/lazy.ts';
import { LIMITS } from '../../model/limits.ts';
import { admonition } from './admonitions.ts';

const markdownIt = lazyPackage<typeof import('markdown-it').default>('markdown-it');
const footnotePlugin = lazyPackage<(md: MarkdownIt) => void>('markdown-it-footnote');

/** As much of the syntax as it takes to tell code from text. */
export function baseParser(): MarkdownIt {
  const md = markdownIt()({ html: true, linkify: true, maxNesting: LIMITS.nesting }).use(footnotePlugin());
  md.block.ruler.before('table', 'admonition', admonition, { alt: ['paragraph', 'reference', 'blockquote'] });
  return md;
}
