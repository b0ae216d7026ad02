import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { lazy } from '../../../model/lazy.ts';
import type { Tw } from './types.ts';
import type { VmContext } from './vm-context.ts';

const require = createRequire(import.meta.url);

/** The folder of the `tiddlywiki` package. */
export const packageFolder = lazy(() => realpathSync(dirname(require.resolve('tiddlywiki/package.json'))));

/** Node's modules that only compute. Every other one is empty, so a plugin cannot write, listen or spawn by accident. */
const HARMLESS = new Set('assert buffer crypto events path querystring stream string_decoder url util zlib'.split(' '));

/** Plugins that save a wiki, serve it or run its tests. */
const SERVER_PLUGINS =
  /^(?:\$:\/plugins\/)?(?:tiddlywiki\/(?:filesystem|tiddlyweb|multiwiki\w+|browser-storage|savetrail|aws|jasmine)|OokTech\/Bob)$/;

export function isServerPlugin(nameOrTitle: string): boolean {
  return SERVER_PLUGINS.test(nameOrTitle);
}

/** Starts TW5's boot kernel in a context, with no tiddlers. `fs` is all that its loaders see of the disk. */
export function startKernel(context: VmContext, fs: object): Tw {
  const bootPath = join(packageFolder(), 'boot');
  const provided: Record<string, unknown> = {
    fs,
    vm: { createContext: () => ({}) },
    os: { platform: () => 'linux', EOL: '\n' },
    timers: context.globals,
    console: context.globals.console,
    process: context.globals.process,
  };
  const requireInContext = (request: string): unknown => {
    const name = request.replace(/^node:/, '');
    if (name === './bootprefix.js') return load(name);
    if (name === '../package.json') return require('tiddlywiki/package.json');
    if (Object.hasOwn(provided, name)) return provided[name];
    if (HARMLESS.has(name)) return require(`node:${name}`);
    if (require.resolve.paths(request) === null) return {};
    throw new Error(`there is no module "${request}"`);
  };
  const load = (name: string): Record<string, unknown> => {
    const exports = {};
    context.run(readFileSync(join(bootPath, name), 'utf8'), { exports, require: requireInContext, global: {} }, name);
    return exports;
  };

  const $tw = (load('boot.js').TiddlyWiki as () => Tw)();
  provided.fs = {};
  $tw.utils.error = (problem) => {
    throw new Error(String(problem));
  };
  $tw.utils.evalGlobal = (code, scope, filename) => {
    context.run(code, scope, filename);
    return scope.exports;
  };
  $tw.boot.argv = ['.'];
  $tw.boot.initStartup({ bootPath });
  return $tw;
}
