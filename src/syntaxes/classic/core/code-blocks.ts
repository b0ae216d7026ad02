// The blocks of code that the core and SyntaxHighlighter's plugins make.
import type { Node } from '../../../model/nodes.ts';
import { runFence } from '../../../render/code/fences.ts';
import { codeBlock } from '../../../render/code/highlight.ts';
import type { Scope } from '../../../render/scope.ts';

/** SyntaxHighlighter's names for languages, where highlight.js has another. */
const BRUSHES = new Map(
  Object.entries({
    jscript: 'js',
    'c-sharp': 'csharp',
    as3: 'as',
    shell: 'bash',
    plain: 'text',
    xslt: 'xml',
    vb: 'vbnet',
  }),
);

/** Its code and language, whether or not the highlighter has been at it. */
function codeIn(element: Element): [code: string, language?: string] | undefined {
  const classes = element.getAttribute('class') ?? '';
  if (/^syntaxhighlighter\b/.test(classes)) {
    const lines = Array.from(element.querySelectorAll('td.code .line'), (line) => line.textContent ?? '');
    const code = lines.map((line) => line.replaceAll('\u00a0', ' ').trimEnd()).join('\n');
    return lines.length > 0 ? [code, classes.trim().split(/\s+/).at(-1)] : undefined;
  }
  if (!/^(?:pre|textarea)$/.test(element.localName)) return undefined;
  const isOfOldVersion = element.getAttribute('name') === 'code';
  const language = (isOfOldVersion ? /^([\w#+-]+)/ : /\bbrush\s*:\s*['"]?([\w#+-]+)/).exec(classes)?.[1];
  const isPlain = element.localName === 'pre' && element.childElementCount === 0 && !element.hasAttributes();
  return language || isPlain ? [element.textContent ?? '', language] : undefined;
}

export function codeBlockOf(scope: Scope, element: Element): Node[] | undefined {
  const [code, brush] = codeIn(element) ?? [];
  if (code === undefined) return undefined;
  const language = brush && (BRUSHES.get(brush.toLowerCase()) ?? brush.toLowerCase());
  return runFence(scope, language, code) ?? [codeBlock(code, language)];
}
