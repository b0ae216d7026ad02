import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { attempt } from '../../model/attempt.ts';
import { digestOf } from '../../model/digest.ts';
import { attributesToHtml } from '../../model/html.ts';
import { lazy } from '../../model/lazy.ts';
import type { Attributes } from '../../model/nodes.ts';
import { hasClearArrows } from './arrows.ts';
import type { Diagram } from './parse.ts';
import { classes } from './restate/classes.ts';
import { type Flowchart, flowchart, type Vertex } from './restate/flowchart.ts';
import { supported, withSigns } from './restate/labels.ts';
import { sequence } from './restate/sequence.ts';
import { states } from './restate/states.ts';

// The package has no entry for `require` to find.
const library = lazy((): typeof import('beautiful-mermaid') =>
  createRequire(import.meta.url)(fileURLToPath(import.meta.resolve('beautiful-mermaid'))),
);

/**
 * The drawing library needs no browser, but skips in silence whatever it cannot read. So it never sees an author's
 * text: what Mermaid has parsed is written again in the few forms that it draws well.
 */
const RESTATERS: Readonly<Record<string, (db: never) => string[]>> = {
  'flowchart-v2': flowchart,
  stateDiagram: states,
  sequence,
  classDiagram: classes,
};

/** Laying out more statements than this can take many seconds. */
const MOST_STATEMENTS = 200;
/** The library's letters are small beside a page's. */
const SCALE = 1.15;
/** How far a wide diagram shrinks before it scrolls. */
const LEAST_SCALE = 0.7;

const COLOURS = {
  bg: 'var(--color-background, Canvas)',
  fg: 'var(--color-text, CanvasText)',
  line: 'var(--color-muted, GrayText)',
  muted: 'var(--color-muted, GrayText)',
  border: 'var(--color-muted, GrayText)',
  surface: 'var(--color-surface, Canvas)',
};

/** In place of the library's faint grey. */
const READABLE = '--_text-faint:var(--muted)';

/** A diagram as SVG in the page's colours, unless only a browser can draw it. `linkOf` makes a node a link. */
export function drawDiagram(
  { type, db }: Diagram,
  linkOf: (node: Vertex) => Attributes | undefined,
): string | undefined {
  const drawn = attempt(() => {
    const lines = supported(!db.getDiagramTitle?.() && RESTATERS[type])(db as never);
    supported(lines.length > 1 && lines.length <= MOST_STATEMENTS);
    return library().renderMermaidSVG(lines.join('\n'), { ...COLOURS, transparent: true, padding: 8 });
  });
  if (!drawn || !hasClearArrows(drawn)) return undefined;
  const nodes = type === 'flowchart-v2' ? [...(db as Flowchart).getVertices().values()] : [];
  const linked = drawn.replace(/<g class="node" data-id="n(\d+)".*?<\/g>/gs, (node, at: string) => {
    const link = nodes[Number(at)] && linkOf(nodes[Number(at)] as Vertex);
    return link ? `<a${attributesToHtml(link)}>${node}</a>` : node;
  });
  const name = [db.getAccTitle?.(), db.getAccDescription?.()].filter(Boolean).join('. ');
  return withSigns(forPage(linked, `diagram-${digestOf(drawn).slice(0, 8)}-`, name));
}

/** The library writes a document, whose styles would reach the whole page and load a font from another host. */
function forPage(svg: string, idPrefix: string, name: string): string {
  const [opening = '', viewBox = '', width = '', colours = ''] =
    /^<svg[^>]* viewBox="([^"]*)" width="([^"]*)"[^>]* style="([^"]*)">/.exec(svg) ?? [];
  const [styles = ''] = /<style>.*?<\/style>/s.exec(svg) ?? [];
  const derived = (styles.match(/--_[\w-]+:[^;]+/g) ?? []).map((declaration) => declaration.replace(/:\s+/, ':'));
  const attributes = {
    viewBox,
    width: Math.round(Number(width) * SCALE),
    role: 'group',
    'aria-label': name || undefined,
    style: [`min-width:${Math.round(Number(width) * LEAST_SCALE)}px`, colours, ...derived, READABLE].join(';'),
  };
  const shapes = svg
    .slice(opening.length)
    .replace(styles, '')
    .replace(/<[^>]+>/g, (tag) =>
      tag
        .replace(/ data-(?!tiddler=)[\w-]+="[^"]*"/g, '')
        .replace(/( id="|"url\(#)/g, `$1${idPrefix}`)
        // The head at an arrow's start is already drawn pointing back.
        .replace('auto-start-reverse', 'auto')
        .replace(/ class="/, ' class="diagram-'),
    )
    .replace(/>\n\s*</g, '><')
    .replaceAll('\u2800', ' ');
  return `<svg${attributesToHtml(attributes)}>${shapes}`;
}
