import type { Tw } from './tiddlywiki.ts';

const PALETTE = '$:/palettes/Site';
const STOCK = { light: '$:/palettes/Vanilla', dark: '$:/palettes/CupertinoDark' };
/** The palette's colours for paper, ink and lines, by the theme's variable that they follow. */
const ROLES = {
  background: 'background tiddler-background dropdown-background modal-background',
  surface: 'page-background code-background pre-background table-header-background tag-background',
  text: 'foreground',
  muted: 'muted-foreground very-muted-foreground',
  border: 'code-border pre-border table-border tiddler-border',
  accent: 'primary tiddler-link-foreground',
};

/** A CSS colour as it is on this page. */
function resolved(colour: string): string {
  const probe = document.body.appendChild(document.createElement('i'));
  probe.style.color = colour;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

/** Keeps TiddlyWiki's palette in the page's colour scheme. Charts and `<<colour>>` take their colours from it. */
export function followScheme({ wiki }: Tw): void {
  const own = wiki.getTiddlerText('$:/palette')?.trim() ?? '';
  const theme = getComputedStyle(document.documentElement);
  const follow = (): void => {
    const scheme = resolved('light-dark(#000, #fff)') === 'rgb(255, 255, 255)' ? 'dark' : 'light';
    const fits = (wiki.getTiddler(own)?.fields['color-scheme'] ?? 'light') === scheme;
    const colours = { ...wiki.getTiddlerData(STOCK[scheme], {}), ...(fits && wiki.getTiddlerData(own, {})) };
    for (const [role, names] of Object.entries(ROLES)) {
      if (!theme.getPropertyValue(`--color-${role}`)) continue;
      for (const name of names.split(' ')) colours[name] = resolved(`var(--color-${role})`);
    }
    const text = JSON.stringify(colours);
    if (text === wiki.getTiddlerText(PALETTE)) return;
    wiki.addTiddler({ title: PALETTE, type: 'application/json', 'color-scheme': scheme, text });
    // Plugins watch this tiddler rather than the palette that it names.
    wiki.addTiddler({ title: '$:/palette', text: PALETTE });
  };
  follow();
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', follow);
  new MutationObserver(follow).observe(document.documentElement, { attributes: true });
}
