/**
 * Runs in the browser, and gives the words that can be seen in an element. Each has the nearest class around it as its
 * `owner`, and its contrast. Words inside `optional` count neither as missing nor as extra; those in `ignored` are skipped.
 */
export function visibleWords(root, { ignored, optional }) {
  const WORD =
    /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}])+/gu;
  window.paint ??= { pen: new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true }), known: new Map() };
  const { pen, known } = window.paint;

  /** A canvas reads every notation of CSS. */
  function channelsOf(colour) {
    if (!known.has(colour)) {
      pen.clearRect(0, 0, 1, 1);
      pen.fillStyle = colour;
      pen.fillRect(0, 0, 1, 1);
      known.set(colour, [...pen.getImageData(0, 0, 1, 1).data]);
    }
    return known.get(colour);
  }
  const over = ([...top], ground) => ground.map((value, at) => value + ((top[at] - value) * top[3]) / 255);
  const linear = (value) => (value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4);
  const luminanceOf = ([red, green, blue]) => 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);

  /** What lies behind an element's text. It is unknown under a picture. */
  function groundOf(style, outer) {
    const own = channelsOf(style.backgroundColor);
    if (style.backgroundImage !== 'none' && style.backgroundRepeat !== 'no-repeat') return undefined;
    return own[3] === 255 ? own.slice(0, 3) : outer && over(own, outer);
  }
  const groundBehind = (element) =>
    element ? groundOf(getComputedStyle(element), groundBehind(element.parentElement)) : [255, 255, 255];

  function contrastOf(style, ground) {
    if (!ground) return undefined;
    const [dark, light] = [over(channelsOf(style.color), ground), ground].map(luminanceOf).sort((a, b) => a - b);
    return Math.round(((light + 0.05) / (dark + 0.05)) * 10) / 10;
  }

  function isHidden(element, style) {
    if (style.display === 'none' || style.opacity === '0' || style.contentVisibility === 'hidden') return true;
    if (style.overflow === 'visible' || style.display === 'inline' || style.display === 'contents') return false;
    const { width, height } = element.getBoundingClientRect();
    return width <= 1 || height <= 1;
  }

  let text = '';
  const runs = [];
  function add(words, facts) {
    runs.push({ start: text.length, ...facts });
    text += words.replace(/[\u00ad\u200b]/g, '');
  }

  function visit(element, outer) {
    if (ignored && element.matches(ignored)) return;
    const style = getComputedStyle(element);
    if (isHidden(element, style)) return;
    const isOptional = outer.isOptional || element.matches(optional);
    const [name] = element.classList;
    const owner = name ? `${element.localName}.${name}` : (outer.owner ?? '');
    const ground = groundOf(style, outer.ground);
    const facts = { owner, isOptional, contrast: contrastOf(style, ground) };
    const isApart = style.display !== 'inline' || isOptional !== outer.isOptional || element.matches('br, img, svg');
    if (isApart) text += ' ';
    if (element.matches('.katex')) add(' formula ', facts);
    else if (element.matches('input, textarea')) add(element.value, facts);
    else if (element.matches('select')) add(element.selectedOptions[0]?.text ?? '', facts);
    else if (element.matches('iframe')) {
      // TW5 shows an HTML tiddler in a frame, and a site shows it in the page.
      const [, source] = /^data:text\/html[^,]*,(.*)/s.exec(element.src) ?? [];
      if (source) {
        const { body } = new DOMParser().parseFromString(decodeURIComponent(source), 'text/html');
        add(`${body.textContent} ${body.innerHTML}`, { ...facts, isOptional: true });
      }
    } else if (!element.matches('video, audio, canvas, object, noscript, title, desc')) {
      const isShut = element.matches('details:not([open])');
      const isSeen = !isShut && style.visibility === 'visible' && style.fontSize !== '0px';
      for (const child of element.childNodes) {
        if (child.nodeType === 3 && isSeen) add(child.data, facts);
        else if (child.nodeType === 1 && (!isShut || child.localName === 'summary'))
          visit(child, { owner, isOptional, ground });
      }
    }
    if (isApart) text += ' ';
  }
  visit(root, { isOptional: false, ground: groundBehind(root.parentElement) });

  let at = 0;
  return Array.from(text.matchAll(WORD), ({ 0: word, index }) => {
    while (runs[at + 1]?.start <= index) at++;
    const { owner, isOptional, contrast } = runs[at];
    return { word: word.normalize().toLowerCase(), owner, isOptional, contrast };
  });
}
