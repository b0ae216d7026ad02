import type { Presentation, Settings } from '../config/settings.ts';
import { WIKITEXT_TYPES } from '../model/content-types.ts';
import { plainTextOf } from '../model/html.ts';
import { rawHtml } from '../model/nodes.ts';
import type { Recipe } from '../model/recipe.ts';
import { hasPage, parseTitleList, type WikiTiddler } from '../model/tiddler.ts';
import type { SiteInfo } from '../plugin-api/site.ts';
import type { Body, Renderer } from '../render/renderer.ts';
import type { Problem } from '../render/session.ts';
import type { RecordedWiki } from '../wiki/recorded-wiki.ts';
import { directionOf } from './pages/direction.ts';

export interface Described {
  readonly info: SiteInfo;
  readonly problems: readonly Problem[];
}

interface Subject {
  readonly wiki: RecordedWiki;
  readonly renderer: Renderer;
  readonly recipe: Recipe;
  readonly settings: Settings;
  readonly base: string;
}

/** Not the folder's name, which must not change the output. */
const UNTITLED = 'Notes';
const USUAL_HOME_TITLES = ['index', 'Index', 'Home', 'home', 'Welcome', 'README', 'readme'];
const USUAL_HOME_FILES = ['index.md', '_index.md', 'Home.md', 'README.md'];
const MAX_HOME_TIDDLERS = 20;

/** What the config says of a site and, where it is silent, what the wiki's own settings say. */
export function describeSite({ wiki, renderer, recipe, settings, base }: Subject): Described {
  const own = Object.hasOwn(settings.presentationByRecipe, recipe.name)
    ? settings.presentationByRecipe[recipe.name]
    : {};
  const given: Presentation = { ...settings.presentation, ...own };
  const problems: Problem[] = [];

  const setting = (...titles: string[]): WikiTiddler | undefined =>
    titles.map((title) => wiki.get(title)).find((tiddler) => tiddler?.role === 'system');

  const render = (tiddler: WikiTiddler, { text, type }: Pick<WikiTiddler, 'text' | 'type'> = tiddler): Body => {
    const body = renderer.render(tiddler.title, { text, type });
    problems.push(...body.problems);
    return body;
  };

  const wordsOf = (name: string): string => {
    const tiddler = setting(`$:/${name}`, name);
    return tiddler ? plainTextOf(render(tiddler).html) : '';
  };

  const defaultTiddlers = (): string[] => {
    const tiddler = setting('$:/DefaultTiddlers', 'DefaultTiddlers');
    if (!tiddler) return [];
    if (!/\[[^[\]]+[[{<]/.test(tiddler.text)) return parseTitleList(tiddler.text);
    // A filter means what its own engine says, with the wiki's own operators.
    const list = tiddler.title.startsWith('$:/')
      ? { type: WIKITEXT_TYPES.tw5, text: '<$list filter={{$:/DefaultTiddlers}}><$link/></$list>' }
      : { type: WIKITEXT_TYPES.classic, text: `<<list filter """${tiddler.text.replace(/\s+/g, ' ')} """>>` };
    return render(tiddler, list).links.map((link) => link.title);
  };

  const isPage = (title: string, key: 'home' | 'nav'): boolean => {
    const tiddler = wiki.get(title);
    if (tiddler && hasPage(tiddler)) return true;
    // A name at the top of the config need not be in every recipe.
    if (own?.[key] || !recipe.path) {
      const message = `The config's \`${key}\` names "${title}", which has no page in the recipe "${recipe.name}".`;
      problems.push({ severity: 'warning', title: '', message, hint: 'Titles are exact; a draft has no page.' });
    }
    return false;
  };

  const isListed = (title: string): boolean => wiki.get(title)?.role === 'page';
  const usualHome = (): string[] => {
    // A note's front matter may give it any title.
    const title =
      USUAL_HOME_TITLES.find(isListed) ??
      USUAL_HOME_FILES.map((file) => wiki.titleAtPath(`bag ${file}`) ?? '').find(isListed);
    return title === undefined ? [] : [title];
  };
  const home =
    given.home?.filter((title) => isPage(title, 'home')) ??
    defaultTiddlers().filter(isListed).slice(0, MAX_HOME_TIDDLERS);
  const nav = (given.nav ?? []).flatMap((item) => {
    if (typeof item !== 'string') return item;
    return isPage(item, 'nav') ? { label: item, url: wiki.urlOf(item) ?? base } : [];
  });
  const mainMenu = given.nav ? undefined : setting('MainMenu');
  const language = given.language ?? languageOf(setting('$:/language')) ?? 'en';

  const info: SiteInfo = {
    title: given.title ?? (wordsOf('SiteTitle') || UNTITLED),
    description: given.description ?? wordsOf('SiteSubtitle'),
    language,
    direction: directionOf(language),
    author: given.author,
    origin: settings.origin,
    base,
    favicon: wiki.urlOf('$:/favicon.ico'),
    home: home.length > 0 || given.home?.length === 0 ? home : usualHome(),
    nav,
    menu: mainMenu && rawHtml(withoutHeadingIds(render(mainMenu).html)),
    recipe: recipe.name,
    audience: recipe.as,
  };
  return { info, problems };
}

function languageOf(setting: WikiTiddler | undefined): string | undefined {
  return /^\$:\/languages\/([a-z]{2,3}(?:-[A-Za-z\d]+)*)$/.exec(setting?.text.trim() ?? '')?.[1];
}

/** The menu stands on every page, beside headings that have the better right to these ids. */
function withoutHeadingIds(html: string): string {
  return html.replace(/(<h[1-6]\b[^>]*?) id="[^"]*"/g, '$1');
}
