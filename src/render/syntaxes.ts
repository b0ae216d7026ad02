import type { Wikitext } from '../model/content-types.ts';
import { classicSyntax } from './classic/syntax.ts';
import { markdownSyntax } from './markdown/syntax.ts';
import type { RenderHost, Syntax } from './session.ts';
import { Tw5Syntax } from './tw5/syntax.ts';

export function createSyntaxes(host: RenderHost): Partial<Record<Wikitext, Syntax>> {
  return {
    classic: classicSyntax(host, 'classic'),
    wikkly: classicSyntax(host, 'wikkly'),
    markdown: markdownSyntax(host),
    tw5: new Tw5Syntax(host),
  };
}
