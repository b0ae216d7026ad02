import { fieldOf, type WikiTiddler } from '../../model/tiddler.ts';
import type { Wiki } from '../../plugin-api/wiki.ts';
import type { OutlineItem } from './outline.ts';

export const CONTENTS_TAG = 'TableOfContents';

/** A caption is wikitext, so only one without markup can stand as text. */
export function plainCaptionOf(tiddler: WikiTiddler): string | undefined {
  const caption = fieldOf(tiddler, 'caption');
  return caption && !/[<{[`~&]|''|\/\//.test(caption) ? caption : undefined;
}

/** The pages with a tag, each over those that it tags in turn. A page's own branch is given once, nearest the top. */
export function outlineOfTag(wiki: Wiki, root: string): OutlineItem[] {
  const top: OutlineItem[] = [];
  const branches = new Map([[root, top]]);
  for (const [tag, items] of branches) {
    for (const tiddler of wiki.tagged(tag)) {
      const { title, role } = tiddler;
      if (role !== 'page' || title === root || title === tag) continue;
      const children: OutlineItem[] = [];
      items.push({ title, label: plainCaptionOf(tiddler), children });
      if (!branches.has(title)) branches.set(title, children);
    }
  }
  return top;
}
