const RIGHT_TO_LEFT = /^(?:ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)(?:-|$)/i;

export function directionOf(language: string): 'ltr' | 'rtl' {
  return RIGHT_TO_LEFT.test(language) ? 'rtl' : 'ltr';
}

export const LANGUAGE_TAG = /^[a-z]{2,3}(?:-[a-z\d]{1,8})*$/i;

/** The tags under which a translation may serve a language, the closest first: `zh-tw`, `zh-hant`, `zh`. */
export function fallbacksOf(language: string): string[] {
  const tag = language.toLowerCase();
  const primary = tag.replace(/-.*/, '');
  if (primary !== 'zh') return [tag, primary];
  const isTraditional = /-hant\b/.test(tag) || (/-(?:tw|hk|mo)\b/.test(tag) && !/-hans\b/.test(tag));
  return [tag, isTraditional ? 'zh-hant' : 'zh-hans', primary];
}
