// MathJax and jsMath typeset in the reader's browser, with a library that they fetch. Here KaTeX does their work.
import { lineAt } from '../../../model/diagnostics.ts';
import { rawHtml } from '../../../model/nodes.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import { typeset } from '../../markdown/katex.ts';
import type { Formatter } from './globals.ts';
import type { WikiWindow } from './wiki-window.ts';

const ENVIRONMENT = String.raw`\{(?:equation|eqnarray|align|alignat|gather|multline)\*?\}`;
const DISPLAYED = String.raw`\$\$[\s\S]+?\$\$|\\\[[\s\S]+?\\\]|\\begin${ENVIRONMENT}[\s\S]+?\\end${ENVIRONMENT}`;
const INLINE = String.raw`\\\([\s\S]+?\\\)`;
/** Within one paragraph, so that a lone price takes no text with it. */
const BETWEEN_DOLLARS = String.raw`\$(?:\\[\s\S]|[^$\\\n]|\n(?!\n))+\$`;

const codeOf = ({ text }: WikiTiddler): string => text.replace(/\/\*\*\*[\s\S]*?\*\*\*\//g, '');

export function isMathPlugin(plugin: WikiTiddler): boolean {
  return /MathJax|jsMath/i.test(plugin.title) || /\b(?:MathJax|jsMath)\b/.test(codeOf(plugin));
}

/** jsMath always reads `$…$` as a formula, and MathJax only when it is told to. */
function usesDollars(plugins: readonly WikiTiddler[], formatters: readonly Formatter[]): boolean {
  return (
    plugins.some(
      (plugin) => /jsMath/i.test(plugin.title) || /\bjsMath\b|\[\s*\\?["']\$\\?["']\s*,/.test(codeOf(plugin)),
    ) || formatters.some(({ match }) => RegExp(match).exec('$x$')?.[0].startsWith('$'))
  );
}

/** A formula without its signs, and with environments that KaTeX knows. */
function texOf(formula: string): string {
  if (!formula.startsWith('\\begin')) return /^\$[^$]/.test(formula) ? formula.slice(1, -1) : formula.slice(2, -2);
  return formula.replace(/(\\(?:begin|end))\{(eqnarray|multline)/g, (_command, edge, name) =>
    name === 'eqnarray' ? `${edge}{align` : `${edge}{gather`,
  );
}

/** The formatters for formulas, if one of the plugins is for MathJax or jsMath. */
export function mathFormatters(window: WikiWindow, plugins: readonly WikiTiddler[]): Formatter[] {
  const mathPlugins = plugins.filter(isMathPlugin);
  if (mathPlugins.length === 0) return [];
  const formatter = (match: string, isDisplay: boolean): Formatter => ({
    name: 'tidpressMath',
    match,
    handler({ source, output, matchStart, matchText }) {
      const scope = window.visit?.scope;
      const tex = texOf(matchText.trimEnd()).replace(/\\label\{[^}]*\}/g, '');
      if (scope) window.insert(output, [rawHtml(typeset(tex, scope, isDisplay, lineAt(source, matchStart)))]);
    },
  });
  const always = [formatter(`(?:${DISPLAYED})\\n?`, true), formatter(INLINE, false)];
  if (!usesDollars(mathPlugins, window.globals.config.formatters)) return always;
  const escapedDollar: Formatter = { match: String.raw`\\\$`, handler: ({ output }) => output.append('$') };
  return [...always, escapedDollar, formatter(BETWEEN_DOLLARS, false)];
}
