import { WIKITEXT_TYPES } from '../model/content-types.ts';
import type { PageContext } from '../plugin-api/macro.ts';
import { Renderer } from '../render/renderer.ts';
import type { RenderHost } from '../render/session.ts';
import { PLUGIN_STYLESHEET, pluginStylesheet } from './classic/scripting/classic-macros.ts';
import { abandonRun } from './classic/scripting/realm.ts';
import { classicPlugins, classicSyntax } from './classic/syntax.ts';
import { markdownSyntax } from './markdown/syntax.ts';
import { headingsOfWiki } from './tw5/heading.ts';
import { Tw5Syntax } from './tw5/syntax.ts';

/** A renderer that knows the built-in syntaxes. */
export function createRenderer(host: RenderHost, audience: Pick<PageContext, 'recipe' | 'audience'>): Renderer {
  const plugins = classicPlugins(host);
  const classic = classicSyntax(host, 'classic', plugins);
  const headingOf = headingsOfWiki(host.wiki, (text, current) =>
    renderer.renderAside(text, WIKITEXT_TYPES.tw5, current),
  );
  const renderer: Renderer = new Renderer(
    host,
    audience,
    {
      classic,
      wikkly: classicSyntax(host, 'wikkly'),
      // Classic's plugins give macros to every syntax, and have a stylesheet of their own.
      [PLUGIN_STYLESHEET]: {
        ...classic,
        prepare: () => plugins.survey(),
        stylesheet: pluginStylesheet,
        recover: abandonRun,
      },
      markdown: markdownSyntax(host),
      tw5: Object.assign(new Tw5Syntax(host), { headingOf }),
    },
    plugins.series,
  );
  return renderer;
}
