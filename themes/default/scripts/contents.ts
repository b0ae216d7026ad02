import { decode } from './helpers.ts';

/** How far below the top of the window a heading counts as reached, in pixels. */
const READING_LINE = 120;

/** Marks the section being read in the table of contents. */
export function followReading(): void {
  const sections = Array.from(document.querySelectorAll<HTMLAnchorElement>('.tp-toc a'), (link) => ({
    link,
    heading: document.getElementById(decode(link.hash.slice(1))),
  }));
  if (sections.length === 0) return;
  // A wiki's stylesheet may hide a heading. One in a closed section can still be reached.
  for (const { link, heading } of sections) {
    if (heading && !heading.offsetHeight && !heading.closest('details, .tc-headed-panel')) link.parentElement?.remove();
  }
  if (!document.querySelector('.tp-toc a')) document.querySelector('.tp-toc')?.remove();
  let marked: HTMLElement | undefined;
  const mark = (): void => {
    const isAtEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
    const line = isAtEnd ? innerHeight : READING_LINE;
    const reached = sections.findLast(
      ({ heading }) => heading?.offsetHeight && heading.getBoundingClientRect().top < line,
    );
    if (reached?.link === marked) return;
    marked?.removeAttribute('aria-current');
    marked = reached?.link;
    marked?.setAttribute('aria-current', 'location');
  };
  addEventListener('scroll', mark, { passive: true });
  mark();
}
