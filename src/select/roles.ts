import { baseTypeOf, isBinaryType, type Wikitext, wikitextOf } from '../model/content-types.ts';
import { ownTitleOf } from '../model/namesakes.ts';
import type { Role, Tiddler, WikiTiddler } from '../model/tiddler.ts';
import { hasMark, isNo, isYes, type Marks, marksOf } from './marks.ts';

/** The tiddlers through which TiddlyWiki Classic is configured. */
const CLASSIC_SETTINGS = new Set(
  `AdvancedOptions ColorPalette DefaultTiddlers EditTemplate ImportTiddlers MainMenu MarkupPostBody MarkupPostHead
  MarkupPreBody MarkupPreHead OptionsPanel PageTemplate PluginManager SideBarOptions SideBarTabs SiteSubtitle SiteTitle
  SiteUrl StyleSheet StyleSheetColors StyleSheetLayout StyleSheetLocale StyleSheetPrint TabAll TabMore TabMoreMissing
  TabMoreOrphans TabMoreShadowed TabTags TabTimeline ToolbarCommands ViewTemplate WindowTitle`.split(/\s+/),
);

const CLASSIC_SYSTEM_TAGS = new Set(['systemConfig', 'systemTheme', 'systemPalette', 'excludeLists']);

const BOOK_CONTENTS_FILE = /^(?:(?:.*\/)?src\/|docs\/)?(?:SUMMARY|_sidebar)\.md$/;

const NOT_FOR_READERS = /^(?:system[A-Z]|\$:\/tags\/|excludePublisher$|attachment$|private$)/i;
/** The names and the marks that Classic's authors give their own templates, stylesheets and scripts. */
const OWN_SETTING = /^StyleSheet|(?:StyleSheet|(?:View|Edit|Page)Template)$/;
const SOURCE_CODE = /^\s*(?:\/\*\*\*|\/\/\{\{\{|\/\*\{\{\{\*\/|<!--\{\{\{-->)/;

/** The tags that make a TW5 tiddler act on every page, whatever its title. */
const GLOBAL_TAG = /^\$:\/tags\/(?:Macro|Global|Stylesheet|ViewTemplate|RawMarkup)/;

/** What TW5 and its plugins save of an editing session: open and deleted tiddlers, searches, paths and accounts. */
const TW5_SESSION_TITLE =
  /^\$:\/(?:(?:StoryList|HistoryList|Import|Upgrade|Upload)(?![a-z])|(?:state|temp|status|trash|trashbin|volatile|sync|GitHub|GitLab|Gitea)\/|config\/OriginalTiddlerPaths$|isEncrypted$)/;

function isClassic(wikitext: Wikitext | undefined): boolean {
  return wikitext === 'classic' || wikitext === 'wikkly';
}

/** A Markdown note is no setting for being called MainMenu, even where tiddlers without a type are Classic. */
function hasClassicName(tiddler: Tiddler, wikitext: Wikitext): boolean {
  return isClassic(wikitext) && isClassic(wikitextOf(tiddler.type ?? '') ?? wikitext);
}

export function isClassicSetting(tiddler: Tiddler, wikitext: Wikitext): boolean {
  return CLASSIC_SETTINGS.has(ownTitleOf(tiddler)) && hasClassicName(tiddler, wikitext);
}

/** Whether it records its owner's use of the wiki. Such tiddlers name, and even hold, what is not published. */
export function isSessionState(tiddler: Tiddler, wikitext: Wikitext): boolean {
  const { tags, fields } = tiddler;
  const title = ownTitleOf(tiddler);
  if (TW5_SESSION_TITLE.test(title) || fields['plugin-type'] === 'import') return true;
  if (title === 'SystemSettings' || title === 'UploadLog') return hasClassicName(tiddler, wikitext);
  const isTrashed = tags.includes('Trash') && tags.includes('excludeLists');
  return isTrashed || tags.includes('systemServer');
}

export function isPluginOrModule({ type, fields }: Tiddler): boolean {
  if (Object.hasOwn(fields, 'plugin-type')) return type === 'application/json';
  return Object.hasOwn(fields, 'module-type') && (type === 'application/javascript' || type === 'application/json');
}

/** Whether it is a global macro, stylesheet or view template of TW5. */
export function actsOnEveryPage({ tags }: Tiddler): boolean {
  return tags.some((tag) => GLOBAL_TAG.test(tag));
}

/** Whether a tag speaks to the wiki's machinery rather than to readers. */
export function isSystemTag(tag: string): boolean {
  return tag.startsWith('$:/') || tag.startsWith('exclude') || CLASSIC_SYSTEM_TAGS.has(tag);
}

const isUnlisting = ([name, value]: Marks[number]): boolean =>
  name === 'unlisted' ? isYes(value) : name === 'build.list' && (value === 'never' || isNo(value));

/** Whether it is the list of links from which a book's own tool makes the sidebar, and no page. */
function isBookContents({ origin, text }: Tiddler): boolean {
  if (!BOOK_CONTENTS_FILE.test(origin?.path ?? '')) return false;
  const lines = text.split('\n').filter((line) => /^\s*[^\s#]/.test(line));
  return lines.filter((line) => /^[\s*+-]*\[.*\]\(.*\)\s*$/.test(line)).length > lines.length / 2;
}

/** Whether it is a TW5 module with an ordinary title, such as an example in a manual. TW5 shows it as any note. */
export function isModuleOnShow({ title, fields }: Tiddler, wikitext: Wikitext): boolean {
  return wikitext === 'tw5' && !title.startsWith('$:/') && 'module-type' in fields && !('plugin-type' in fields);
}

/** The role of a tiddler that is `onlyIfLinked`, once something leads to it. */
export function roleOnceLinked({ role, tags }: WikiTiddler): Role {
  if (role !== 'system') return role;
  return tags.includes('excludeLists') ? 'unlisted' : 'page';
}

/** Whether it is prose that `excludeLists` only keeps out of lists, so that a link to it should open it. */
export function isOnlyOutOfLists(tiddler: Tiddler, wikitext: Wikitext): boolean {
  const { title, text, tags, type } = tiddler;
  if (!tags.includes('excludeLists') || (type && !wikitextOf(type)) || tags.some((tag) => NOT_FOR_READERS.test(tag)))
    return false;
  if (
    title.startsWith('$:/') ||
    isClassicSetting(tiddler, wikitext) ||
    hasMark(tiddler, 'private', (value) => !isNo(value))
  )
    return false;
  return !OWN_SETTING.test(title) && !SOURCE_CODE.test(text);
}

export function roleOf(tiddler: Tiddler, wikitext: Wikitext): Role {
  const { title, type, tags } = tiddler;
  if (tiddler.stored || isBinaryType(type) || (type && baseTypeOf(type).startsWith('image/'))) return 'attachment';
  // Of a plugin's system tiddlers, only its documentation is ever selected.
  const isSystemTitle = title.startsWith('$:/') && !tiddler.origin?.plugin;
  if (isSystemTitle || isPluginOrModule(tiddler) || isClassicSetting(tiddler, wikitext)) return 'system';
  // In any bag: one `$:/` title makes a Classic bag count as TW5, and must not give its plugins pages.
  if (tags.some((tag) => CLASSIC_SYSTEM_TAGS.has(tag))) return 'system';
  const isUnlisted =
    marksOf(tiddler.fields).some(isUnlisting) || (isBookContents(tiddler) && !hasMark(tiddler, 'unlisted', isNo));
  return isUnlisted ? 'unlisted' : 'page';
}
