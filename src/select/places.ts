import { join } from 'node:path';
import { textIn } from '../loader/layout.ts';
import { type Diagnostic, lineAt } from '../model/diagnostics.ts';

/** Finds where something is written from the texts that lead up to it, such as a recipe's name, a bag's and a filter. */
export type Locate = (...texts: readonly unknown[]) => Pick<Diagnostic, 'file' | 'line'>;

/** Each text is sought after the one before it. One that is not written out, as a predicate is not, is passed over. */
export function locatorIn(root: string, file: string | undefined): Locate {
  return (...texts) => {
    const source = (file && textIn(join(root, file))) || '';
    let offset = -1;
    for (const text of texts) if (typeof text === 'string') offset = Math.max(offset, source.indexOf(text, offset));
    return offset === -1 ? {} : { file, line: lineAt(source, offset) };
  };
}
