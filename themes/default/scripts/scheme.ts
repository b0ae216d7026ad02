/** Lets the button flip the scheme. Flipping back to the wiki's own, or else the system's, forgets the choice. */
export function enableSchemes(): void {
  const button = document.querySelector('.tp-scheme-button');
  const { dataset } = document.documentElement;
  const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
  const usual = (): string => dataset.ownScheme ?? (systemIsDark.matches ? 'dark' : 'light');
  const isDark = (): boolean => (dataset.scheme || usual()) === 'dark';
  const follow = (): void => button?.setAttribute('aria-pressed', String(isDark()));
  button?.addEventListener('click', () => {
    const wanted = isDark() ? 'light' : 'dark';
    const choice = wanted === usual() ? '' : wanted;
    dataset.scheme = choice || (dataset.ownScheme ?? '');
    follow();
    try {
      localStorage.scheme = choice;
    } catch {
      // With storage blocked, the choice lasts for this page.
    }
  });
  systemIsDark.addEventListener('change', follow);
  follow();
}
