import { isRelativeUrl } from '../../model/urls.ts';
import { mediaUrl } from '../../render/references.ts';
import type { Scope } from '../../render/scope.ts';
import { AUTHORS_DISCLOSURES, replaceTypes, scopeCss } from '../../render/scope-css.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import { publishData } from './data-urls.ts';

/** Stylesheets for TW5's own frame, and for colouring code, which are the theme's business. */
const LEFT_OUT = /^\$:\/(?:themes\/|core\/|plugins\/tiddlywiki\/highlight\/)/;
const URL_TOKEN = /url\(\s*(?:"([^"]*)"|'([^']*)'|([^\s)]*))\s*\)/g;
const LINK_CLASS = /\.tc-tiddlylink(-resolves|-missing)?(?![\w-])/g;
const LINK_STATES: Readonly<Record<string, string>> = { '-resolves': '[href]', '-missing': ':not([href])' };
/** A live paragraph that holds a block is a `div` here. */
const TYPES = { ...AUTHORS_DISCLOSURES, p: ':is(p, :where(.tc-paragraph))' };

/** The titles of the wiki's own stylesheets and those of its plugins, in order. */
export function stylesheetTitles({ wiki }: TiddlyWiki): string[] {
  return wiki.filterTiddlers('[all[shadows+tiddlers]tag[$:/tags/Stylesheet]!is[draft]]').filter((title) => {
    const plugin = wiki.getTiddler(wiki.getShadowSource(title) ?? '');
    return !LEFT_OUT.test(title) && plugin?.fields['plugin-type'] !== 'theme';
  });
}

/** A wiki's CSS as the site needs it. Links to tiddlers are known by an attribute here, where TW5 gives them classes. */
export function fitCss(css: string): string {
  const withLinks = css.replace(
    LINK_CLASS,
    (name, state = '') => `:is(${name}, [data-tiddler]:where(:not([data-tag])${LINK_STATES[state] ?? ''}))`,
  );
  return scopeCss(withLinks, (rule) => replaceTypes(rule, TYPES));
}

/** Turns the fonts and images that CSS holds or names into files of the site. */
export function withPublishedFiles(css: string, scope: Scope): string {
  return css.replace(URL_TOKEN, (token, double?: string, single?: string, bare?: string) => {
    const url = double ?? single ?? bare ?? '';
    const published = isRelativeUrl(url)
      ? mediaUrl(scope.wiki, scope.tiddler, url)
      : publishData(scope, url, url.includes('font') ? 'font' : 'image');
    return published === url ? token : `url("${published}")`;
  });
}
