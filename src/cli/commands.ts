import type { CommandSpec } from './command.ts';
import { BUILD_FLAGS, REPORT_FLAGS, SERVER_FLAGS, SITE_FLAGS, SOURCE_HELP } from './flags.ts';

/** The built-in commands, in the order of the help. Each one's file exports `run`. */
export const COMMANDS: Readonly<Record<string, CommandSpec>> = {
  build: {
    summary: 'Build the site',
    operands: ['[SOURCE]'],
    flags: {
      ...BUILD_FLAGS,
      watch: { help: 'Keep running, and rebuild what each change reaches' },
      ...REPORT_FLAGS,
    },
    details: SOURCE_HELP,
    load: () => import('./build.ts'),
  },
  dev: {
    summary: 'Serve the site while you write, and update open pages on each save',
    operands: ['[SOURCE]'],
    flags: { ...SITE_FLAGS, ...SERVER_FLAGS, 'no-search': BUILD_FLAGS['no-search'], ...REPORT_FLAGS },
    details: SOURCE_HELP,
    load: () => import('./dev.ts'),
  },
  check: {
    summary: 'List dead links, missing images and other problems, and write nothing',
    operands: ['[SOURCE]'],
    flags: { ...SITE_FLAGS, json: { help: 'Print the problems as one line of JSON' } },
    details: SOURCE_HELP,
    load: () => import('./check.ts'),
  },
  preview: {
    summary: 'Serve the built site as a static host would',
    operands: ['[DIR]'],
    flags: {
      ...SERVER_FLAGS,
      config: SITE_FLAGS.config,
      out: { value: 'DIR', help: 'The built site (default: dist)' },
      url: { value: 'URL', help: 'Serve under this path (default: the one that the site was built for)' },
    },
    load: () => import('./preview.ts'),
  },
  init: {
    summary: 'Write a starter site',
    operands: ['[DIR]'],
    flags: {},
    details: 'DIR is the working folder by default. No file is overwritten.',
    load: () => import('./init.ts'),
  },
  deploy: {
    summary: 'Build the site and push it to a git branch',
    operands: ['[SOURCE]'],
    flags: {
      remote: { value: 'NAME|URL', help: 'The repository to push to (default: origin)' },
      branch: { value: 'NAME', help: 'The branch to push to (default: gh-pages)' },
      message: { value: 'TEXT', help: "The commit's message" },
      'dry-run': { help: 'Show what would change, and push nothing' },
      ...BUILD_FLAGS,
      out: { value: 'DIR', help: 'Build here, with the cache (default: a temporary folder)' },
    },
    details: `The commit goes on top of the branch's history and keeps its CNAME. Your working tree and
repository are not written to.`,
    load: () => import('./deploy.ts'),
  },
  list: {
    summary: 'Show what a recipe publishes, and why',
    operands: ['[SOURCE]'],
    flags: {
      recipe: { value: 'NAME', help: 'The recipe (default: the first)' },
      filter: { value: 'FILTER', help: 'Show only the tiddlers that pass this filter' },
      why: { value: 'TITLE|FILE', help: 'Say why a title or a file is or is not published' },
      bags: { help: 'Show the bags and their policies' },
      recipes: { help: 'Show the recipes and their lines' },
      plugins: { help: 'Show the plugins and what each adds' },
      sent: { help: 'Show exactly what live pages and the download send to readers' },
      ...SITE_FLAGS,
    },
    details: SOURCE_HELP,
    load: () => import('./list.ts'),
  },
  import: {
    summary: 'Unpack a wiki into tiddler files',
    operands: ['SOURCE', 'DIR'],
    flags: { config: { value: 'FILE', help: 'A config whose plugins can read the SOURCE' } },
    details: `SOURCE is a single-file wiki, a JSON export, a folder, a TiddlyWeb store or a collection URL.
Drafts and private bags are imported too. If a file is in the way, nothing is written.`,
    load: () => import('./import.ts'),
  },
  render: {
    summary: 'Turn wikitext into an HTML fragment, or do so for the clients of a socket',
    operands: ['[FILE...]'],
    flags: {
      collection: { value: 'URL|PATH', help: 'The wiki for links and macros: any SOURCE' },
      type: { value: 'TYPE', help: 'classic, wikkly, tw5, markdown or a MIME type' },
      title: { value: 'TITLE', help: 'The title of the current tiddler' },
      config: SITE_FLAGS.config,
      drafts: { help: "Keep the collection's drafts" },
      safe: { help: 'Run no code that the text or the collection holds' },
      strict: { help: 'Fail on warnings' },
      socket: { value: 'PATH', help: "Serve twikifier's protocol on this socket, in safe mode" },
      'allow-origin': { value: 'ORIGIN', help: 'Let the server fetch collections from here; may be repeated' },
    },
    details: 'With no FILE, or with "-", standard input is read.',
    load: () => import('./render.ts'),
  },
};
