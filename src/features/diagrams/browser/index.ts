import type { Mermaid, MermaidConfig } from 'mermaid';
import { MERMAID_FILE } from './library-file.ts';

const OWN_THEME = /\btheme["']?\s*:\s*["']?([\w-]+)/;
const OWN_COLOURS = /\b(?:fill|color|bgColor|themeVariables|themeCSS)["']?\s*[:=]|^\s*(?:rect|box|C4\w+)\b/m;

/** An untrusted diagram's own settings cannot change these, and its labels hold nothing that loads, asks or styles. */
const UNTRUSTED: MermaidConfig = {
  secure: ['secure', 'securityLevel', 'startOnLoad', 'maxTextSize', 'maxEdges', 'suppressErrorRendering'].concat([
    'dompurifyConfig',
    'themeCSS',
    'themeVariables',
    'fontFamily',
    'altFontFamily',
  ]),
  dompurifyConfig: {
    ALLOWED_TAGS: ['b', 'strong', 'i', 'em', 'br', 'p', 'span', 'div', 'sub', 'sup'],
    ALLOWED_ATTR: [],
  },
};

/** Mermaid's dark theme paints slices and branches nearly black. */
const DARK_FILLS = Object.fromEntries(
  ['#3b6ea8', '#a85d2b', '#3d7f4e', '#a8454f', '#7659a8', '#2f7f86', '#8a742a', '#a04d86'].flatMap((fill, at) => [
    [`pie${at + 1}`, fill],
    [`cScale${at}`, fill],
  ]),
);

const figures = Array.from(document.querySelectorAll<HTMLElement>('.diagram-source'), (figure) => ({
  figure,
  source: figure.textContent ?? '',
  drawnFor: '',
}));
let drawings = 0;

function loadMermaid(): Promise<Mermaid> {
  return new Promise((resolve, reject) => {
    const onload = (): void => resolve(Reflect.get(window, 'mermaid'));
    const src = new URL(MERMAID_FILE, import.meta.url).href;
    document.head.append(Object.assign(document.createElement('script'), { src, onload, onerror: reject }));
  });
}

/** Whether the page is dark just now, whichever way its theme decides that. */
function isPageDark(): boolean {
  const [red = 0, green = 0, blue = 0] =
    getComputedStyle(document.body)
      .color.match(/[\d.]+/g)
      ?.map(Number) ?? [];
  return red + green + blue > 382;
}

/** An author's own colours are shown on the ground that they were chosen for. */
function groundOf(source: string): 'light' | 'dark' | undefined {
  const theme = OWN_THEME.exec(source)?.[1];
  if (theme) return theme.includes('dark') ? 'dark' : 'light';
  return OWN_COLOURS.test(source) ? 'light' : undefined;
}

/** As an image, a drawing can neither run a script nor style the page. */
function asImage(svg: string, source: string): HTMLImageElement {
  const drawing = new DOMParser().parseFromString(svg, 'text/html').querySelector('svg') as SVGSVGElement;
  const src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(drawing))}`;
  return Object.assign(new Image(drawing.viewBox.baseVal.width), { src, alt: source });
}

async function drawAll(mermaid: Mermaid): Promise<void> {
  const scheme = isPageDark() ? 'dark' : 'light';
  for (const item of figures) {
    const { figure, source } = item;
    const ownGround = groundOf(source);
    const ground = ownGround ?? scheme;
    if (item.drawnFor === ground) continue;
    item.drawnFor = ground;
    const isTrusted = figure.hasAttribute('data-trusted');
    mermaid.initialize({
      startOnLoad: false,
      securityLevel: 'strict',
      suppressErrorRendering: true,
      theme: ground === 'dark' ? 'dark' : 'default',
      themeVariables: ground === 'dark' && !ownGround ? DARK_FILLS : {},
      gantt: { useWidth: Math.max(figure.clientWidth, 700) },
      ...(!isTrusted && UNTRUSTED),
    });
    // A diagram that fails keeps showing its source.
    const drawn = await mermaid.render(`mermaid-${++drawings}`, source).catch(() => undefined);
    if (!drawn) continue;
    if (ownGround) figure.dataset.ground = ownGround;
    if (!isTrusted) figure.replaceChildren(asImage(drawn.svg, source));
    else {
      figure.innerHTML = drawn.svg;
      // Mermaid's own role needs a name, which few diagrams have.
      figure.querySelector('svg')?.setAttribute('role', 'group');
      drawn.bindFunctions?.(figure);
    }
  }
}

if (figures.length > 0) {
  const mermaid = await loadMermaid();
  // Mermaid's settings are global, so one round must end before the next starts.
  let round = drawAll(mermaid);
  const redraw = (): void => {
    round = round.then(() => drawAll(mermaid));
  };
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
  new MutationObserver(redraw).observe(document.documentElement, { attributes: true });
}
