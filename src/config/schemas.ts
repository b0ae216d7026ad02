import * as v from 'valibot';
import { isEncodingLabel } from '../model/bag.ts';
import { WIKITEXT_TYPES } from '../model/content-types.ts';
import { parseIgnoreRule } from '../model/glob.ts';
import { HOSTS } from '../model/host.ts';
import { LANGUAGE_TAG } from '../model/language.ts';
import type { Policy, User } from '../model/policy.ts';
import type { Bundle } from '../plugin-api/output.ts';
import type { Pictures } from '../plugin-api/pictures.ts';
import type { Command, Hooks, Plugin, Serializer, Syntax, Validators } from '../plugin-api/plugin.ts';
import type { Pages, Theme } from '../plugin-api/theme.ts';
import {
  callable,
  count,
  either,
  filledText,
  flag,
  isRecord,
  listOf,
  oneOf,
  type Schema,
  shape,
  tableOf,
  text,
} from './checks.ts';
import type { CustomFeed, Presentation, SanitizeSettings } from './settings.ts';
import type { BagConfig, RecipeConfig, SiteConfig } from './site-config.ts';
import { parseSiteUrl, SITE_URL_FORMS } from './site-url.ts';

const names = listOf(filledText);
const functions = tableOf(callable);
export const filter = v.custom(
  (value) => typeof value === 'string' || typeof value === 'function',
  'a filter: a TiddlyWeb query, a TW5 filter or a function',
);
export const globs = listOf(
  v.custom((glob) => typeof glob === 'string' && parseIgnoreRule(glob) !== undefined, 'a glob such as "private/**"'),
);
const policy = shape<Policy>({ read: names, accept: names });
const encoding = v.custom(isEncodingLabel, 'the name of an encoding, such as "shift_jis" or "windows-1251"');
const holding = (placeholder: string): Schema =>
  v.pipe(text, v.includes(placeholder, `an address with ${placeholder} in it`));

export const language = v.pipe(text, v.regex(LANGUAGE_TAG, 'a language tag such as "en" or "zh-Hans"'));

const navigation: Schema = v.lazy(() => {
  const keys = { label: filledText, title: filledText, url: filledText, children: navigation };
  const entryFor = (value: unknown): Schema => {
    if (!isRecord(value)) return filledText;
    if ('title' in value) return shape(keys);
    return 'children' in value ? shape(keys, 'label') : shape(keys, 'label', 'url');
  };
  return listOf(v.lazy(entryFor));
});

const presentation: Record<keyof Presentation, Schema> = {
  title: text,
  description: text,
  language,
  author: text,
  home: names,
  nav: navigation,
};

const bag = shape<BagConfig>(
  { source: filledText, description: text, policy, wikitext: oneOf(Object.keys(WIKITEXT_TYPES)), encoding },
  'source',
);

const LINE_FORMS = "a bag's name or [name, filter]";
const lines = listOf(
  either(
    Array.isArray,
    v.pipe(v.array(v.unknown()), v.maxLength(2, LINE_FORMS), v.tuple([filledText, v.optional(filter)])),
    v.string(LINE_FORMS),
  ),
);

const recipe = shape<RecipeConfig>({
  ...presentation,
  bags: lines,
  path: text,
  as: shape<User>({ name: filledText, roles: names }, 'name'),
  policy,
  publish: filter,
  variables: tableOf(text),
});

export const configSchema = shape<SiteConfig>({
  ...presentation,
  url: v.custom((url) => typeof url === 'string' && parseSiteUrl(url) !== undefined, SITE_URL_FORMS),
  out: filledText,
  bags: tableOf(either(isRecord, bag, filledText)),
  recipes: tableOf(either(Array.isArray, lines, recipe)),
  // Plugins and themes are checked on their own, so that messages can name them.
  plugins: listOf(v.unknown()),
  theme: either(isRecord, v.unknown(), filledText),
  publish: filter,
  ignore: globs,
  drafts: flag,
  safe: flag,
  strict: flag,
  search: flag,
  api: flag,
  live: filter,
  download: flag,
  send: filter,
  urlStyle: oneOf(['folder', 'file']),
  tw5Redirects: flag,
  pageSize: count,
  feedSize: count,
  feeds: either(
    (value) => typeof value === 'boolean',
    flag,
    tableOf(either(isRecord, shape<CustomFeed>({ title: text, filter, limit: count }, 'filter'), filter)),
  ),
  sitemap: flag,
  images: flag,
  cards: flag,
  gitDates: flag,
  properties: names,
  skipTemplates: names,
  pluginPages: either((value) => value === false, v.literal(false), names),
  vite: v.custom(isRecord, 'an object'),
  strings: tableOf(text),
  host: oneOf(HOSTS),
  editUrl: holding('{file}'),
  spaceUrl: holding('{space}'),
  sanitize: shape<SanitizeSettings>({
    allowTags: names,
    denyTags: names,
    allowAttributes: tableOf(names),
    denyAttributes: names,
  }),
});

export const pluginSchema = shape<Plugin>(
  {
    name: filledText,
    macros: functions,
    unsafeMacros: functions,
    embed: functions,
    css: text,
    script: text,
    routes: functions,
    files: callable,
    pages: callable,
    folders: callable,
    rootFiles: callable,
    slots: tableOf(v.optional(callable)),
    bundles: tableOf(shape<Bundle>({ css: text, script: text, scripts: names, files: functions })),
    selectors: functions,
    sortKeys: functions,
    filters: functions,
    validators: shape<Validators>({ tiddler: listOf(callable), bag: listOf(callable), recipe: listOf(callable) }),
    sources: listOf(v.looseObject({ matches: callable, read: callable }, 'an object with matches and read')),
    renderers: functions,
    syntaxes: tableOf(shape<Syntax>({ extensions: names, render: callable, links: callable }, 'render')),
    fences: functions,
    widgets: functions,
    markdown: callable,
    pictures: shape<Pictures>({ key: text, clean: callable, convert: callable }, 'key'),
    serializers: tableOf(shape<Serializer>({ list: callable, tiddler: callable })),
    commands: tableOf(shape<Command>({ description: text, run: callable }, 'description', 'run')),
    hooks: shape<Hooks>({ afterRead: callable, afterRender: callable, checkOutput: callable, afterBuild: callable }),
  },
  'name',
);

export const themeSchema = shape<Theme>({
  extends: v.custom(isRecord, 'a theme'),
  document: callable,
  layouts: functions,
  pages: shape<Pages>({ home: callable, list: callable, tags: callable, notFound: callable, plugin: callable }),
  slots: tableOf(v.optional(callable)),
  styles: names,
  css: text,
  scripts: names,
  inheritAssets: flag,
  words: tableOf(text),
  translations: tableOf(tableOf(text)),
});
