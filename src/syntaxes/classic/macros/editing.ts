import { posix } from 'node:path';
import { WIKITEXT_TYPES } from '../../../model/content-types.ts';
import { element } from '../../../model/nodes.ts';
import { slugOf } from '../../../model/slug.ts';
import { formatTitleList } from '../../../model/tiddler.ts';
import type { BuiltIn, BuiltIns } from './built-in.ts';
import { LABELS } from './messages.ts';

/** Macros that work a live wiki, and have nothing to show on a site. */
const SILENT = `annotations closeAll edit importTiddlers newJournal option options permaview plugins refreshDisplay
  saveChanges search sync tagChooser toolbar upgrade`.split(/\s+/);

/** The part of an edit address that names the action, on GitHub (`edit`), GitLab (`-/edit`) and Gitea (`_edit`). */
const EDIT_ACTION = /^(https?:\/\/[^/]+\/[^/]+\/.+?\/_?)edit(\/.*\{file\})$/;

const encodePath = (path: string): string => path.toWellFormed().split('/').map(encodeURIComponent).join('/');

/** A forge's form for a new file. Any other pattern just gets the new file's path. */
function newFileUrl(editUrl: string, folder: string, name: string, content: string): string {
  const [, repository, rest] = EDIT_ACTION.exec(editUrl) ?? [];
  if (!rest) return editUrl.replaceAll('{file}', encodePath(posix.join(folder, name)));
  const form = `${repository}new${rest.replace('{file}', encodePath(folder))}`.replace(/\/$/, '');
  const query = repository?.endsWith('/-/') ? { file_name: name } : { filename: name, value: content };
  return `${form}?${new URLSearchParams(Object.entries(query))}`;
}

const newTiddler: BuiltIn = {
  names: ['label', 'prompt', 'title', 'text', 'accessKey', 'focus', 'template', 'fields'],
  rest: 'tag',
  run({ scope, named, rest }, ...args) {
    const { editUrl } = scope.session.settings;
    const file = scope.tiddler.origin?.file ?? '';
    if (!editUrl || /^https?:/.test(file)) return [];
    const [first, ...more] = args.map((argument) => argument.text);
    const title = named.title || first || LABELS['macros.newTiddler.title'];
    const header = { title, tags: formatTitleList([...more, ...rest]), type: WIKITEXT_TYPES[scope.tiddler.wikitext] };
    const lines = Object.entries(header).map(([name, value]) => value && `${name}: ${value.replace(/\s+/g, ' ')}\n`);
    const folder = posix.dirname(file).replace(/^\.$/, '');
    const href = newFileUrl(editUrl, folder, `${slugOf(title)}.tid`, `${lines.join('')}\n${named.text ?? ''}`);
    const attributes = { class: 'new-tiddler', href, title: named.prompt, rel: 'nofollow' };
    return element('a', attributes, named.label || LABELS['macros.newTiddler.label']);
  },
};

export const editingMacros: BuiltIns = {
  ...Object.fromEntries(SILENT.map((name) => [name, { run: () => [] }])),
  newTiddler,
};
