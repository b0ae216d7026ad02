import { type GraphData, neighboursIn } from './data.ts';
import { followGestures } from './gestures.ts';
import type { LayoutStep } from './layout.ts';
import { type Colours, Scene } from './scene.ts';

/** If painting takes longer, a gesture slides the last picture, and it is painted again at the next pause. */
const QUICK_MILLISECONDS = 6;
const PAUSE_MILLISECONDS = 150;

/** A canvas cannot read `light-dark()` or variables, so the page works them out. */
function coloursOf(figure: HTMLElement, groupCount: number): Colours {
  const probe = figure.appendChild(document.createElement('i'));
  const resolved = (name: string): string => {
    probe.style.color = `var(--graph-${name})`;
    return getComputedStyle(probe).color;
  };
  const [text = '', ground = '', plain = '', accent = ''] = ['text', 'ground', 'plain', 'accent'].map(resolved);
  const groups = Array.from({ length: groupCount }, (_, at) => resolved(String(at)));
  probe.remove();
  return { text, ground, plain, accent, groups };
}

function legendOf(names: readonly string[]): HTMLElement[] {
  return names.map((textContent, at) => {
    const item = Object.assign(document.createElement('li'), { textContent });
    item.style.setProperty('--swatch', `var(--graph-${at})`);
    return item;
  });
}

/** Brings the graph's figure to life. `worker` lays the notes out. */
export function showGraph(figure: HTMLElement, data: GraphData, worker: Worker): void {
  const part = <Part extends HTMLElement>(selector: string): Part => figure.querySelector(selector) as Part;
  const [stage, link] = [part('.site-graph-stage'), part<HTMLAnchorElement>('a')];
  const [canvas, overlay] = [part<HTMLCanvasElement>('canvas'), part<HTMLCanvasElement>('canvas + canvas')];
  const choice = part<HTMLSelectElement>('select');
  const neighbours = neighboursIn(data);
  const scene = new Scene(canvas, data.titles, neighbours);

  let colours: Colours;
  let painted = { view: scene.view, milliseconds: 0 };
  let wholeView = scene.view;
  let frame = 0;
  let pause = 0;
  const paintSoon = (): void => {
    clearTimeout(pause);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      const started = performance.now();
      scene.paint(colours);
      scene.paintChosen(overlay, colours);
      canvas.style.transform = '';
      painted = { view: scene.view, milliseconds: performance.now() - started };
    });
  };
  const gestures = followGestures(stage, scene, {
    viewed() {
      if (painted.milliseconds < QUICK_MILLISECONDS) return paintSoon();
      const [now, then] = [scene.view, painted.view];
      const scale = now.k / then.k;
      canvas.style.transform = `translate(${now.x - then.x * scale}px, ${now.y - then.y * scale}px) scale(${scale})`;
      scene.paintChosen(overlay, colours);
      clearTimeout(pause);
      pause = window.setTimeout(paintSoon, PAUSE_MILLISECONDS);
    },
    dragged: paintSoon,
    chose() {
      // The canvas lies in a real link, so that every way of opening one works.
      if (scene.chosen === undefined) link.removeAttribute('href');
      else link.href = `${figure.dataset.home}${data.paths[scene.chosen]}`;
      scene.paintChosen(overlay, colours);
    },
  });
  const showWhole = (): void => {
    wholeView = scene.wholeView();
    gestures.show(wholeView);
  };
  /** Keeps all the notes in sight, until the reader has chosen a view. */
  const follow = (): void => {
    if (scene.view === wholeView) showWhole();
    paintSoon();
  };
  const recolour = (): void => {
    const { names, of } = choice.value === 'tag' ? data.tag : data.branch;
    scene.groups = of;
    colours = coloursOf(figure, names.length);
    part('ul').replaceChildren(...legendOf(names));
    paintSoon();
  };

  const grouped = (kind: 'tag' | 'branch'): number => data[kind].of.filter((group) => group >= 0).length;
  choice.value = grouped('tag') * 2 >= grouped('branch') ? 'tag' : 'branch';
  choice.addEventListener('change', recolour);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', recolour);
  new MutationObserver(recolour).observe(document.documentElement, { attributes: true });
  for (const button of figure.querySelectorAll('button'))
    button.addEventListener('click', () => (button.value ? gestures.zoomBy(Number(button.value)) : showWhole()));
  recolour();

  worker.addEventListener('message', ({ data: { places, isLast } }: MessageEvent<LayoutStep>) => {
    scene.places = places;
    figure.ariaBusy = String(!isLast);
    if (isLast) worker.terminate();
    follow();
  });
  worker.postMessage(neighbours);
  new ResizeObserver(follow).observe(stage);
}
