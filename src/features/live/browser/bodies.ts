import type { LivePage, Tw, Widget } from './tiddlywiki.ts';

const VIEW = '$:/core/ui/ViewTemplate';
const VIEW_IMPORTS = ['Macro/View', 'Global/View', 'Macro/View/Body', 'Global/View/Body']
  .map((tag) => `[all[shadows+tiddlers]tag[$:/tags/${tag}]!is[draft]]`)
  .join(' ');
/** The theme shows these parts, or they serve only a whole wiki. */
const LEFT_OUT = ['title', 'subtitle', 'tags', 'unfold', 'classic'].map((part) => `-[[${VIEW}/${part}]]`).join(' ');

/** The view templates, as in the served page. The core's body goes without its wrapper, so the theme's rules fit. */
const TEMPLATE = String.raw`\import [subfilter{$:/core/config/GlobalImportFilter}] ${VIEW_IMPORTS}
\define folded-state() $:/state/folded/$(currentTiddler)$
\whitespace trim
<$let
 tv-config-toolbar-icons={{$:/config/Toolbar/Icons}}
 tv-config-toolbar-text={{$:/config/Toolbar/Text}}
 tv-config-toolbar-class={{$:/config/Toolbar/ButtonClass}}
 storyTiddler=<<currentTiddler>>
>
<$navigator story="$:/StoryList" history="$:/HistoryList">
<$list filter="[all[shadows+tiddlers]tag[$:/tags/ViewTemplate]!is[draft]] ${LEFT_OUT}" variable="listItem">
<%if [<listItem>match[${VIEW}/body]!is[tiddler]] %>
<$transclude $mode="block" $tiddler={{{ [<currentTiddler>] :cascade[all[shadows+tiddlers]tag[$:/tags/ViewTemplateBodyFilter]!is[draft]get[text]] :and[!is[blank]else[${VIEW}/body/default]] }}}/>
<%else%>
<$transclude tiddler=<<listItem>>/>
<%endif%>
</$list>
</$navigator>
</$let>`;

const HEADINGS = ':is(h1, h2, h3, h4, h5, h6)';

interface Shown {
  readonly widget: Widget;
  mend(): void;
}

/** Gives headings their ids and code its colours, which the build added to the served text. */
function menderOf(body: Element): () => void {
  const headings = [...body.querySelectorAll(`${HEADINGS}[id]`)];
  const blocks = new Map([...body.querySelectorAll('pre > code')].map((code) => [code.textContent, code]));
  return () => {
    for (const heading of body.querySelectorAll(`${HEADINGS}:not([id])`)) {
      const isFree = ({ id, textContent }: Element) =>
        textContent === heading.textContent && !document.getElementById(id);
      const id = headings.find(isFree)?.id;
      if (id) heading.id = id;
    }
    for (const code of body.querySelectorAll('pre > code:not(:has(*))')) {
      const served = blocks.get(code.textContent);
      if (served?.firstElementChild) code.replaceWith(served.cloneNode(true));
    }
  };
}

/** Puts the served text back if the tiddler fails. */
function show($tw: Tw, body: Element, title: string): Shown | undefined {
  const { wiki, rootWidget } = $tw;
  const served = [...body.childNodes];
  const mend = menderOf(body);
  try {
    const parser = wiki.parseText('text/vnd.tiddlywiki', TEMPLATE, { parseAsInline: true });
    const widget = wiki.makeWidget(parser, {
      document,
      parentWidget: rootWidget,
      variables: { currentTiddler: title },
    });
    body.replaceChildren();
    widget.render(body, null);
    mend();
    body.setAttribute('data-alive', '');
    return { widget, mend };
  } catch (error) {
    body.replaceChildren(...served);
    reportError(error);
    return undefined;
  }
}

/** Has TiddlyWiki draw the page's live bodies, and keep them up to date. */
export function showBodies($tw: Tw, titles: LivePage['bodies']): void {
  const { wiki, hooks, rootWidget } = $tw;
  const bodies = [...document.querySelectorAll('[data-tiddler-body], [data-home-body]')];
  $tw.pageContainer = bodies[0];
  const shown = titles.flatMap((title, index) => {
    const body = bodies.find((one) => one.getAttribute('data-tiddler-title') === title) ?? bodies[index];
    return (title !== null && body && show($tw, body, title)) || [];
  });
  $tw.pageWidgetNode = shown[0]?.widget;
  rootWidget.domNodes = bodies;
  rootWidget.children = shown.map(({ widget }) => widget);
  hooks.invokeHook('th-page-refreshed');
  wiki.addEventListener('change', (changes) => {
    hooks.invokeHook('th-page-refreshing');
    for (const { widget, mend } of shown) if (widget.refresh(changes)) mend();
    hooks.invokeHook('th-page-refreshed');
  });
  rootWidget.invokeActionsByTag('$:/tags/StartupAction/PostRender');
}
