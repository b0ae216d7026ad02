import { posix } from 'node:path';
import { baseTypeOf } from '../model/content-types.ts';
import { pluginFailure } from '../model/diagnostics.ts';
import { element, type Node, rawHtml } from '../model/nodes.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { Syntax } from '../plugin-api/plugin.ts';
import type { Provided } from '../plugin-api/registry.ts';
import { balanceHtml } from './balance.ts';
import { runMacro } from './call-macro.ts';
import { codeBlock } from './code/highlight.ts';
import { foreignHtml, isWholePage } from './foreign-html.ts';
import { PDF_TYPE, pdfFrame } from './pdf.ts';
import { mediaUrl } from './references.ts';
import type { Scope } from './scope.ts';
import type { SyntaxRenderer } from './session.ts';

function embed(scope: Scope, attachment: WikiTiddler): Node {
  const src = mediaUrl(scope.wiki, attachment, attachment.title);
  const [family] = attachment.type.split('/');
  if (family === 'image') return element('img', { src, alt: attachment.fields['alt-text'] ?? attachment.title });
  if (family === 'audio' || family === 'video') return element(family, { src, controls: true, preload: 'none' });
  if (attachment.type === PDF_TYPE) return pdfFrame(src, posix.basename(attachment.title));
  return scope.link(attachment.title);
}

/** Everything that is no wikitext: attachments are embedded, HTML is kept, and other text is shown as code. */
export const otherTypes: SyntaxRenderer = {
  render(text, scope) {
    if (scope.tiddler.role === 'attachment') return [embed(scope, scope.tiddler)];
    const type = baseTypeOf(scope.type);
    if (type === 'text/html') {
      // TW5 shows HTML in a sandboxed frame.
      const isForeign = scope.tiddler.wikitext === 'tw5' || isWholePage(text);
      return [rawHtml(isForeign ? foreignHtml(text) : balanceHtml(text))];
    }
    return [codeBlock(text, type === 'text/plain' ? undefined : type.replace(/^.*[/+](x-)?/, ''))];
  },
};

/** A type that a plugin renders. */
export function pluginType(type: string, { plugin, value: { render, links } }: Provided<Syntax>): SyntaxRenderer {
  const culprit = `The renderer for "${type}" of the plugin "${plugin}"`;
  return {
    render: (text, scope) =>
      runMacro(scope, { name: type, args: [], named: {}, line: 1 }, culprit, (context) => render(context, text)),
    links({ title, text }) {
      try {
        return links?.(text) ?? [];
      } catch (error) {
        throw pluginFailure(`The "links" for "${type}" of the plugin "${plugin}"`, error, { on: `"${title}"` });
      }
    },
  };
}
