import { text } from '../../model/nodes.ts';
import { runMacro } from '../../render/call-macro.ts';
import type { RenderHost } from '../../render/session.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { ParseNode, Widget } from './adapter/types.ts';
import type { Job } from './job.ts';

interface HtmlRule {
  readonly parser: { readonly source: string; pos: number };
  readonly nextTag: {
    readonly type: string;
    readonly tag: string;
    end: number;
    isSelfClosing?: boolean;
    text?: string;
  };
  parse(): ParseNode[];
}

/** Adds the widgets of the site's plugins. They take the place of those of the wiki's own, which may need a browser. */
export function addPluginWidgets(engine: TiddlyWiki, host: RenderHost, currentJob: () => Job | undefined): void {
  const { widgets } = host.registry;
  if (widgets.size === 0) return;
  keepContentUnparsed(engine, (name) => widgets.has(name));

  for (const [name, { plugin, value: draw }] of widgets) {
    engine.Widget.prototype.widgetClasses[name] = class extends engine.Widget {
      override render(...[parent, next]: Parameters<Widget['render']>): void {
        const job = currentJob();
        if (!job) return;
        this.computeAttributes();
        const named = Object.fromEntries(
          Object.entries(this.attributes).map(([key, value]) => [key, text(value ?? '')]),
        );
        const content = this.getAttribute('text') ?? this.parseTreeNode.text ?? '';
        const { title, line } = job.locate(this);
        const call = { name: `$${name}`, args: [], named, line: title ? undefined : line };
        const culprit = `The widget "${name}" of the plugin "${plugin}"`;
        job.place(
          runMacro(job.scopeAt(this), call, culprit, (context) => draw(context, content)),
          parent,
          next,
        );
      }
    };
  }
}

/** As wikitext, the `--` of an arrow would be a dash, and a lone `//` would swallow the end tag. */
function keepContentUnparsed({ $tw }: TiddlyWiki, isOurs: (name: string) => boolean): void {
  type Rules = Record<'blockRuleClasses' | 'inlineRuleClasses', Record<string, { prototype: HtmlRule } | undefined>>;
  const parser = $tw.Wiki.parsers['text/vnd.tiddlywiki'];
  if (!parser) return;
  // The first parse sets the rules up.
  new parser('text/vnd.tiddlywiki', '', {});
  const { blockRuleClasses, inlineRuleClasses } = parser.prototype as Rules;
  for (const { prototype } of [blockRuleClasses.html, inlineRuleClasses.html].flatMap((rule) => rule ?? [])) {
    const { parse } = prototype;
    prototype.parse = function () {
      const { nextTag: node, parser } = this;
      const endTag = `</${node.tag}>`;
      const end = isOurs(node.type) && !node.isSelfClosing ? parser.source.indexOf(endTag, node.end) : -1;
      if (end !== -1)
        Object.assign(node, {
          text: parser.source.slice(node.end, end),
          end: end + endTag.length,
          isSelfClosing: true,
        });
      return parse.call(this);
    };
  }
}
