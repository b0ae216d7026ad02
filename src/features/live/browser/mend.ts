// What the build did for the served text, done for TiddlyWiki's own.

const HEADINGS = ':is(h1, h2, h3, h4, h5, h6)';
const OPAQUE = /^rgba?\((\d+), (\d+), (\d+)(?:, 0\.[5-9]\d*)?\)$/;
/** Of 255. Below it, light text reads better than dark. */
const MID_BRIGHTNESS = 140;

function headingIds(body: Element): () => void {
  const served = [...body.querySelectorAll(`${HEADINGS}[id]`)];
  return () => {
    for (const heading of body.querySelectorAll(`${HEADINGS}:not([id])`)) {
      const twin = served.find(
        ({ id, textContent }) => textContent === heading.textContent && !document.getElementById(id),
      );
      if (twin) heading.id = twin.id;
    }
  };
}

function codeColours(body: Element): () => void {
  const served = new Map([...body.querySelectorAll('pre > code')].map((code) => [code.textContent, code]));
  return () => {
    for (const code of body.querySelectorAll('pre > code:not(:has(*))')) {
      const twin = served.get(code.textContent);
      if (twin?.firstElementChild) code.replaceWith(twin.cloneNode(true));
    }
  };
}

/** The served styles fit the theme and both schemes, so they stand in until the reader changes one. */
function styles(body: Element): () => void {
  const served = [...body.querySelectorAll('style')];
  let first: string | undefined;
  return () => {
    const own = [...body.querySelectorAll('style')];
    for (const style of own.filter(({ dataset }) => !dataset.scoped && 'CSSScopeRule' in window)) {
      style.prepend('@scope ([data-alive]) {');
      style.append('}');
      style.dataset.scoped = 'true';
    }
    const text = own.map(({ textContent }) => textContent).join();
    first ??= text;
    const isAsServed = served.length > 0 && text === first;
    for (const style of own) if (style.sheet) style.sheet.disabled = isAsServed;
    for (const style of served) {
      if (!isAsServed) style.remove();
      else if (!style.isConnected) document.head.append(style);
    }
  };
}

/** Marks whether an author's background is light or dark, so that the text on it can take that scheme. */
function markGrounds(body: Element): void {
  for (const element of body.querySelectorAll('[style*="background" i], [bgcolor], [data-ground]')) {
    const [, red, green, blue] = OPAQUE.exec(getComputedStyle(element).backgroundColor) ?? [];
    const brightness = 0.3 * Number(red) + 0.59 * Number(green) + 0.11 * Number(blue);
    if (red === undefined) element.removeAttribute('data-ground');
    else element.setAttribute('data-ground', brightness < MID_BRIGHTNESS ? 'dark' : 'light');
  }
}

/** Call while the body has its served text, and call the result each time that TiddlyWiki has changed it. */
export function menderOf(body: Element): () => void {
  const steps = [headingIds(body), codeColours(body), styles(body), () => markGrounds(body)];
  return () => {
    for (const step of steps) step();
  };
}
