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
    this.matches = new Map();
  }

  init(language, settings) {
    this.shards = super.init(language, settings).then(async () => {
      // Queries come divided into words.
      this.loadedLanguage = language.replace(/^(zh|ja|th)\b.*/, 'en');
      // This makes results say which words they matched.
      await this.enterPlaygroundMode();
      await this.set_ranking({ metaWeights: { '${FIELD_PREFIX}names': 4, '${FIELD_PREFIX}endings': 0 } });
      const { page_count, shards = 1 } = this.findIndex(language);
      this.pageCount = page_count;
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

  // What each shard's scores are multiplied by, for words to count by how rare they are in the whole site.
  // It is 0 for a shard that matches less of some word than another shard does.
  async weigh(term, options, answers) {
    const shards = await this.shards;
    const words = (term ?? '').split(/\s+/).filter((word) => /[^\p{P}]/u.test(word));
    if (shards.length === 1 || words.length === 0 || /^\s*".+"\s*$/.test(term)) return shards.map(() => 1);
    const isAnswered = words.length === 1 && Object.keys(options.filters ?? {}).length === 0;
    const matches = await Promise.all(words.map((word) => this.matchesOf(word, isAnswered && answers)));
    const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
    const rarity = (pages, count) => (count ? Math.log((pages + 1) / (count + 0.5)) : 0);
    const pages = sum(shards.map(({ pageCount }) => pageCount));
    const inSite = sum(matches.map((byShard) => rarity(pages, sum(byShard.map(({ count }) => count)))));
    return shards.map(({ pageCount }, shard) => {
      if (!matches.every((byShard) => byShard[shard].isBest)) return 0;
      return inSite / sum(matches.map((byShard) => rarity(pageCount, byShard[shard].count))) || 1;
    });
  }

  // For each shard, whether it matches as much of a word as any does, and then on how many pages.
  async matchesOf(word, answers) {
    if (this.matches.has(word)) return this.matches.get(word);
    const alone = answers || (await this.eachShard('search', word));
    const lengths = alone.map(({ results: [first], search_keywords: [stem = ''] = [] }) => {
      const found = first?.scores?.[0]?.search_term ?? first?.verbose_meta_scores?.[0]?.matched_terms[0] ?? '';
      return Math.min(found.length, stem.length);
    });
    const matches = alone.map(({ unfilteredResultCount }, shard) => {
      const isBest = lengths[shard] === Math.max(...lengths);
      return { isBest, count: isBest ? unfilteredResultCount : 0 };
    });
    this.matches.set(word, matches);
    return matches;
  }
};
`;

/** In both of Pagefind's scripts, this follows the class that is extended. */
const NEXT_CLASS = 'var Pagefind=class';

export function withSiteSearch(script: string): string {
  if (!script.includes(NEXT_CLASS)) throw new Error('this version of Pagefind has other scripts than tidpress expects');
  return script.replace(NEXT_CLASS, () => SITE_SEARCH + NEXT_CLASS);
}
