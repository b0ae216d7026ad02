import { plainTextOf, toHtml } from '../../../model/html.ts';
import { type ElementNode, element, type Node } from '../../../model/nodes.ts';
import { compareText } from '../../../model/order.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import type { Wiki } from '../../../plugin-api/wiki.ts';
import { adopt, toCompact } from '../flow.ts';
import { type BuiltInContext, type BuiltIns, MacroError } from './built-in.ts';
import { isClassicFilter, runClassicFilter, sortTiddlers, valueIn } from './filter.ts';
import { missingTitles, orphans } from './link-graph.ts';
import { LABELS } from './messages.ts';
import { findPassage, standIn } from './passage.ts';
import { showDate } from './values.ts';

type ListTemplate = (tiddler: WikiTiddler) => readonly Node[];

export function listTitle(label: string): ElementNode {
  return element('li', { class: 'list-title' }, label);
}

function listedPages(wiki: Wiki): WikiTiddler[] {
  return wiki.pages().filter((tiddler) => !tiddler.tags.includes('excludeLists'));
}

/** Renders a tiddler or section once for each item, with the item as the current tiddler. */
function findTemplate({ scope, line }: BuiltInContext, reference: string | undefined): ListTemplate | undefined {
  const passage = findPassage(scope.wiki, reference ?? '');
  if (!passage?.text) return undefined;
  const { tiddler, ...options } = passage;
  return (current) => toCompact(adopt(scope.transclude(tiddler, { ...options, current, line, inline: true })));
}

function itemMaker(context: BuiltInContext): (tiddler: WikiTiddler) => ElementNode {
  const template = findTemplate(context, context.named.template);
  return (tiddler) => element('li', {}, template ? template(tiddler) : context.scope.link(tiddler.title));
}

function filtered({ scope, line }: BuiltInContext, filter: string): WikiTiddler[] {
  if (!isClassicFilter(filter)) {
    scope.report({
      code: 'bad-filter',
      message: `"${filter.slice(0, 80)}" is not in Classic's filter syntax, so some of its words are listed as titles.`,
      hint: 'Give each step its own brackets, as in [tag[a]][sort[title]]. There is no "!".',
      line,
    });
  }
  return runClassicFilter(scope.wiki, filter);
}

function listOf(context: BuiltInContext, type: string, words: string[]): [WikiTiddler[], string?] {
  const { wiki } = context.scope;
  switch (type) {
    case 'all':
      return [sortTiddlers(listedPages(wiki), 'title'), LABELS['macros.list.all.prompt']];
    case 'missing':
      return [missingTitles(wiki).map((title) => standIn(title)), LABELS['macros.list.missing.prompt']];
    case 'orphans':
      return [orphans(wiki, listedPages(wiki)), LABELS['macros.list.orphans.prompt']];
    case 'filter': {
      // An unquoted `[tag[two words]]` arrives in pieces.
      const [first = ''] = words;
      return [filtered(context, /\[[^\]]*$/.test(first.slice(-1000)) ? words.join(' ') : first)];
    }
    case 'shadowed':
    case 'touched':
      return [[]];
    default:
      throw new MacroError(`has no list "${type}"`, 'Use all, missing, orphans or filter.');
  }
}

/** The order in which Classic holds tiddlers, which settles ties between dates. Its files are in order of title. */
function inStoreOrder(tiddlers: WikiTiddler[]): WikiTiddler[] {
  return tiddlers.sort((a, b) => (a.position ?? 0) - (b.position ?? 0) || compareText(a.title, b.title));
}

export const listMacros: BuiltIns = {
  list: {
    names: ['template', 'emptyMessage'],
    skipsOtherNames: true,
    run(context, ...args) {
      const [type = 'all', ...words] = args.map((argument) => argument.text);
      const [tiddlers, prompt] = listOf(context, type, words);
      const { emptyMessage } = context.named;
      return element(
        'ul',
        { class: `list list-${type}` },
        prompt && listTitle(prompt),
        tiddlers.length === 0 && emptyMessage ? element('li', {}, emptyMessage) : tiddlers.map(itemMaker(context)),
      );
    },
  },

  timeline: {
    names: ['template', 'groupTemplate', 'filter'],
    skipsOtherNames: true,
    run(context, sortField, limit, format) {
      const { scope, named } = context;
      const field = sortField?.text || 'modified';
      const chosen = named.filter ? filtered(context, named.filter) : inStoreOrder(listedPages(scope.wiki));
      const newestFirst = sortTiddlers(chosen, field).reverse();
      const count = Number.parseInt(limit?.text ?? '', 10);
      const groupTemplate = findTemplate(context, named.groupTemplate);
      const itemOf = itemMaker(context);
      const groups: { label: string; items: Node[] }[] = [];
      for (const tiddler of count > 0 ? newestFirst.slice(0, count) : newestFirst) {
        const label = groupTemplate
          ? plainTextOf(toHtml(groupTemplate(tiddler)))
          : showDate(valueIn(tiddler, field.replace(/^[-+]/, '')), format?.text);
        if (groups.at(-1)?.label !== label) groups.push({ label, items: [] });
        groups.at(-1)?.items.push(itemOf(tiddler));
      }
      return groups.map(({ label, items }) => element('ul', { class: 'timeline' }, label && listTitle(label), items));
    },
  },
};
