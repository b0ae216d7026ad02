import { type Content, type ElementNode, element } from '../../../model/nodes.ts';
import { type BuiltIns, required } from './built-in.ts';
import { sortTiddlers } from './filter.ts';
import { listTitle } from './lists.ts';
import { LABELS } from './messages.ts';

function titledList(kind: string, title: string | undefined, items: readonly Content[]): ElementNode {
  const rows = items.map((item) => element('li', {}, item));
  return element('ul', { class: `list list-${kind}` }, title && listTitle(title), rows);
}

export const tagMacros: BuiltIns = {
  tag: {
    run({ scope }, tag, label, tooltip) {
      const link = scope.tagLink(required(tag, 'a tag', '<<tag name>>'), label?.text || undefined);
      return { ...link, attributes: { ...link.attributes, title: tooltip?.text || undefined } };
    },
  },

  tags: {
    names: ['sep'],
    run({ scope }, title) {
      const { tags } = (title && scope.wiki.get(title.text)) || scope.current;
      const shown = tags.filter((tag) => !tag.startsWith('$:/') && !scope.wiki.get(tag)?.tags.includes('excludeLists'));
      const label = LABELS[shown.length > 0 ? 'views.wikified.tag.labelTags' : 'views.wikified.tag.labelNoTags'];
      const links = shown.map((tag) => scope.tagLink(tag));
      return titledList('tags', label, links);
    },
  },

  tagging: {
    names: ['sep', 'sortBy'],
    run({ scope, named }, tag) {
      const members = scope.wiki.tagged(tag?.text || scope.current.title);
      const sorted = named.sortBy ? sortTiddlers(members, named.sortBy) : members;
      const links = sorted.map(({ title }) => scope.link(title));
      const label = LABELS[links.length > 0 ? 'macros.tagging.label' : 'macros.tagging.labelNotTag'];
      return titledList('tagging', label, links);
    },
  },

  allTags: {
    run({ scope }, excluded) {
      const { wiki } = scope;
      const links = wiki
        .tags()
        .filter((tag) => !(excluded && wiki.get(tag)?.tags.includes(excluded.text)))
        .map((tag) => scope.tagLink(tag, `${tag} (${wiki.tagged(tag).filter(({ role }) => role === 'page').length})`));
      return titledList('all-tags', links.length > 0 ? undefined : LABELS['macros.allTags.noTags'], links);
    },
  },
};
