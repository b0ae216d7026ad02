import { create, decode } from './helpers.ts';

const LINKS = 'main :is(.tp-prose a[data-tiddler][href], .tp-graph a)';
const SHOW_MILLISECONDS = 300;
const HIDE_MILLISECONDS = 200;
const MOST_BLOCKS = 8;
const GAP = 8;

const pages = new Map<string, Promise<Document | undefined>>();

async function load(path: string): Promise<Document | undefined> {
  try {
    const response = await fetch(path);
    return response.ok ? new DOMParser().parseFromString(await response.text(), 'text/html') : undefined;
  } catch {
    pages.delete(path);
    return undefined;
  }
}

/** The opening of a page, or of the section that the address points at. */
async function previewOf({ pathname, hash }: URL): Promise<HTMLElement | undefined> {
  const loading = pages.get(pathname) ?? load(pathname);
  pages.set(pathname, loading);
  const page = await loading;
  const body = page?.querySelector('[data-tiddler-body]');
  if (!page || !body) return undefined;
  const all = [...body.childNodes].filter((node) => node.nodeType !== Node.TEXT_NODE || node.textContent?.trim());
  const target = page.getElementById(decode(hash.slice(1)));
  const first = Math.max(
    all.findIndex((node) => node.contains(target)),
    page.querySelector('.tp-repeats-title') ? 1 : 0,
  );
  // The copy stays in the inert document until all that could load, play or clash with this page is gone.
  const text = page.createElement('div');
  text.className = 'tp-prose';
  text.append(...all.slice(first, first + MOST_BLOCKS).map((node) => node.cloneNode(true)));
  for (const element of text.querySelectorAll(
    'script, style, link, iframe, object, embed, audio, video, img:not([src^="/"], [src^="data:"]), img[src^="//"], .katex-html',
  )) {
    element.remove();
  }
  for (const element of text.querySelectorAll('[id], [name]')) {
    element.removeAttribute('id');
    element.removeAttribute('name');
  }
  for (const link of text.querySelectorAll('a[href^="#"]'))
    link.setAttribute('href', pathname + link.getAttribute('href'));
  // These rules keep the colours in its attributes readable.
  text.append(...Array.from(page.querySelectorAll('head > [data-colours]'), (style) => style.cloneNode(true)));
  const title = page.querySelector('h1')?.textContent ?? page.title;
  return create('div', { className: 'tp-preview', role: 'tooltip' }, create('b', {}, title), text);
}

/** Below the link when there is room, else above it, and never past the window's sides. */
function place(preview: HTMLElement, link: Element): void {
  const { left, top, bottom } = link.getBoundingClientRect();
  const { offsetWidth: width, offsetHeight: height, style } = preview;
  const fitsBelow = bottom + GAP + height <= innerHeight || top < height + GAP;
  style.top = `${fitsBelow ? bottom + GAP : top - GAP - height}px`;
  style.left = `${Math.max(GAP, Math.min(left, document.documentElement.clientWidth - width - GAP))}px`;
}

/** Shows the start of a linked page while a mouse or the keyboard rests on the link. */
export function enablePreviews(): void {
  let current: Element | null = null;
  let shown: HTMLElement | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function show(link: Element | null): Promise<void> {
    shown?.remove();
    const url = link && new URL(link.getAttribute('href') ?? '', location.href);
    // Addresses with another extension are attachments.
    if (
      !url ||
      url.origin !== location.origin ||
      url.pathname === location.pathname ||
      !/(?:\/|\.html)$/.test(url.pathname)
    )
      return;
    const preview = await previewOf(url);
    if (!preview || link !== current) return;
    shown?.remove();
    shown = document.body.appendChild(preview);
    place(preview, link);
  }

  function restOn(link: Element | null): void {
    if (link === current) return;
    current = link;
    clearTimeout(timer);
    timer = setTimeout(show, link ? SHOW_MILLISECONDS : HIDE_MILLISECONDS, link);
  }

  function hide(): void {
    if (!shown?.isConnected) return;
    shown.remove();
    restOn(null);
  }

  document.addEventListener('pointerover', ({ target, pointerType }) => {
    if (pointerType === 'touch' || !(target instanceof Element)) return;
    if (shown?.contains(target)) {
      // It stays while the pointer is on it.
      clearTimeout(timer);
      current = shown;
    } else restOn(target.closest(LINKS));
  });
  document.addEventListener('focusin', ({ target }) => {
    restOn(target instanceof Element && target.matches(':focus-visible') ? target.closest(LINKS) : null);
  });
  document.addEventListener('keydown', ({ key }) => key === 'Escape' && hide());
  addEventListener('scroll', hide, { passive: true });
  addEventListener('pagehide', hide);
}
