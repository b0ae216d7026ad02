import type { LivePage, Tw } from './tiddlywiki.ts';

const HISTORY = '$:/HistoryList';

/** Makes links, and whatever else opens a tiddler, lead to the site's pages. */
export function leadToPages($tw: Tw, addresses: ReadonlyMap<string, string>, bodies: LivePage['bodies']): void {
  const { wiki, modules } = $tw;
  const link = modules.execute('$:/core/modules/widgets/link.js').link?.prototype;
  const renderLink = link?.renderLink;
  if (link && renderLink) {
    link.renderLink = function (parent, next) {
      renderLink.call(this, parent, next);
      const [element] = this.domNodes;
      const url = addresses.get(this.to ?? '');
      if (element?.localName !== 'a' || !element.getAttribute('href')?.startsWith('#')) return;
      element.setAttribute('data-tiddler', this.to ?? '');
      if (url) element.setAttribute('href', url);
      // A link to no page may still be caught, as a tab's or a choice's is.
      else if (this.wiki.getTiddler(this.to)) element.setAttribute('href', '#');
      else element.removeAttribute('href');
    };
  }

  // TiddlyWiki would keep the browser from opening a new tab.
  const leaveToBrowser = (event: MouseEvent): void => {
    const isOnLink = event.target instanceof Element && event.target.closest('a.tc-tiddlylink[href^="/"]');
    if (isOnLink && (event.ctrlKey || event.metaKey || event.shiftKey)) event.stopPropagation();
  };
  addEventListener('click', leaveToBrowser, { capture: true });

  // Plugins read the history to know which tiddler is open, and every way of opening one writes to it.
  const titles = bodies.filter((title) => title !== null);
  const history = JSON.stringify(titles.slice(0, 1).map((title) => ({ title })));
  wiki.addTiddler({ title: '$:/StoryList', list: titles });
  wiki.addTiddler({ title: HISTORY, type: 'application/json', text: history, 'current-tiddler': titles[0] });
  wiki.addEventListener('change', (changes) => {
    const opened = changes[HISTORY] ? wiki.getTiddler(HISTORY)?.fields['current-tiddler'] : undefined;
    const url = opened === undefined || titles.includes(opened) ? undefined : addresses.get(opened);
    if (url) location.assign(url);
  });
}
