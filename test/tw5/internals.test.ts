// The parts of the `tiddlywiki` package that tidpress wraps or reads, and that its releases do not promise to keep.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { beforeAll, expect, test } from 'vitest';
import { editionFolder } from './support.ts';

const require = createRequire(import.meta.url);
const { version } = require('tiddlywiki/package.json');
const $tw = require('tiddlywiki').TiddlyWiki();
const gone = (owner: string) => `tiddlywiki ${version} lacks these in ${owner}. Search src/ for each, and adapt it`;
const namesIn = (list: string) => list.trim().split(/\s+/);

beforeAll(async () => {
  $tw.boot.argv = [editionFolder('empty')];
  await new Promise((done) => $tw.boot.boot(done));
});

test('the dependency is held to the minor version that is tested here', () => {
  const { dependencies } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(dependencies.tiddlywiki.replace(/\d+$/, '')).toBe(`~${version.replace(/\d+$/, '')}`);
});

const widget = (name: string) => () => $tw.rootWidget.widgetClasses[name]?.prototype;
const exported = (path: string, name: string) => () =>
  $tw.modules.execute(`$:/core/modules/${path}.js`)[name]?.prototype;

test.each([
  [
    '$tw',
    () => $tw,
    'loadPluginFolder loadTiddlersFromSpecification loadMetadataForFile Commander BackgroundActionDispatcher macros',
  ],
  ['$tw.boot', () => $tw.boot, 'initStartup corePath'],
  ['$tw.modules', () => $tw.modules, 'titles types execute forEachModuleOfType'],
  ['$tw.hooks', () => $tw.hooks, 'names'],
  ['$tw.perf', () => $tw.perf, 'enabled'],
  ['$tw.Wiki', () => $tw.Wiki, 'parsers'],
  [
    '$tw.utils',
    () => $tw.utils,
    'error evalGlobal parseJSONSafe parseTextReference entityDecode convertPropertyNameToStyleName TranscludeRecursionError',
  ],
  [
    '$tw.wiki',
    () => $tw.wiki,
    `each eachShadow eachTiddlerPlusShadows eachShadowPlusTiddlers allTitles allShadowTitles getShadowSource
    getTiddlersWithTag getTiddlerBacklinks getTiddlerBacktranscludes getTiddlerLinks getTiddlerTranscludes
    findListingsOfTiddler sortByList getGlobalCache getCacheForTiddler getChangeCount enqueueTiddlerEvent
    addIndexersToWiki getIndexer getPluginInfo readPluginInfo registerPluginTiddlers unpackPluginTiddlers
    defineShadowModules defineTiddlerModules parseFilter getFilterOperators getFilterRunPrefixes parseTextReference
    getCreationFields getModificationFields setTextReference`,
  ],
  ['$tw.wiki.each', () => $tw.wiki.each, 'byTag byField'],
  ['a fake element', () => $tw.fakeDocument.createElement('div'), 'tag attributes children isRaw _style removeChild'],
  ['the tag indexer', exported('indexers/tag-indexer', 'TagIndexer'), 'rebuild update'],
  ['the wikitext parser', exported('parsers/wikiparser/wikiparser', 'text/vnd.tiddlywiki'), 'instantiateRules'],
  [
    'the base widget',
    widget('widget'),
    `widgetClasses initialise setVariable getVariableInfo getStateQualifier evaluateMacroModule renderChildren
    makeChildWidget makeChildWidgets makeFakeWidgetWithVariables resolveVariableParameters invokeActionString`,
  ],
  ['$transclude', widget('transclude'), 'getOrderedTransclusionParameters'],
  ['$link', widget('link'), 'renderLink'],
  ['$reveal', widget('reveal'), 'readState'],
  ['$button', widget('button'), 'setTiddler'],
  ['$checkbox', widget('checkbox'), 'handleChangeEvent'],
  ['$radio', widget('radio'), 'handleChangeEvent'],
  ['$select', widget('select'), 'handleChangeEvent getSelectDomNode getSelectValues'],
  ['$linkcatcher', widget('linkcatcher'), 'handleNavigateEvent'],
])('%s has the members that are used', (name, owner, members) => {
  expect(
    namesIn(members).filter((member) => !(member in Object(owner()))),
    gone(name),
  ).toEqual([]);
});

test.each([
  [
    'widgets/transclude',
    `this.transcludeTitle this.transcludeVariable this.transcludeField this.transcludeIndex this.transcludeSubTiddler
    this.sourceText this.renderChildren`,
  ],
  ['widgets/link', 'this.to tc-tiddlylink-resolves tv-filter-export-link tv-wikilink-template tv-get-export-link'],
  ['widgets/image', 'this.imageSource _canonical_uri tc-image-loading tv-get-export-image-link'],
  ['widgets/codeblock', 'this.language this.postRender'],
  ['widgets/element', 'th-rendering-element th-dom-rendering-element'],
  ['widgets/reveal', 'this.isOpen "hidden"'],
  ['widgets/checkbox', 'this.inputDomNode.checked'],
  ['widgets/radio', 'this.inputDomNode.checked'],
  ['widgets/linkcatcher', 'this.catchMessage event.navigateTo'],
  ['utils/fakedom', 'this.rawHTML'],
  ['filters', 'filterRecursionCount'],
  ['wiki', 'exports.getTiddlersWithTag exports.getTiddlerBacklinks exports.findListingsOfTiddler'],
  ['filters/tag', 'exports.tag'],
  ['startup', '"startup" rootWidget.invokeActionsByTag'],
  ['startup/story', '"story"'],
  ['startup/plugins', '"plugins"'],
])('the module %s uses the names that are relied on', (path, names) => {
  const title = `$:/core/modules/${path}.js`;
  const source = $tw.wiki.getTiddlerText(title, '');
  expect(
    namesIn(names).filter((name) => !source.includes(name)),
    gone(title),
  ).toEqual([]);
});

test('the core has the templates and settings that are used', () => {
  const titles = `$:/core/ui/ViewTemplate/body $:/core/ui/ViewTemplate/body/default $:/core/ui/ViewTemplate/title
    $:/core/config/GlobalImportFilter $:/core/macros/tabs $:/core/macros/toc $:/language/Buttons/More/Caption`;
  expect(
    namesIn(titles).filter((title) => !$tw.wiki.isShadowTiddler(title)),
    gone('its core'),
  ).toEqual([]);
});
