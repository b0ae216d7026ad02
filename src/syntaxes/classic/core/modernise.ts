// The default core is from 2011. Plugins that come without a core may count on today's JavaScript and Classic.
import { addMethods } from '../../../model/clock.ts';
import { quoteParam } from '../macros/call.ts';
import { type ClassicGlobals, type Method, wrap } from './globals.ts';

/** The core's macros that read only their `paramString`, which a plugin that calls them may leave out. */
const PARSING_MACROS = ['list', 'tagging', 'tags', 'tiddler', 'timeline'];

/** Call it with the work of running the default core's scripts. */
export function modernise(globals: ClassicGlobals, runCore: () => void): void {
  const { prototype } = globals.Array;
  const { find } = prototype;
  runCore();
  const indexOf = prototype.find as Method;
  addMethods(prototype, {
    find(...args: unknown[]) {
      return Reflect.apply(typeof args[0] === 'function' ? find : indexOf, this, args);
    },
  });
  for (const name of Object.keys(prototype)) Object.defineProperty(prototype, name, { enumerable: false });
  addMethods(globals.String.prototype, { contains: globals.String.prototype.includes });
  // Most plugins do not need the version that they name.
  globals.isPluginExecutable = () => true;
  for (const name of PARSING_MACROS) {
    wrap(globals.config.macros[name], 'handler', (handle, ...[place, macro, params, wikifier, written, tiddler]) => {
      const words = Array.isArray(params) ? params.map((param) => quoteParam(String(param))).join(' ') : '';
      return handle(place, macro, params, wikifier, written ?? words, tiddler);
    });
  }
}
