import type { ParseNode, Tw } from './browser/tiddlywiki.ts';

/**
 * Teaches TiddlyWiki to show the site's HTML as its own markup, and to find a file by its path or address.
 * Its source goes into a TW5 plugin, so it uses nothing from outside itself.
 */
export function showRendered($tw: Tw, start: string, aboutSite: string): void {
  const site = (): { origin?: string; files?: Record<string, string> } => $tw.wiki.getTiddlerData(aboutSite, {});

  const fileAt = (address: string): string | undefined => {
    const { files = {} } = site();
    const byPath = `$:/files/${address.replace(/^\.\//, '').replace(/(?:%[0-7][\da-f])+/gi, decodeURIComponent)}`;
    return Object.hasOwn(files, address) ? files[address] : $tw.wiki.getTiddler(byPath)?.fields.title;
  };
  const addressOf = (address: string): string => {
    const { text, type, _canonical_uri: uri } = $tw.wiki.getTiddler(fileAt(address))?.fields ?? {};
    if (text) return $tw.utils.makeDataUri(text, type);
    return uri ?? (/^\/(?!\/)/.test(address) ? (site().origin ?? '') + address : address);
  };

  const toNodes = (node: Node): ParseNode[] => {
    if (node.nodeType === Node.TEXT_NODE) return [{ type: 'text', text: node.textContent ?? '' }];
    if (!(node instanceof Element) || node.matches('script, picture > source')) return [];
    const children = [...node.childNodes].flatMap(toNodes);
    const to = node.localName === 'a' ? node.getAttribute('data-tiddler') : null;
    const href = node.getAttribute('href') ?? '';
    if (to !== null && !href.startsWith('#') && !fileAt(href))
      return [{ type: 'link', attributes: { to: { type: 'string', value: to } }, children }];
    const own = [...node.attributes].filter(({ name }) => name !== 'srcset');
    const attributes = Object.fromEntries(own.map(({ name, value }) => [name, { type: 'string', value } as const]));
    return [{ type: 'element', tag: node.localName, attributes, children }];
  };

  const { parseText } = $tw.Wiki.prototype;
  $tw.Wiki.prototype.parseText = function (type, text, options) {
    if (type !== 'text/html' || !text?.startsWith(start)) return parseText.call(this, type, text, options);
    const template = Object.assign(document.createElement('template'), { innerHTML: text });
    const tree = [...template.content.childNodes].flatMap(toNodes);
    const [only, other] = tree[0]?.children?.filter((child) => child.text?.trim() !== '') ?? [];
    const isOneLine = options?.parseAsInline && only?.tag === 'p' && !other;
    return { tree: isOneLine ? (only.children ?? []) : tree, source: text, type };
  };

  $tw.hooks.addHook('th-dom-rendering-element', (element) => {
    for (const name of ['src', 'href', 'poster', 'data']) {
      const address = element.getAttribute(name);
      if (!address || /^(?:#|[a-z][a-z\d+.-]*:)/i.test(address)) continue;
      const found = addressOf(address);
      if (found === address) continue;
      element.setAttribute(name, found);
      // Browsers open no `data:` address by a link, but they save one.
      if (element.localName === 'a' && found.startsWith('data:'))
        element.setAttribute('download', fileAt(address)?.replace(/.*\//, '') ?? '');
    }
    return element;
  });

  const image = $tw.modules.execute('$:/core/modules/widgets/image.js').image?.prototype;
  const execute = image?.execute;
  if (image && execute) {
    image.execute = function () {
      execute.call(this);
      if (this.imageSource && !this.wiki.getTiddler(this.imageSource))
        this.imageSource = fileAt(this.imageSource) ?? this.imageSource;
    };
  }

  // TiddlyWiki would take a link to a footnote for a link to a tiddler.
  document.addEventListener('click', (event) => {
    const link = event.target instanceof Element ? event.target.closest('.tp-rendered a[href^="#"]') : null;
    const id = link?.getAttribute('href')?.slice(1) ?? '';
    const target = id && link?.closest('.tp-rendered')?.querySelector(`#${CSS.escape(id)}`);
    if (!target) return;
    event.preventDefault();
    target.scrollIntoView();
  });
}
