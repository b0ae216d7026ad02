import { isAbsolute } from 'node:path';
import type { BagSource } from '../../model/bag.ts';
import { type Diagnostic, hasErrors, messageOf } from '../../model/diagnostics.ts';
import type { Tiddler } from '../../model/tiddler.ts';
import type { SourceKind } from '../../plugin-api/plugin.ts';
import type { Provided } from '../../plugin-api/registry.ts';
import { type Changes, touches } from '../disk.ts';
import { fromJson } from '../formats/json.ts';
import { makeTiddlers, reportTo } from '../raw-tiddler.ts';
import type { Source, SourceContent } from '../source.ts';

/** A bag that a plugin reads. One on disk is read again when anything in it changes. */
export class PluginSource implements Source {
  readonly #bag: BagSource;
  readonly #file: string;
  readonly #kind: Provided<SourceKind>;
  #content: SourceContent | undefined;

  constructor(bag: BagSource, file: string, kind: Provided<SourceKind>) {
    this.#bag = bag;
    this.#file = file;
    this.#kind = kind;
  }

  async read(changed: Changes): Promise<SourceContent> {
    const { name, source } = this.#bag;
    const watched = isAbsolute(source) ? [source] : [];
    if (this.#content && !touches(changed, watched) && !hasErrors(this.#content.diagnostics)) return this.#content;

    const diagnostics: Diagnostic[] = [];
    const report = reportTo(diagnostics, this.#file);
    let tiddlers: Tiddler[] = [];
    try {
      const inputs = await this.#kind.value.read(this.#bag);
      if (!Array.isArray(inputs)) throw new Error('its "read" did not return a list of tiddlers');
      tiddlers = makeTiddlers(inputs.map(fromJson), this.#file, report);
    } catch (error) {
      report({
        severity: 'error',
        code: 'plugin-failed',
        message: `The plugin "${this.#kind.plugin}" could not read the bag "${name}": ${messageOf(error)}`,
        hint: "Check the bag's source, and the plugin's entry in its sources.",
      });
    }
    const policy = /^https?:/i.test(source) ? { accept: ['NONE'] } : {};
    this.#content = { bags: [{ policy, layers: [tiddlers] }], diagnostics, watched };
    return this.#content;
  }
}
