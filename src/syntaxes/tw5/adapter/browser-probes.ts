import type { Tw } from './types.ts';
import type { VmContext } from './vm-context.ts';

const BROWSER_GLOBALS = new Set<unknown>(['window', 'document', 'navigator', 'location', 'self', 'DOMParser', 'Image']);

/** Counts how often code looks for a browser, since a widget may find none and say nothing. Gives the count so far. */
export function countBrowserProbes($tw: Tw, context: VmContext): () => number {
  let count = 0;
  const watch = (object: object, name: string): void => {
    let value: unknown = Reflect.get(object, name);
    Object.defineProperty(object, name, {
      get() {
        count++;
        return value;
      },
      set(given) {
        value = given;
      },
    });
  };
  watch($tw, 'browser');
  watch($tw.fakeDocument, 'isTiddlyWikiFakeDom');
  context.onMissingGlobal((name) => {
    if (BROWSER_GLOBALS.has(name)) count++;
  });
  return () => count;
}
