import { lazyPackage } from '../model/lazy.ts';

const parse5 = lazyPackage<typeof import('parse5')>('parse5');

const START_TAG = /<(script|style)\b[\s\S]*?<\/\1>|<[a-z][^\s>]*((?: [^\s=>]+="[^"]*")+)/g;

/**
 * An author's raw HTML as a browser would read it, so that no stray or missing end tag can reach the page around it.
 * Its comments are left out.
 */
export function balanceHtml(html: string): string {
  const { defaultTreeAdapter, html: spec, parseFragment, serialize } = parse5();
  // Nothing ends a `<plaintext>`, so it would take in the rest of the page.
  const closable = html.replace(/(?<=<\/?)plaintext\b/gi, 'pre');
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    appendChild(parent, node) {
      if (!defaultTreeAdapter.isCommentNode(node)) defaultTreeAdapter.appendChild(parent, node);
    },
  };
  const balanced = serialize(
    parseFragment(treeAdapter.createElement('div', spec.NS.HTML, []), closable, { treeAdapter }),
  );
  // Later steps find tags by their angle brackets, which parse5 leaves as they are in attribute values.
  return balanced.replace(START_TAG, (markup, _rawText, attributes?: string) =>
    attributes ? `<${markup.slice(1).replaceAll('<', '&lt;').replaceAll('>', '&gt;')}` : markup,
  );
}
