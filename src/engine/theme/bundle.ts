import { isAbsolute, join, parse } from 'node:path';
import type { CSSOptions, InlineConfig, Rolldown, UserConfig, Plugin as VitePlugin } from 'vite';
import { DiagnosticError } from '../../model/diagnostics.ts';
import { digestOf } from '../../model/digest.ts';
import { slugOf } from '../../model/slug.ts';
import type { BuiltBundle } from '../../site/pages/resolve-theme.ts';
import { problemsIn } from './bundle-problems.ts';

/** A file by its absolute path, or code with the words that name its owner in a message. */
export type BundlePart = { readonly file: string } | { readonly code: string; readonly owner: string };

export interface BundleInput {
  /** What its files' names start with. */
  readonly name: string;
  readonly styles: readonly BundlePart[];
  readonly scripts: readonly BundlePart[];
}

export interface BundleResult extends BuiltBundle {
  /** The absolute paths of all the files that went into it. */
  readonly sources: readonly string[];
}

type Output = Rolldown.RolldownOutput['output'];

/** The first browsers with `light-dark()`. Rewritten for older ones, it would ignore a `color-scheme` set in a page. */
const CSS_TARGET = ['chrome123', 'firefox120', 'safari17.5'];
/** Stands in scripts' names until they are complete. Vite's own hash changes with the name of the site's folder. */
const HASH_MARK = '__tidpress_hash__';
/** What Vite calls the one stylesheet. */
const STYLESHEET = 'style.css';

/** Bundles styles into one stylesheet and scripts into one module. Code without a file imports from `root`. */
export async function bundle(input: BundleInput, root: string, options: UserConfig = {}): Promise<BundleResult> {
  const { normalizePath, isCSSRequest, mergeConfig, preprocessCSS } = await import('vite');
  const inline = new Map<string, { code: string; owner: string }>();
  const idOf = (part: BundlePart, extension: string): string => {
    if ('file' in part) return normalizePath(part.file);
    const id = normalizePath(join(root, `tidpress-inline-${inline.size}.${extension}`));
    inline.set(id, part);
    return id;
  };
  const ids = [...input.styles.map((part) => idOf(part, 'css')), ...input.scripts.map((part) => idOf(part, 'js'))];
  const entry = idOf({ code: ids.map((id) => `import ${JSON.stringify(id)};`).join('\n'), owner: 'The theme' }, 'js');

  const sources = new Set<string>();
  const parts: VitePlugin = {
    name: 'tidpress:parts',
    enforce: 'pre',
    // Saying that each part has effects keeps a package.json with `sideEffects: false` from emptying the bundle.
    resolveId: (id) => (id === entry || ids.includes(id) ? { id, moduleSideEffects: true } : undefined),
    load(id) {
      if (isAbsolute(id) && !inline.has(id)) sources.add(id.replace(/\?.*/, ''));
      return inline.get(id)?.code;
    },
    async transform(code, id) {
      // Only this extra pass tells which files a stylesheet imports. Vite's own pass reports any fault.
      if (!isCSSRequest(id)) return;
      const result = await preprocessCSS(code, id, this.environment.getTopLevelConfig()).catch(() => undefined);
      for (const file of result?.deps ?? []) sources.add(file);
    },
  };
  const run = (css: CSSOptions) => runVite(mergeConfig({ css }, options), input.name, root, entry, parts);

  try {
    return toBundle(await run({}), input.name, root, sources);
  } catch (error) {
    let problems = problemsIn(error, root, inline);
    if (!problems.every(({ isPlaced }) => isPlaced)) {
      // The minifier sees only the joined stylesheet. Run on each file, it says which one is at fault.
      await run({ transformer: 'lightningcss' }).catch((closer: unknown) => {
        problems = problemsIn(closer, root, inline);
      });
    }
    throw new DiagnosticError(...problems.map(({ problem }) => problem));
  }
}

async function runVite(
  options: UserConfig,
  name: string,
  root: string,
  entry: string,
  plugin: VitePlugin,
): Promise<Output> {
  const { build, mergeConfig } = await import('vite');
  const defaults: UserConfig = { envDir: false, build: { assetsInlineLimit: 0, cssTarget: CSS_TARGET } };
  const required: InlineConfig = {
    root,
    base: './',
    configFile: false,
    publicDir: false,
    logLevel: 'silent',
    plugins: [plugin],
    build: {
      write: false,
      assetsDir: '',
      cssCodeSplit: false,
      modulePreload: false,
      reportCompressedSize: false,
      rolldownOptions: {
        cwd: root,
        input: entry,
        output: {
          // Some hosts turn paths to lower case.
          hashCharacters: 'hex',
          entryFileNames: `${name}.${HASH_MARK}.js`,
          chunkFileNames: `chunk.${HASH_MARK}.js`,
          assetFileNames: ({ names: [file = ''] }) => `${slugOf(parse(file).name)}.[hash:10][extname]`,
        },
      },
    },
  };
  const result = await build(mergeConfig(mergeConfig(defaults, options), required));
  return (result as Rolldown.RolldownOutput).output;
}

function toBundle(output: Output, stem: string, root: string, sources: Set<string>): BundleResult {
  const files = new Map<string, Uint8Array>();
  const assets = { stylesheets: [] as string[], scripts: [] as string[] };
  const scripts = output.flatMap((item) => (item.type === 'chunk' ? item.fileName + item.code : []));
  const scriptsHash = digestOf(scripts.sort().join()).slice(0, 10);
  for (const item of output) {
    if (item.type === 'chunk') {
      if (item.isEntry && !item.code.trim()) continue;
      const name = item.fileName.replace(HASH_MARK, scriptsHash);
      files.set(name, Buffer.from(item.code.replaceAll(HASH_MARK, scriptsHash)));
      if (item.isEntry) assets.scripts.push(name);
    } else if (item.names.includes(STYLESHEET) && item.originalFileNames.every((name) => name === STYLESHEET)) {
      const name = `${stem}.${digestOf(item.source).slice(0, 10)}.css`;
      files.set(name, Buffer.from(item.source));
      assets.stylesheets.push(name);
    } else {
      files.set(item.fileName, Buffer.from(item.source));
      for (const name of item.originalFileNames) sources.add(join(root, name));
    }
  }
  return { ...assets, files, sources: [...sources].sort() };
}
