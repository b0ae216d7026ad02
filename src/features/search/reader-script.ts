import { FIELD_PREFIX } from './document.ts';
import { BREAK, LETTERS, UNSPACED } from './words.ts';

/**
 * Extends the class by which Pagefind's scripts search one index, so that all of its API serves a sharded site.
 * Pagefind's own `mergeIndex` will not do. An index drops a word of the query that it lacks, or takes the longest word
 * that it starts with, so each shard without the word would add pages that do not match.
 */
const SITE_SEARCH = String.raw`
PagefindInstance = class extends PagefindInstance {
  constructor(options = {}) {
    super(options);
    this.given = options;
  }

  init(language, settings) {
    this.shards = super.init(language, settings).then(async () => {
      // Queries come divided into words.
      this.loadedLanguage = language.replace(/^(zh|ja|th)\b.*/, 'en');
      // This makes results say which words they matched.
      await this.enterPlaygroundMode();
      await this.set_ranking({ metaWeights: { '${FIELD_PREFIX}names': 4, '${FIELD_PREFIX}endings': 0 } });
      const { shards = 1 } = this.findIndex(language);
      const others = Array.from({ length: shards - 1 }, (_, index) => new PagefindInstance({
        ...this.given, primary: false, baseUrl: this.baseUrl, basePath: this.basePath + (index + 1) + '/',
      }));
      await Promise.all(others.map((shard) => shard.init(language, { load_wasm: false })));
      return [this, ...others];
    });
    return this.shards;
  }

  async eachShard(method, ...args) {
    await this.getPtr();
    return Promise.all((await this.shards).map((shard) => super[method].apply(shard, args)));
  }

  async options(options) {
    await this.eachShard('options', options);
  }

  async filters() {
    return Pagefind.prototype.mergeFilters(await this.eachShard('filters'));
  }

  async loadFragment(...args) {
    const json = JSON.stringify(await super.loadFragment(...args));
    const fragment = JSON.parse(json.replace(/${BREAK.replace(/./g, '[\\$&]')}(<\/mark>)? ?/g, '$1'));
    for (const name in fragment.meta) if (name.startsWith('${FIELD_PREFIX}')) delete fragment.meta[name];
    return fragment;
  }

  async search(query, options = {}) {
    const term = query && this.withSpaces(query);
    const answers = await this.eachShard('search', term, options);
    if (options.preload) return null;
    const weights = await this.weigh(term, options, answers);
    const stems = answers[0].search_keywords ?? [];
    const isNamed = ({ field_name, matched_terms }) =>
      field_name === '${FIELD_PREFIX}title-' + stems.length && stems.every((stem) => matched_terms.includes(stem));
    const hits = answers.flatMap(({ results }, shard) => (weights[shard] ? results : []).map(
      ({ params, scores, verbose_meta_scores: fields, ...result }) =>
        ({ result: { ...result, score: result.score * weights[shard] }, isNamed: fields?.some(isNamed) }),
    ));
    const best = hits.reduce((score, { result }) => Math.max(score, result.score), 0);
    for (const { result, isNamed } of hits) if (isNamed) result.score += best;
    const kept = answers.filter((_, shard) => weights[shard]);
    return {
      ...answers[0],
      results: hits.map(({ result }) => result).sort((a, b) => b.score - a.score),
      unfilteredResultCount: kept.reduce((sum, answer) => sum + answer.unfilteredResultCount, 0),
      filters: Pagefind.prototype.mergeFilters(kept.map((answer) => answer.filters)),
      totalFilters: Pagefind.prototype.mergeFilters(kept.map((answer) => answer.totalFilters)),
    };
  }

  // Divides a query as the pages were divided. Words are indexed without their symbols and soft hyphens.
  withSpaces(query) {
    const text = query.replace(/[$+<=>^\x60|~\xa2-\xa5\xad\u20ac\u200b]/g, '');
    if (!Intl.Segmenter) return text;
    const segmenter = new Intl.Segmenter('en', { granularity: 'word' });
    return text.replace(${LETTERS}, (letters) => ${UNSPACED}.test(letters)
      ? ' ' + Array.from(segmenter.segment(letters), ({ segment }) => segment).join(' ') + ' '
      : letters);
  }

  // What each shard's scores are multiplied by, so that a word counts the same where it happens to be rarer.
  // It is 0 for a shard that matches less of some word than another shard does.
  async weigh(term, options, given) {
    const stems = given[0].search_keywords ?? [];
    const isPlain = stems.length > 0 && !/^\s*".+"\s*$/.test(term);
    if (given.length === 1 || !isPlain || !given.some((answer) => answer.unfilteredResultCount)) return given.map(() => 1);
    const answers = Object.keys(options.filters ?? {}).length > 0 ? await this.eachShard('search', term) : given;
    const words = term.split(/\s+/).filter((word) => /\P{P}/u.test(word));
    const longest = await Promise.all(stems.map(async (stem, index) => {
      const longestIn = (all) => Math.max(...all.map((answer) => this.lettersMatched(answer, stem)));
      const length = longestIn(answers);
      // A shard without results may still have the word.
      return length === stem.length ? length : Math.max(length, longestIn(await this.eachShard('search', words[index] ?? stem)));
    }));
    const rarities = answers.map((answer) =>
      stems.every((stem, index) => this.lettersMatched(answer, stem) === longest[index])
        ? (answer.query_term_idfs ?? []).reduce((sum, { idf }, index) => sum + (longest[index] && idf), 0)
        : 0);
    const unit = Math.max(...rarities);
    return rarities.map((rarity) => (rarity ? unit / rarity : 0));
  }

  // How much of a word of the query an index has, going by its first result.
  lettersMatched({ results: [first] }, stem) {
    const inText = first?.scores?.map(({ search_term }) => search_term) ?? [];
    const inFields = first?.verbose_meta_scores?.flatMap(({ matched_terms }) => matched_terms) ?? [];
    const lengthOf = (word) => (word.startsWith(stem) ? stem.length : stem.startsWith(word) ? word.length : 0);
    return Math.max(0, ...[...inText, ...inFields].map(lengthOf));
  }
};
`;

/** In both of Pagefind's scripts, this follows the class that is extended. */
const NEXT_CLASS = 'var Pagefind=class';

export function withSiteSearch(script: string): string {
  if (!script.includes(NEXT_CLASS)) throw new Error('this version of Pagefind has other scripts than tidpress expects');
  return script.replace(NEXT_CLASS, () => SITE_SEARCH + NEXT_CLASS);
}
