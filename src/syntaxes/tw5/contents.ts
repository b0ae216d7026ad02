import { LIMITS } from '../../model/limits.ts';
import { element, type Node } from '../../model/nodes.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { DomElement, DomNode, Widget } from './adapter/types.ts';
import { contentOf } from './dom.ts';
import { elementNodes } from './elements.ts';
import type { Job } from './job.ts';

interface Item {
  readonly label: Node[];
  readonly className: string;
  readonly members: readonly string[];
}

/** The whole tree below a tag. A title can come up in many branches, so each is worked out once. */
function tableOfContents(job: Job, widget: Widget): Node {
  const { tag = '', sort = '', itemClassFilter, exclude } = widget.attributes;
  const { wiki } = widget;
  const run = (filter: string | undefined, currentTiddler: string): string[] =>
    filter ? wiki.filterTiddlers(filter, widget.makeFakeWidgetWithVariables({ currentTiddler })) : [];
  const excluded = new Set(run(exclude, tag));
  const membersOf = (title: string): string[] =>
    run(`[all[shadows+tiddlers]tag<currentTiddler>!has[draft.of]${sort}]`, title).filter(
      (member) => !excluded.has(member),
    );

  const items = new Map<string, Item>();
  function itemOf(title: string): Item {
    const holder = widget.document.createElement('span');
    const attributes = { currentTiddler: { type: 'string', value: title } };
    job.render(
      widget.makeChildWidget({ type: 'vars', attributes, children: widget.parseTreeNode.children }),
      holder,
      null,
    );
    const caption = contentOf(job, holder);
    const fields = wiki.getTiddler(title)?.fields;
    const { attributes: link } = job.scope.link(String(fields?.target || title));
    const label = fields?.['toc-link'] === 'no' ? caption : elementNodes(job.scope, 'a', link, caption);
    const isSelected = itemClassFilter && run(itemClassFilter, title).length === 0;
    const item = {
      label,
      className: isSelected ? 'toc-item-selected' : 'toc-item',
      members: membersOf(title),
    };
    items.set(title, item);
    return item;
  }

  // A tiddler with several tags appears under each, so the tree can explode. Past the limit, repeats have no branch.
  let count = 0;
  function level(titles: readonly string[], path: readonly string[]): Node {
    const entries = titles.map((title) => {
      const isRepeat = items.has(title);
      const { label, className, members } = items.get(title) ?? itemOf(title);
      const below = [...path, title];
      const isCut = (isRepeat && count > LIMITS.contentsEntries) || below.length > LIMITS.expansionDepth;
      const shown = isCut ? [] : members.filter((member) => !below.includes(member));
      count += shown.length;
      const branch = shown.length > 0 && element('details', {}, element('summary', {}, label), level(shown, below));
      return element('li', { class: className }, branch || label);
    });
    return element('ol', { class: 'tc-toc' }, entries);
  }
  const top = membersOf(tag).filter((title) => title !== tag);
  return element('div', { class: 'tc-toc-expandable' }, level(top, [tag]));
}

/** Adds the widget behind the expandable tables of contents. Its content is the label of an entry. */
export function addContentsWidget({ Widget }: TiddlyWiki, currentJob: () => Job | undefined): void {
  Widget.prototype.widgetClasses['tidpress-contents'] = class extends Widget {
    override render(parent: DomElement, next: DomNode | null): void {
      const job = currentJob();
      this.computeAttributes();
      job?.place([tableOfContents(job, this)], parent, next);
    }
  };
}
