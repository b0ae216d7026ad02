import { layOut } from './layout.ts';
import { showGraph } from './show.ts';

async function start(figure: HTMLElement): Promise<void> {
  figure.hidden = false;
  try {
    const response = await fetch(figure.dataset.source ?? '');
    showGraph(figure, await response.json(), new Worker(import.meta.url, { type: 'module' }));
  } catch {
    // The list is still there.
    figure.hidden = true;
  }
}

// This script is its own worker too.
if (typeof document === 'undefined')
  addEventListener('message', ({ data }) => layOut(data, (step) => postMessage(step)));
else for (const figure of document.querySelectorAll<HTMLElement>('.site-graph')) void start(figure);
