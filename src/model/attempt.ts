/** The result of an action that may well fail, such as reading a file that is gone. A failure gives `undefined`. */
export function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
