import { LIMITS } from '../../../model/limits.ts';
import { element, type Node } from '../../../model/nodes.ts';
import { type Disclosure, disclosure, tabSet } from '../../../render/widgets.ts';
import { adopt, toParagraphs, toSpan } from '../flow.ts';
import { ClassicPlugins } from '../scripting/plugins.ts';
import { type BuiltInContext, type BuiltIns, MacroError, required } from './built-in.ts';
import { findPassage } from './passage.ts';

/** Renders a tiddler, section or slice, with `$1` to `$9` filled in. What is absent is empty, as in Classic. */
function transclude({ scope, line }: BuiltInContext, reference: string, values: readonly string[] = []): Node[] {
  const passage =
    findPassage(scope.wiki, reference) ?? findPassage(scope.wiki, reference, ClassicPlugins.of(scope.wiki).shadowOf);
  if (!passage) {
    scope.report({
      severity: 'notice',
      code: 'missing-transclusion',
      message: `There is no "${reference}" to transclude.`,
      hint: 'Check the title, and that the tiddler is published.',
      line,
    });
    return [];
  }
  const { tiddler, text, ...options } = passage;
  return scope.transclude(tiddler, { ...options, text: fillBlanks(text, values), line, inline: true });
}

function fillBlanks(text: string, values: readonly string[]): string {
  if (values.length === 0) return text;
  let length = text.length;
  return text.replace(/\$([1-9])/g, (blank, digit: string) => {
    const value = values[Number(digit) - 1] ?? blank;
    length += value.length;
    // Past the limit the scope refuses the text, which must not first outgrow a string.
    return length - value.length > LIMITS.expandedCharacters ? '' : value;
  });
}

/** What twikifier's client fills in, for a tiddler whose text is not at hand. */
function gapFor({ scope }: BuiltInContext, reference: string, className?: string): Node[] | undefined {
  if (!scope.session.settings.deferTransclusions) return undefined;
  const isElsewhere = className?.startsWith('@') || !findPassage(scope.wiki, reference)?.text;
  return isElsewhere ? [element('span', { tiddler: reference, class: className })] : undefined;
}

function panel(context: BuiltInContext, reference: string): Node[] {
  return gapFor(context, reference) ?? toParagraphs(adopt(transclude(context, reference)));
}

export const transclusionMacros: BuiltIns = {
  tiddler: {
    names: ['name'],
    rest: 'with',
    run(context, ...args) {
      const { name } = context.named;
      const reference = name ?? args.shift()?.text ?? required(undefined, 'a title', '<<tiddler Title>>');
      // An {{expression}} gives an empty title to show nothing.
      if (!reference) return [];
      const gap = gapFor(context, reference, args[0]?.text);
      if (gap) return gap;
      const nodes = transclude(context, reference, context.rest);
      return args[0]?.text ? toSpan(adopt(nodes), { class: args[0].text }) : nodes;
    },
  },

  slider: {
    run(context, _cookie, title, label, tooltip) {
      const reference = required(title, 'a title', '<<slider id Title "label" "tooltip">>');
      return disclosure({
        label: label?.text || reference,
        tooltip: tooltip?.text,
        content: panel(context, reference),
      });
    },
  },

  tabs: {
    run(context, _cookie, ...args) {
      if (args.length < 3) {
        throw new MacroError('needs a tab', 'Write it as <<tabs id "label" "tooltip" Title "label" "tooltip" Title>>.');
      }
      const tabs: Disclosure[] = [];
      for (let at = 0; at < args.length; at += 3) {
        const [label, tooltip, title = ''] = args.slice(at, at + 3).map((argument) => argument.text);
        tabs.push({ label: label || title, tooltip, content: panel(context, title) });
      }
      return tabSet(context.scope, tabs);
    },
  },
};
