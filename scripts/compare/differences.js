/** WCAG's ratio for ordinary text. Text that reaches it is not worse, however good it was. */
const READABLE = 4.5;
const ERROR_WORD = /^(?:reference|type|syntax|range)error$/;

const lettersOf = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items)
    groups
      .set(keyOf(item), groups.get(keyOf(item)) ?? [])
      .get(keyOf(item))
      .push(item);
  return groups;
}

/** Pairs equal words, first those in the same kind of element. Gives the pairs and what is left of each side. */
function pairUp(liveWords, siteWords) {
  const pairs = [];
  let [live, site] = [liveWords, siteWords];
  const passes = [
    ({ word, owner, isOptional }) => (isOptional ? undefined : `${word} ${owner}`),
    ({ word, isOptional }) => (isOptional ? undefined : word),
    ({ word }) => word,
  ];
  for (const keyOf of passes) {
    const waiting = groupBy(
      live.toSorted((a, b) => a.isOptional - b.isOptional),
      keyOf,
    );
    waiting.delete(undefined);
    const taken = new Set();
    for (const word of site.toSorted((a, b) => a.isOptional - b.isOptional)) {
      const match = waiting.get(keyOf(word))?.shift();
      if (!match) continue;
      pairs.push([match, word]);
      taken.add(match).add(word);
    }
    [live, site] = [live, site].map((words) => words.filter((word) => !taken.has(word)));
  }
  const counted = (words) => words.filter(({ isOptional }) => !isOptional);
  return { pairs, missing: counted(live), extra: counted(site) };
}

/** How a site's page differs from the live wiki's. Each difference has a `kind`, a `cause` to group it by, and a `detail`. */
export function differencesOf(live, site) {
  const found = [];
  const add = (kind, words) => {
    for (const [owner, own] of groupBy(words, (word) => word.owner))
      found.push({ kind, cause: `${kind} in ${owner || 'the text'}`, detail: own.map(({ word }) => word).join(' ') });
  };
  if (live.heading && lettersOf(live.heading) !== lettersOf(site.heading))
    found.push({ kind: 'heading', cause: 'heading', detail: `"${site.heading}" for "${live.heading.trim()}"` });
  for (const detail of site.errors.slice(live.errorCount ?? 0))
    found.push({ kind: 'error', cause: `error ${detail}`, detail });

  const { pairs, missing, extra } = pairUp(live.words, site.words);
  let heading = site.repeatsTitle ? lettersOf(site.heading) : '';
  const isInHeading = ({ word }) => {
    if (!heading.includes(word)) return false;
    heading = heading.replace(word, '');
    return true;
  };
  add(
    'missing',
    missing.filter((word) => !isInHeading(word)),
  );
  add(
    'error',
    extra.filter(({ word }) => ERROR_WORD.test(word)),
  );
  add(
    'extra',
    extra.filter(({ word, owner }) => !ERROR_WORD.test(word) && owner !== 'span.render-problem'),
  );

  for (const [scheme, key] of Object.entries({ light: 'contrast', dark: 'darkContrast' })) {
    const worse = pairs.filter(([was, is]) => !was.isOptional && is[key] < Math.min(READABLE, was.contrast * 0.9));
    add(
      `${scheme} contrast`,
      worse.map(([was, is]) => ({ ...is, word: `${is.word} (${is[key]} for ${was.contrast})` })),
    );
  }
  const dead = [...new Set(site.links)].filter((title) => live.links.includes(title));
  if (dead.length > 0) found.push({ kind: 'dead link', cause: 'dead link', detail: dead.join(', ') });
  return found;
}

/** The causes of some pages' differences, the commonest first. */
export function causesOf(pages) {
  const all = pages.flatMap(({ title, differences }) => differences.map((difference) => ({ title, ...difference })));
  return [...groupBy(all, ({ cause }) => cause)].sort(([, a], [, b]) => b.length - a.length);
}
