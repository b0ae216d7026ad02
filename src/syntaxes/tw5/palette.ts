import { paperRule } from '../../render/colours/stylesheet.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { DomNode, Widget } from './adapter/types.ts';
import type { Transclusion } from './job.ts';

/** The theme's variables, by the palette's colours for paper, ink and lines that they stand in for. */
const VARIABLES = new Map(
  Object.entries({
    background: 'background tiddler-background',
    surface: 'page-background code-background pre-background table-header-background',
    text: 'foreground',
    muted: 'muted-foreground very-muted-foreground',
    border: 'code-border pre-border table-border tiddler-border',
    accent: 'tiddler-link-foreground',
  }).flatMap(([role, names]) => names.split(' ').map((name) => [name, `--color-${role}`] as const)),
);
const VARIABLE = /var\(--color-\w+, ((?:[^()]|\([^()]*\))*)\)/g;
const COLOUR_CALL = /^<<colou?r\s+["']?([^\s"'>]+)["']?\s*>>$/;
const MOST_COLOUR_CALLS = 10;
/** In a string, such as an image's address, or with digits for opacity after it, only the colour itself will do. */
const MISPLACED = new RegExp(`"[^"\\n]*"|'[^'\\n]*'|${VARIABLE.source}(?=\\w)`, 'g');

function textsOf(widget: Widget): DomNode[] {
  return [...widget.domNodes.filter(({ nodeType }) => nodeType === 3), ...widget.children.flatMap(textsOf)];
}

function putVariables(widget: Widget): void {
  const call = widget as Transclusion;
  if (call.transcludeVariable !== 'colour') {
    for (const child of widget.children) putVariables(child);
    return;
  }
  const variable = VARIABLES.get(call.getOrderedTransclusionParameters()[0]?.value ?? '');
  const texts = textsOf(widget);
  const [first, last] = [texts[0], texts.at(-1)];
  if (!variable || !first || !last) return;
  first.textContent = `var(${variable}, ${first.textContent}`;
  last.textContent += ')';
}

/** The text of a rendered stylesheet, with `<<colour>>` following the theme: a palette fits only one of its schemes. */
export function inThemeColours(stylesheet: Widget, root: DomNode): string {
  putVariables(stylesheet);
  return root.textContent.replace(MISPLACED, (text) => text.replace(VARIABLE, '$1'));
}

/** A rule that names the colour on which the wiki's palette puts a tiddler's text. */
export function paletteRule({ wiki }: TiddlyWiki): string {
  const palettes = [wiki.getTiddler('$:/palette')?.fields.text?.trim() ?? '', '$:/palettes/Vanilla'];
  let colour = '<<colour tiddler-background>>';
  for (let calls = 0; calls < MOST_COLOUR_CALLS; calls++) {
    const name = COLOUR_CALL.exec(colour)?.[1];
    if (!name) break;
    const values = palettes.flatMap((title) => wiki.filterTiddlers(`[[${title}]getindex[${name}]]`));
    colour = values[0]?.trim() ?? '';
  }
  return paperRule(colour);
}
