import type { RenderHost, SyntaxRenderer } from '../../render/session.ts';
import { withLineFeeds } from '../../wiki/comments/line-feeds.ts';
import { Evaluator } from './evaluate.ts';
import { toInline, toParagraphs } from './flow.ts';
import { type Dialect, parse } from './grammar.ts';
import { SourceText } from './source.ts';
import { hasStyleSheet, styleSheetOf } from './stylesheet.ts';
import { destinationOf } from './targets.ts';
import { childrenOf, type SyntaxNode } from './tree.ts';

/** TiddlyWiki Classic's markup, or its dialect WikklyText. */
export function classicSyntax({ wiki, settings }: RenderHost, dialect: Dialect): SyntaxRenderer {
  const treeOf = (source: SourceText): SyntaxNode[] => parse(source, dialect, Boolean(settings.spaceUrl));
  return {
    render(text, scope, inline) {
      if (hasStyleSheet(scope)) scope.useStylesheet('classic');
      const source = new SourceText(withLineFeeds(text));
      const flow = new Evaluator(scope, source, dialect).flowOf(treeOf(source));
      return inline ? toInline(flow) : toParagraphs(flow);
    },
    links(tiddler) {
      const titlesIn = (node: SyntaxNode): string[] => {
        const target = node.type === 'link' || node.type === 'image' ? node.target : undefined;
        const title = target && destinationOf(wiki, tiddler, target)?.title;
        return title === undefined ? childrenOf(node).flatMap(titlesIn) : [title];
      };
      return treeOf(new SourceText(withLineFeeds(tiddler.text))).flatMap(titlesIn);
    },
    stylesheet: styleSheetOf,
  };
}
