import { isPromise } from 'node:util/types';

/** Whether code that cannot be waited for gave a promise. If so, nothing more is heard of it, even if it rejects. */
export function abandonIfPromise(result: unknown): result is Promise<unknown> {
  if (!isPromise(result)) return false;
  result.catch(() => {});
  return true;
}
