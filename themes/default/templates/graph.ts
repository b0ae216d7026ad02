import { type Content, html, rawHtml, type View } from 'tidpress';

const MOST_NEIGHBOURS = 8;
/** In the widths of Latin letters. */
const LABEL_WIDTH = 16;
const RADIUS = { x: 82, y: 80 };
/** In radians, by the number of neighbours: a few look better off the vertical. */
const TILTS = [0, 1.3, 1.3, 0, 0.8];
/** The room for a label above and below the nodes. */
const MARGIN = 32;
const WIDE_LETTER = /[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff00-\uff60\u{10000}-\u{3ffff}]/u;

/** For each number of neighbours, their places on a ring and the lines that lead there. */
const RINGS = Array.from({ length: MOST_NEIGHBOURS + 1 }, (_, count) => {
  const tilt = TILTS[count] ?? 0;
  const points = Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * index) / count + tilt;
    return { x: Math.round(Math.sin(angle) * RADIUS.x), y: Math.round(-Math.cos(angle) * RADIUS.y) };
  });
  const heights = [0, ...points.map(({ y }) => y)];
  const top = Math.min(...heights) - MARGIN;
  return {
    viewBox: `-134 ${top} 268 ${Math.max(...heights) + MARGIN - top}`,
    lines: html`<path d="${points.map(({ x, y }) => `M0 0L${x} ${y}`).join('')}"/><circle r="7"/>`,
    nodes: points.map(({ x, y }) =>
      rawHtml(`<circle cx="${x}" cy="${y}" r="4.5"/><text x="${x}" y="${y < 0 ? y - 11 : y + 19}">`),
    ),
  };
});

function shorten(title: string): string {
  if (title.length <= LABEL_WIDTH && !WIDE_LETTER.test(title)) return title;
  let label = '';
  let width = 0;
  for (const letter of title) {
    width += WIDE_LETTER.test(letter) ? 2 : 1;
    if (width >= LABEL_WIDTH) return `${label.trimEnd()}…`;
    label += letter;
  }
  return label;
}

/** The page among those that it links to (filled) and those that only link to it (hollow). */
export function graph(view: View): Content {
  if (view.kind !== 'tiddler') return undefined;
  const outgoing = view.site.links(view.title);
  const linking = view.backlinks().first.filter(({ title }) => !outgoing.includes(title));
  const incoming = linking.map(({ title }) => title);
  // Index pages come last, and get only the room that is left.
  const neighbours = linking.filter(({ breadth }) => !breadth).length;
  const shownOutgoing = outgoing.slice(0, Math.max(MOST_NEIGHBOURS / 2, MOST_NEIGHBOURS - neighbours));
  const titles = [...shownOutgoing, ...incoming].slice(0, MOST_NEIGHBOURS);
  const ring = RINGS[titles.length];
  if (!ring || titles.length === 0) return undefined;
  const nodes = titles.map((title, index) => {
    const name = view.site.displayTitle(title);
    const label = shorten(name);
    return html`<a href="${view.wiki.urlOf(title)}"${index >= shownOutgoing.length && html` class="in"`}>${
      label !== name && html`<title>${name}</title>`
    }${ring.nodes[index]}${label}</text></a>`;
  });
  return html`<section class="tp-graph"><h2>${view.word('graph')}</h2><svg viewBox="${ring.viewBox}">${ring.lines}${nodes}</svg></section>`;
}
