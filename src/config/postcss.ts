import { join } from 'node:path';
import { isFile } from '../loader/layout.ts';
import type { Settings } from './settings.ts';

const POSTCSS_CONFIGS = [
  '.postcssrc',
  '.postcssrc.json',
  ...['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].flatMap((ending) => [`postcss.config.${ending}`, `.postcssrc.${ending}`]),
];

/** A SOURCE is only content, so a PostCSS config in it must not run. */
export const postcssConfigsOf = ({ root, publicDir }: Settings): string[] =>
  publicDir ? POSTCSS_CONFIGS.map((name) => join(root, name)) : [];

export const hasPostcssConfig = (settings: Settings): boolean => postcssConfigsOf(settings).some(isFile);
