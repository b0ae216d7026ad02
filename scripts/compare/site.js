/** Runs in a page of the site. With `html`, it first turns into that page, which is quick but runs no script. */
export async function readSitePage({ url, html } = {}) {
  const root = document.documentElement;
  if (html) {
    history.replaceState(null, '', url);
    const next = new DOMParser().parseFromString(html, 'text/html');
    const sheetsOf = ({ head }) => [...head.querySelectorAll('link[rel=stylesheet], style')];
    const namesOf = (page) => sheetsOf(page).map((sheet) => sheet.outerHTML);
    if (String(namesOf(next)) !== String(namesOf(document))) {
      for (const sheet of sheetsOf(document)) sheet.remove();
      const added = sheetsOf(next).map((sheet) => document.head.appendChild(sheet));
      await Promise.all(
        added.map((sheet) => new Promise((resolve) => Object.assign(sheet, { onload: resolve, onerror: resolve }))),
      );
    }
    document.body.replaceWith(next.body);
  }
  const body = document.querySelector('[data-tiddler-body]');
  const [light, dark] = ['light', 'dark'].map((scheme) => {
    root.dataset.scheme = scheme;
    for (const animation of document.getAnimations()) animation.cancel();
    return visibleWords(body, { ignored: '[data-browser-drawn]', optional: 'svg, .tc-button-link, .pdf' });
  });
  root.dataset.scheme = '';
  // The theme shows a heading that repeats the title once.
  const repeated = document.querySelector('.tp-repeats-title [data-tiddler-body] > :first-child');
  return {
    heading: document.querySelector('main h1').textContent,
    repeatsTitle: repeated !== null,
    words: light.map((word, at) => ({ ...word, darkContrast: dark[at]?.contrast })),
    errors: Array.from(
      body.querySelectorAll('.render-problem'),
      (marker) => marker.checkVisibility() && marker.textContent,
    ).filter(Boolean),
    links: Array.from(
      body.querySelectorAll('a[data-tiddler]:not([href], [data-tag])'),
      ({ dataset }) => dataset.tiddler,
    ),
    isDrawn: body.querySelector('[data-browser-drawn]') !== null,
  };
}
