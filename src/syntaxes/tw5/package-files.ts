import { join } from 'node:path';
import { lazy } from '../../model/lazy.ts';
import type { SentFields, TiddlyWikiFiles } from '../../plugin-api/sent.ts';
import { packageFolder } from './adapter/kernel.ts';
import { Loader } from './adapter/loader.ts';

const BOOT_ORDER = ['$:/boot/boot.css', '$:/library/sjcl.js', '$:/boot/bootprefix.js', '$:/boot/boot.js'];

/** What a browser needs of the `tiddlywiki` package. */
export const tiddlyWikiFiles = lazy((): TiddlyWikiFiles => {
  const loader = new Loader([]);
  const plugin = (path: string) => loader.pluginFields(join(packageFolder(), path)) as SentFields;
  const boot = loader
    .specified(join(packageFolder(), 'boot'))
    .map(({ title, type = '', fields, text }) => ({ ...fields, title, type, text }))
    .sort((a, b) => BOOT_ORDER.indexOf(a.title) - BOOT_ORDER.indexOf(b.title));
  return {
    boot,
    core: plugin('core'),
    themes: ['vanilla', 'snowwhite'].map((name) => plugin(`themes/tiddlywiki/${name}`)),
  };
});
