import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PACKAGE_FOLDER } from '../../incremental/manifests.ts';
import { codeFilesFor, isFile, isFolder, namesIn } from '../../loader/layout.ts';
import { didYouMean } from '../../model/suggest.ts';
import type { Theme } from '../../plugin-api/theme.ts';
import { isRecord, problemsOf, type ValueProblem } from '../checks.ts';
import { themeSchema } from '../schemas.ts';
import type { SiteCode } from './site-code.ts';

const OWN_THEME = join(PACKAGE_FOLDER, 'themes', 'default');

/** Where a theme is written: at the keys `above` in `file`. */
interface WrittenAt {
  readonly file: string;
  readonly above: ValueProblem['path'];
}

/** The config's `theme`, checked and with absolute paths. `undefined` stands for the default theme. */
export async function loadTheme(code: SiteCode, choice: unknown, configFile: string): Promise<Theme | undefined> {
  if (isRecord(choice)) return checkTheme(code, choice, { file: configFile, above: ['theme'] });
  if (typeof choice !== 'string' || !choice.trim()) return undefined;

  const themes = join(code.root, 'themes');
  const folder = resolve(/[/\\]/.test(choice) ? code.root : themes, choice);
  if (isFolder(folder) ? realpathSync(folder) === OWN_THEME : choice === 'default') return undefined;
  const candidates = [...codeFilesFor(join(folder, 'index')), ...codeFilesFor(folder), folder];
  const file = candidates.find(isFile);
  if (!file) {
    for (const candidate of candidates) code.watched.add(candidate);
    const others = [...namesIn(themes), 'default'].filter((name) => name !== choice);
    const hint = didYouMean(choice, others) ?? `Create themes/${choice}/index.ts.`;
    await code.reportProblems([{ path: ['theme'], message: `There is no theme "${choice}".`, hint }], configFile);
    return undefined;
  }
  const exports = await code.import(file, `The theme "${choice}"`);
  if (exports?.default !== undefined) return checkTheme(code, exports.default, { file, above: [] });
  const hint = 'End it with "export default defineTheme({ … })".';
  if (exports) code.report({ file, message: `The theme "${choice}" has no default export.`, hint });
  return undefined;
}

async function checkTheme(code: SiteCode, candidate: unknown, usedAt: WrittenAt): Promise<Theme | undefined> {
  const exporter = code.loader.fileExporting((value) => value === candidate);
  const place = exporter ? { file: exporter, above: [] } : usedAt;
  const problems = problemsOf(themeSchema, candidate, 'the theme');
  await code.reportProblems(problems, place.file, place.above);
  if (problems.length > 0) return undefined;

  const theme = candidate as Theme;
  const parent =
    theme.extends && (await checkTheme(code, theme.extends, { ...place, above: [...place.above, 'extends'] }));
  return {
    ...theme,
    ...(theme.extends && { extends: parent }),
    ...(theme.styles && { styles: await locateAssets(code, theme, 'styles', place) }),
    ...(theme.scripts && { scripts: await locateAssets(code, theme, 'scripts', place) }),
  };
}

async function locateAssets(
  code: SiteCode,
  theme: Theme,
  key: 'styles' | 'scripts',
  place: WrittenAt,
): Promise<string[]> {
  // A theme that is spread into another keeps the folder that it was written in.
  const folder = dirname(
    code.loader.fileExporting((value) => isRecord(value) && value[key] === theme[key]) ?? place.file,
  );
  const files = (theme[key] ?? []).map((path) =>
    path.startsWith('file:') ? fileURLToPath(path) : resolve(folder, path),
  );
  for (const [index, file] of files.entries()) {
    if (isFile(file)) continue;
    code.watched.add(file);
    const message = `The theme's file "${theme[key]?.[index]}" does not exist.`;
    const hint = "Paths start at the theme's folder.";
    await code.reportProblems([{ path: [key, index], message, hint }], place.file, place.above);
  }
  return files;
}

/** The stylesheets and scripts of a theme and of those that it extends. */
export function assetsOf(theme: Theme | undefined): string[] {
  return theme ? [...assetsOf(theme.extends), ...(theme.styles ?? []), ...(theme.scripts ?? [])] : [];
}
