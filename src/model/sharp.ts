import { messageOf } from './diagnostics.ts';
import { lazy, lazyPackage } from './lazy.ts';

type Sharp = typeof import('sharp').default;

const load = lazy((): Sharp | Error => {
  try {
    const library = lazyPackage<Sharp>('sharp')();
    // Each picture is read once, so the library's cache would only hold memory.
    library.cache(false);
    return library;
  } catch (error) {
    return new Error(`the image library "sharp" does not load here (${messageOf(error).split('\n', 1)[0]}).`);
  }
});

/** The image library. Throws on a platform for which it is not installed. */
export function sharp(): Sharp {
  const library = load();
  if (library instanceof Error) throw library;
  return library;
}
