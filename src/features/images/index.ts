import type { Plugin } from '../../plugin-api/plugin.ts';
import { convert, RECIPE } from './convert.ts';
import { withoutMetadata } from './metadata/index.ts';

/** Publishes pictures upright, without their metadata, and in sizes that suit the reader's screen. */
export const images: Plugin = {
  name: 'images',
  pictures: { key: RECIPE, clean: withoutMetadata, convert },
};
