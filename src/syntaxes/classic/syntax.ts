import type { Node } from '../../model/nodes.ts';
import type { Scope } from '../../render/scope.ts';
import type { RenderHost, SyntaxRenderer } from '../../render/session.ts';
import { withLineFeeds } from '../../wiki/comments/line-feeds.ts';
import { Evaluator } from './evaluate.ts';
import { toInline, toParagraphs } from './flow.ts';
import { type Dialect, parse } from './grammar.ts';
import { renderInCore } from './scripting/classic-macros.ts';
import { ClassicPlugins } from './scripting/plugins.ts';
import { SourceText } from './source.ts';
import { hasStyleSheet, styleSheetOf } from './stylesheet.ts';
import { destinationOf } from './targets.ts';
import { childrenOf, type SyntaxNode } from './tree.ts';

function parsedFlow(scope: Scope, source: SourceText, dialect: Dialect): Node[] {
  const tree = parse(source, dialect, Boolean(scope.session.settings.spaceUrl));
  return new Evaluator(scope, source, dialect).flowOf(tree);
}

/** The wiki's Classic plugins, with what their core needs in order to hand tidpress's own markup back. */
export function classicPlugins({ wiki, registry, settings }: RenderHost): ClassicPlugins {
  return new ClassicPlugins({
    wiki,
    parser: (scope, text, line) => toInline(parsedFlow(scope, new SourceText(text, line), 'classic')),
    fences: [...registry.fences.keys()],
    hasSpaceLinks: Boolean(settings.spaceUrl),
  });
}

/** TiddlyWiki Classic's markup, or its dialect WikklyText. Given plugins, it leaves trusted text to their core. */
export function classicSyntax(
  { wiki, settings }: RenderHost,
  dialect: Dialect,
  plugins?: ClassicPlugins,
): SyntaxRenderer {
  const treeOf = (source: SourceText): SyntaxNode[] => parse(source, dialect, Boolean(settings.spaceUrl));
  return {
    render(text, scope, inline) {
      if (hasStyleSheet(scope)) scope.useStylesheet('classic');
      const source = withLineFeeds(text);
      const flow =
        scope.trusted && plugins?.exist()
          ? renderInCore(scope, source)
          : parsedFlow(scope, new SourceText(source), dialect);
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
