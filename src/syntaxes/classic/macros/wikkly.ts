import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { CACHE_FOLDER } from '../../../incremental/cache.ts';
import { messageOf } from '../../../model/diagnostics.ts';
import { type Attributes, type Content, type ElementNode, element, type Node, text } from '../../../model/nodes.ts';
import { isInside } from '../../../model/paths.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import type { MacroArgument } from '../../../plugin-api/macro.ts';
import { codeBlock } from '../../../render/code/highlight.ts';
import type { Scope } from '../../../render/scope.ts';
import { OUTPUT_MARKER, resolveLinks } from '../../../sources/boundary.ts';
import { publicTextOf } from '../../../wiki/comments/public-text.ts';
import { adopt, toCompact, toInline, toSpan } from '../flow.ts';
import { type BuiltIn, type BuiltInContext, type BuiltIns, MacroError, required } from './built-in.ts';
import { systemVariable } from './variables.ts';

function flowOf({ wikify }: BuiltInContext, args: readonly MacroArgument[]): Node[] {
  return adopt(args.flatMap(wikify));
}

function echo(context: BuiltInContext, ...args: MacroArgument[]): Node[] {
  return toInline(flowOf(context, args));
}

function titledBox(kind: string, title: Content, body: Content): ElementNode {
  return element(
    'div',
    { class: `wikkly-box wikkly-${kind}-container` },
    element('div', { class: `wikkly-box-title wikkly-${kind}-title` }, title),
    element('div', { class: `wikkly-box-body wikkly-${kind}-body` }, body),
  );
}

function plainBox(classes: string): BuiltIn {
  return { run: (context, ...args) => element('div', { class: classes }, toCompact(flowOf(context, args))) };
}

/** A box with a title, or a small one when there is only one argument. */
function box(kind: string): BuiltIn {
  const small = plainBox(`wikkly-box wikkly-${kind}-mini`);
  return {
    run(context, ...args) {
      if (args.length < 2) return small.run(context, ...args);
      return titledBox(kind, toCompact(flowOf(context, args.slice(0, 1))), toCompact(flowOf(context, args.slice(1))));
    },
  };
}

function codeBox(title: Content, code: string, language?: string): ElementNode {
  return titledBox('codebox', title, codeBlock(code.replace(/^\n/, ''), language));
}

/** `CLASS STYLE ID TEXT`, where the text is last and what is left out before it is empty. */
function styled(wrap: (flow: Node[], attributes: Attributes) => Node): BuiltIn {
  return {
    unsafe: true,
    run(context, ...args) {
      const content = args.splice(Math.min(3, args.length - 1));
      const [className, style, id] = args.map((argument) => argument.text || undefined);
      return wrap(flowOf(context, content), { class: className, style, id });
    },
  };
}

/** Whether a file lies in a built site or the cache, which also hold what other recipes publish. */
function isBuilt(root: string, file: string): boolean {
  for (let folder = dirname(file); !isInside(folder, root); folder = dirname(folder)) {
    if (basename(folder) === CACHE_FOLDER || existsSync(join(folder, OUTPUT_MARKER))) return true;
  }
  return false;
}

/**
 * Refuses a file through which something unpublished could reach the page, and gives the tiddler that a file of a bag
 * holds. Links count as what they lead to.
 */
function checkPublished({ wiki, session }: Scope, path: string): WikiTiddler | undefined {
  const { root, bags = [] } = session.settings;
  if (root === undefined) return undefined;
  const named = resolve(root, path);
  const real = resolveLinks(named);
  if (isBuilt(resolveLinks(root), real))
    throw new MacroError(`failed: "${path}" was written by a build`, 'Include the file that it was made from.');
  const holds = (folder: string): boolean => isInside(folder, named) || isInside(resolveLinks(folder), real);
  if (!bags.some(({ source }) => isAbsolute(source) && holds(source))) return undefined;
  const published = wiki.memo('published-files', () => {
    const files = new Map<string, WikiTiddler>();
    for (const own of wiki.all()) if (own.origin?.path) files.set(resolveLinks(resolve(root, own.origin.file)), own);
    return files;
  });
  if (!published.has(real))
    throw new MacroError(
      `failed: "${path}" is in a bag, and is not published`,
      'Publish it, or move it out of the bags.',
    );
  return published.get(real);
}

function readFile({ scope }: BuiltInContext, file: string): string {
  const folder = systemVariable(scope, '$FS_CWD');
  const path = folder ? posix.join(folder, file) : file;
  let content: string;
  try {
    content = scope.wiki.readFile(path);
  } catch (error) {
    throw new MacroError(`failed: ${messageOf(error)}`, "Give the path of a file from the site's folder.");
  }
  return publicTextOf({ text: content, type: checkPublished(scope, path)?.type });
}

export const wikklyMacros: BuiltIns = {
  echo: { run: echo },
  echos: {
    run: ({ wikify }, ...args) => toInline(adopt(args.flatMap((argument) => [...wikify(argument), text(' ')]))),
  },
  if_safe_mode: { run: (context, ...args) => !context.scope.trusted && echo(context, ...args) },
  if_full_mode: { run: (context, ...args) => context.scope.trusted && echo(context, ...args) },

  infobox: box('infobox'),
  info: box('infobox'),
  warnbox: box('warnbox'),
  warn: box('warnbox'),
  note: plainBox('wikkly-box wikkly-notebox'),
  indent: plainBox('wikkly-indent'),
  codebox: {
    run(context, ...args) {
      const [title, code] = args;
      if (!title || !code || args.length > 2) {
        throw new MacroError('takes two arguments', 'Write it as <<codebox "title" """code""">>.');
      }
      return codeBox(toCompact(flowOf(context, [title])), code.text);
    },
  },

  div: styled((flow, attributes) => element('div', attributes, toCompact(flow))),
  span: styled(toSpan),
  include: {
    unsafe: true,
    run(context, file) {
      const content = readFile(context, required(file, 'a file', '<<include "path">>'));
      return context.wikify(text(content));
    },
  },
  include_code: {
    unsafe: true,
    run(context, file, title) {
      const path = required(file, 'a file', '<<include_code "path">>');
      const code = readFile(context, path);
      const heading = title ? toCompact(flowOf(context, [title])) : posix.basename(path);
      return (
        context.scope.spend(code.length, context.line) ??
        codeBox(heading, code, posix.extname(path).slice(1) || undefined)
      );
    },
  },
};
