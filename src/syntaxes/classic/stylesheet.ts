import type { ChildNode, Rule } from 'postcss';
import { wikitextOf } from '../../model/content-types.ts';
import { LIMITS } from '../../model/limits.ts';
import { paperRule } from '../../render/colours/stylesheet.ts';
import { mediaUrl } from '../../render/references.ts';
import type { Scope } from '../../render/scope.ts';
import { AUTHORS_DISCLOSURES, replaceTypes, scopeCss } from '../../render/scope-css.ts';
import { findPassage } from './macros/passage.ts';

const TITLE = 'StyleSheet';
const PALETTE = 'ColorPalette';
/** Classic parts paragraphs with line breaks, so its rules for `p` and `*` never closed the gap between them. */
const ANY_PARAGRAPH = /[\s>+~](?:p|\*)(?::[\w-]+)*$/i;
const GAP = /^(?:margin(?:-top|-bottom|-block(?:-\w+)?)?|display|float)$/i;

function isSetting({ wiki }: Scope, title: string): boolean {
  const setting = wiki.get(title);
  // A note of that title in another syntax is just a note.
  return setting?.trusted === true && !['markdown', 'tw5'].includes(wikitextOf(setting.type) ?? '');
}

export function hasStyleSheet(scope: Scope): boolean {
  return isSetting(scope, TITLE) || isSetting(scope, PALETTE);
}

function keepGaps(rule: Rule): void {
  const isGap = (node: ChildNode): boolean => node.type === 'decl' && GAP.test(node.prop);
  if (!rule.nodes.some(isGap) || !rule.selectors.some((selector) => ANY_PARAGRAPH.test(selector))) return;
  const gaps = rule.cloneAfter({ nodes: rule.nodes.filter(isGap).map((node) => node.clone()) });
  // A paragraph with a class is the author's own HTML.
  gaps.selectors = rule.selectors.map((selector) =>
    ANY_PARAGRAPH.test(selector) ? selector.replace(/(?::(?:before|after))?$/, ':where(:not(p), [class])$&') : selector,
  );
  for (const node of rule.nodes.filter(isGap)) node.remove();
  if (rule.nodes.length === 0) rule.remove();
}

/** CSS that was written for a Classic wiki, as the site needs it. */
export function scopeClassicCss(css: string, scope: Scope): string {
  const paper = isSetting(scope, PALETTE) ? findPassage(scope.wiki, `${PALETTE}::Background`)?.text : undefined;
  const scoped = scopeCss(css, (rule) => {
    replaceTypes(rule, AUTHORS_DISCLOSURES);
    keepGaps(rule);
  });
  return paperRule(paper ?? '') + scoped;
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
  return scopeClassicCss(isSetting(scope, TITLE) ? expand(TITLE) : '', scope);
}
