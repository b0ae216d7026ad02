import { GUEST } from '../../src/model/policy.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { renderWikitext } from '../../src/site/render-wikitext.ts';
import { createRenderer } from '../../src/syntaxes/index.ts';
import { Collection } from '../../src/wiki/collection.ts';
import { RecordedWiki } from '../../src/wiki/recorded-wiki.ts';

export const render = (text, options = {}) => renderWikitext(text, { type: 'text/markdown', ...options });

/** Without the line ends between tags. */
export const tidy = (html) => html.replace(/>\n+(?=<|$)/g, '>');

export const htmlOf = async (text, options = {}) => tidy((await render(text, options)).html);

const TYPES = { md: 'text/markdown', png: 'image/png', pdf: 'application/pdf', mp4: 'video/mp4' };

function collectionOf(files) {
  return new Collection(
    Object.entries(files).map(([path, content]) => {
      const [, stem, extension] = /([^/]*)\.(\w+)$/.exec(path);
      const isNote = extension === 'md';
      return {
        title: isNote ? stem : path,
        tags: [],
        fields: {},
        type: TYPES[extension],
        bag: 'notes',
        wikitext: 'markdown',
        role: isNote ? 'page' : 'attachment',
        trusted: true,
        origin: { file: `content/${path}`, path },
        ...(typeof content === 'string' ? { text: content } : { text: '', ...content }),
      };
    }),
  );
}

/** A folder of notes in memory. A note's address is `/Title/`, and a file's is `/files/PATH`. */
export function vault(files) {
  const wiki = new RecordedWiki({ applyFilter: (_filter, all) => all });
  const update = (changed) => {
    const collection = collectionOf({ ...files, ...changed });
    const urlOf = (title) => {
      const role = collection.get(title)?.role;
      return role && (role === 'page' ? `/${title}/` : `/files/${title}`);
    };
    wiki.update(collection, { urlOf, tagUrl() {}, attachmentAt() {}, assetUrl: (name) => `/assets/${name}` });
  };
  update({});
  const renderer = createRenderer(
    { wiki, registry: new Registry(), settings: {} },
    { recipe: 'site', audience: GUEST },
  );
  return { wiki, renderer, update, html: (title) => tidy(renderer.render(title).html) };
}
