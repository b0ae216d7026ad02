import { wikitextOf } from '../../model/content-types.ts';
import { LIMITS } from '../../model/limits.ts';
import { mediaUrl } from '../../render/references.ts';
import type { Scope } from '../../render/scope.ts';
import { scopeCss } from '../../render/scope-css.ts';
import { findPassage } from './macros/passage.ts';

const TITLE = 'StyleSheet';

export function hasStyleSheet({ wiki }: Scope): boolean {
  const sheet = wiki.get(TITLE);
  // A note of that title in another syntax is just a note.
  return sheet?.trusted === true && !['markdown', 'tw5'].includes(wikitextOf(sheet.type) ?? '');
}

/** The wiki's `StyleSheet`, with the tiddlers and slices that it names in `[[ ]]` filled in. Untrusted ones are empty. */
export function styleSheetOf(scope: Scope): string {
  const { wiki } = scope;
  const open = new Set<string>();
  let expansions = 0;
  let characters = 0;
  const expand = (reference: string): string => {
    const passage = findPassage(wiki, reference);
    if (!passage?.tiddler.trusted || open.has(reference)) return '';
    characters += passage.text.length;
    if (++expansions > LIMITS.expansions || characters > LIMITS.noteBytes || open.size >= LIMITS.expansionDepth) {
      scope.report({
        title: TITLE,
        code: 'runaway-expansion',
        message: 'The style sheet was cut off, because it includes too much.',
        hint: 'Look for style sheets that include one another many times.',
      });
      return '';
    }
    open.add(reference);
    const css = passage.text
      .replace(/\burl\((["']?)([^"'()\s[]+)\1\)/g, (whole, _quote, address: string) => {
        const url = mediaUrl(wiki, passage.tiddler, address);
        return url === address ? whole : `url(${JSON.stringify(url)})`;
      })
      .replace(/\[\[([^[\]\n]+)\]\]/g, (_brackets, inner: string) => expand(inner));
    open.delete(reference);
    return css;
  };
  return scopeCss(expand(TITLE));
}
