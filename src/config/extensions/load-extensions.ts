import type { Diagnostic } from '../../model/diagnostics.ts';
import type { Plugin } from '../../plugin-api/plugin.ts';
import type { Theme } from '../../plugin-api/theme.ts';
import { bagProblems } from '../bags.ts';
import { isRecord, problemsOf } from '../checks.ts';
import { customFeedProblems } from '../custom-feeds.ts';
import { recipeProblems } from '../recipes.ts';
import type { Places } from '../resolve-settings.ts';
import { configSchema } from '../schemas.ts';
import type { Project } from '../settings.ts';
import type { SiteConfig } from '../site-config.ts';
import { checkPlugins, loadPluginFolder } from './load-plugins.ts';
import { assetsOf, loadTheme } from './load-theme.ts';
import { SiteCode } from './site-code.ts';

/** What a site's own code says. It is sound only if none of the diagnostics is an error. */
export interface Extensions extends Pick<Project, 'locateError'> {
  readonly config: SiteConfig;
  readonly plugins: readonly Plugin[];
  readonly theme?: Theme;
  /** The fingerprints of its files, by path. */
  readonly files: ReadonlyMap<string, string>;
  /** Those of the other files that it read while loading. */
  readonly filesRead?: ReadonlyMap<string, string>;
  /** Stands for all else that went into the code, such as the output of a program or of a Vite plugin. */
  readonly mark?: string;
  readonly watched: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Checks beyond the schema. Each runs once its key has the right form. */
const RULES = { bags: bagProblems, recipes: recipeProblems, feeds: customFeedProblems };

async function loadConfig(code: SiteCode, file: string): Promise<SiteConfig | undefined> {
  const exports = await code.import(file, 'The config');
  if (!exports) return undefined;
  if (exports.default === undefined) {
    const hint = 'End it with "export default defineConfig({ … })".';
    code.report({ file, message: 'The config has no default export.', hint });
    return undefined;
  }
  const loaded = await code.attempt(file, 'The config', async () => ({ config: await exports.default }));
  if (!loaded) return undefined;
  const problems = problemsOf(configSchema, loaded.config, 'the config');
  const config = isRecord(loaded.config) ? (loaded.config as SiteConfig) : undefined;
  for (const [key, rule] of Object.entries(RULES)) {
    if (config && !problems.some(({ path }) => path[0] === key)) problems.push(...rule(config));
  }
  await code.reportProblems(problems, file);
  return config;
}

/** Runs and checks the config, the plugins and the theme. It goes on past a failure, to find the others. */
export async function loadExtensions(
  { root, cacheDir, isSiteFolder, configFile }: Places & { readonly configFile?: string },
  inlinePlugins: readonly Plugin[],
): Promise<Extensions> {
  const code = new SiteCode(root, cacheDir);
  const config = (configFile && (await loadConfig(code, configFile))) || {};
  if (isRecord(config.vite)) await code.loader.store.useVite(config.vite);
  const listed = Array.isArray(config.plugins) ? config.plugins : [];
  const plugins = await checkPlugins(code, listed, configFile, (index) => ['plugins', index]);
  if (isSiteFolder) plugins.push(...(await loadPluginFolder(code, listed)));
  plugins.push(...(await checkPlugins(code, inlinePlugins)));
  const theme = configFile ? await loadTheme(code, config.theme, configFile) : undefined;

  const { store, missing } = code.loader;
  await store.finish();
  // The theme's assets are the bundler's to follow: an edit to a stylesheet needs no new project.
  const assets = new Set(assetsOf(theme));
  const mentioned = store.mentionedFiles.filter((file) => !assets.has(file));
  const files = new Map([...store.files, ...mentioned].map((file) => [file, store.fingerprint(file)]));
  const watched = [...code.watched, ...files.keys(), ...missing];
  const { diagnostics, locateError, reads } = code;
  const mark = reads.mark + store.viteDigest;
  return { config, plugins, theme, files, mark, filesRead: reads.files, watched, diagnostics, locateError };
}
