/** Scrolls a long sidebar, but not the page, to the current entry. */
export function showCurrentEntry(): void {
  const sidebar = document.querySelector<HTMLElement>('.tp-site-nav');
  const reveal = (): void => {
    const entry = sidebar?.querySelector('.tp-site-tree [aria-current]')?.getBoundingClientRect();
    const box = sidebar?.getBoundingClientRect();
    if (sidebar && entry && box && entry.bottom > box.bottom) sidebar.scrollTop += entry.top - box.top - box.height / 2;
  };
  reveal();
  sidebar?.addEventListener('toggle', reveal);
}
