import { loadProject } from '../config/load-project.ts';
import type { Project } from '../config/settings.ts';
import { DiagnosticError, hasErrors, pluginFailure } from '../model/diagnostics.ts';
import { lazy } from '../model/lazy.ts';
import { didYouMean } from '../model/suggest.ts';
import type { CommandContext } from '../plugin-api/plugin.ts';
import { buildTime } from '../wiki/recorded-wiki.ts';
import type { ExitStatus } from './command.ts';
import { COMMANDS } from './commands.ts';
import { unknownCommand } from './plugin-commands.ts';
import { refuseLeftOutRecipe } from './recipe-names.ts';
import { neutralise, print, restoreConsole } from './terminal.ts';

function wikisOf(project: Project): CommandContext['wiki'] {
  const content = lazy(async () => new (await import('../engine/content.ts')).ContentLoader(project).load());
  return async (name) => {
    const { selections, diagnostics } = await content();
    if (hasErrors(diagnostics))
      throw new DiagnosticError(...diagnostics.filter(({ severity }) => severity === 'error'));
    const recipes = selections.map(({ recipe }) => recipe);
    const selection = selections.find(({ recipe }) => name === undefined || recipe.name === name);
    if (!selection) {
      refuseLeftOutRecipe(name, diagnostics);
      const names = recipes.map((recipe) => recipe.name);
      const hint = didYouMean(String(name), names) ?? `The recipes are ${names.join(', ')}.`;
      throw new DiagnosticError({ code: 'unknown-recipe', message: `There is no recipe "${name}".`, hint });
    }
    const { RecipeWiki, wikiOptionsOf } = await import('../site/recipe-wiki.ts');
    const paths = recipes.map(({ path }) => path);
    const recipeWiki = new RecipeWiki(wikiOptionsOf(project.settings, selection.recipe, paths), project.registry);
    recipeWiki.update(selection.tiddlers, buildTime());
    return recipeWiki.wiki;
  };
}

export async function runPluginCommand(
  name: string,
  args: readonly string[],
  config: string | undefined,
): Promise<ExitStatus> {
  const project = await loadProject({ config }, { needsContent: false }).catch((error) => {
    // A slip in a built-in command's name is the first thing to mend.
    throw didYouMean(name, Object.keys(COMMANDS)) ? unknownCommand(name) : error;
  });
  const command = project.registry.commands.get(name);
  if (!command) throw unknownCommand(name, project.registry.commands.keys());
  if (args.length === 1 && (args[0] === '--help' || args[0] === '-h')) {
    print(`Usage: tidpress ${neutralise(name)} [--config FILE] [ARGUMENT...]\n`);
    print(neutralise(`${command.value.description} (from the plugin "${command.plugin}")`));
    return 0;
  }
  // What a command logs is its result.
  restoreConsole();
  try {
    const status = await command.value.run({ args, wiki: wikisOf(project), print });
    if (typeof status !== 'number') return 0;
    return Number.isInteger(status) && status >= 0 && status < 256 ? status : 1;
  } catch (error) {
    throw pluginFailure(`The command "${name}" of the plugin "${command.plugin}"`, error, { hint: undefined });
  }
}
