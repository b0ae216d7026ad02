import { plainTextOf } from '../model/html.ts';
import type { SiteInfo } from '../plugin-api/site.ts';

const VIEW = '$:/core/ui/ViewTemplate';

/** `sign` is in the text of any template that shows the part, or hands that on to another. */
const PARTS = {
  hidesDates: {
    name: 'subtitle',
    rules: 'Subtitle',
    className: 'tc-subtitle',
    sign: /modified|created|date|transclude|\{\{(?!!!)/,
  },
  hidesTags: { name: 'tags', rules: 'Tags', className: 'tc-tags-wrapper', sign: /tags|transclude|\{\{(?!!!)/ },
} as const;

type Part = (typeof PARTS)[keyof typeof PARTS];

/** Says `shown` unless a template on the way to the part is untagged or emptied. The cascade is asked of a plain note. */
const shownBy = ({ name, rules, sign }: Part): string => String.raw`\procedure sign() ${sign.source}
\function tp.tagged(name) [all[shadows+tiddlers]tag<name>!is[draft]]
\function tp.chosen() [[Note]] :cascade[all[shadows+tiddlers]tag[$:/tags/ViewTemplate${rules}Filter]!is[draft]get[text]] :and[!is[blank]else[${VIEW}/${name}/default]]
\function tp.last() [[${VIEW}/${name}]search:text:literal[ViewTemplate${rules}Filter]] :then[tp.chosen[]] :else[[${VIEW}/${name}]]
\function tp.hasParts() [<currentTiddler>!search:text:literal[$:/tags/ViewTemplate/Subtitle]] [tp.tagged[$:/tags/ViewTemplate/Subtitle]regexp:text<sign>]
<$list filter="[[${VIEW}/${name}]tag[$:/tags/ViewTemplate]] :map[tp.last[]] :and[regexp:text<sign>] :filter[tp.hasParts[]]">shown</$list>`;

/** The stylesheets that name a part, as the wiki fills them in. The stock themes hide none. */
const STYLES = `<$list filter="[all[shadows+tiddlers]tag[$:/tags/Stylesheet]!is[draft]regexp:text[${PARTS.hidesDates.className}|${PARTS.hidesTags.className}]] :except[all[shadows]prefix[$:/themes/tiddlywiki/]!is[tiddler]]">
<$wikify name="css" text={{!!text}} type={{{ [<currentTiddler>get[type]else[text/vnd.tiddlywiki]] }}}><$text text=<<css>>/></$wikify>
</$list>`;

/** Rules in any other block, as for printing or for small screens, hide nothing from most readers. */
const FOR_ALL_SCREENS = /^@(?:media (?:only )?(?:screen|all)$|layer\b)/;
/** What may stand before a part's class in a selector that holds for every tiddler. */
const EVERY_TIDDLER = /^(?:(?:html|body|div|\.tc-(?:body|story-river|tiddler-frame|tiddler-view-frame))[ >]*)*\./;

function hiddenClassesIn(css: string): string[] {
  const hidden: string[] = [];
  const blocks: string[] = [];
  for (const [, text = '', end] of css.replace(/\/\*.*?\*\//g, '').matchAll(/([^{};]*)([{};]|$)/g)) {
    if (end === '{') blocks.push(text.trim());
    else if (/^ ?(?:display ?: ?none|visibility ?: ?hidden)/.test(text)) {
      const selectors = blocks.slice(0, -1).every((block) => FOR_ALL_SCREENS.test(block)) ? blocks.at(-1) : undefined;
      for (const selector of selectors?.split(',') ?? []) hidden.push(selector.trim().replace(EVERY_TIDDLER, ''));
    }
    if (end === '}') blocks.pop();
  }
  return hidden;
}

/** Which of the lines under a title a TW5 wiki has removed: by untagging or emptying a template, or in a stylesheet. */
export function hiddenPartsOf(render: (text: string) => string): Pick<SiteInfo, keyof typeof PARTS> {
  const hidden = hiddenClassesIn(plainTextOf(render(STYLES)));
  const isHidden = (part: Part): boolean => hidden.includes(part.className) || !render(shownBy(part)).includes('shown');
  return { hidesDates: isHidden(PARTS.hidesDates), hidesTags: isHidden(PARTS.hidesTags) };
}
