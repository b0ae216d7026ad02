// The rule of what goes to readers. It lists what may go, so a tiddler of any other kind stays behind.
import { baseTypeOf, wikitextOf } from '../../model/content-types.ts';
import { formatTitleList, hasPage, parseTitleList, type WikiTiddler } from '../../model/tiddler.ts';
import type { Registry } from '../../plugin-api/registry.ts';
import { RENDERED_START, type SentFields, type SentTiddler } from '../../plugin-api/sent.ts';
import { isPluginOrModule } from '../../select/roles.ts';
import { isCode } from '../../syntaxes/tw5/adapter/wiki-code.ts';
import { inertFieldsOf, inertHtml, onlyUsed, sourceOf, withoutCredentials } from './fields.ts';
import { coreShadows, kindOf, type Machinery, oldWikiLinks, tagOrderOf } from './machinery.ts';
import { isDefault, isNote, isTemplate, saves, unpack } from './plugins.ts';
import { holdsCredential, isSaverSetting, namesCredential } from './secrets.ts';

/** What some pages need of other tiddlers. */
export interface Needs {
  /** The fields that they read, by title. */
  readonly used: ReadonlyMap<string, ReadonlySet<string>>;
  /** Whether they show or link to an attachment. */
  shows(attachment: WikiTiddler): boolean;
}

export interface Candidates extends Machinery {
  readonly registry: Registry;
  htmlOf(title: string): string;
  /** The titles in a plugin that the site's filters reject. */
  turnedAwayIn(plugin: WikiTiddler): ReadonlySet<string>;
  /** A plugin's tiddler without what a camera wrote into it, if it is a picture. */
  withoutMetadata(shadow: SentFields): SentFields;
  /** The titles that pass a `send` filter. */
  readonly asked: ReadonlySet<string>;
  /** Whether such a filter spells this title out. */
  isAskedByName(title: string): boolean;
}

/** These name pages, hidden ones too, and the site has its own answer to each. */
const REPLACED = /^\$:\/(?:DefaultTiddlers|SiteTitle|SiteSubtitle|core)$/;
const FAVICON = '$:/favicon.ico';

/** Decides, for one state of a wiki, what is sent of each tiddler. */
export class Chooser {
  readonly #of: Candidates;
  readonly #plugins: readonly WikiTiddler[];
  /** The tiddlers in those plugins. */
  readonly #shadows = new Map<string, SentFields>();
  readonly #readsMarkdown: boolean;

  constructor(candidates: Candidates) {
    this.#of = candidates;
    this.#plugins = candidates.collection.tiddlers().filter((tiddler) => this.#isPluginInUse(tiddler));
    for (const shadow of this.#plugins.flatMap((plugin) => this.#shadowsOf(plugin)))
      this.#shadows.set(shadow.title, shadow);
    this.#readsMarkdown = [...this.#shadows.values()].some(
      (shadow) => shadow['module-type'] === 'parser' && /text\/(?:x-)?markdown/.test(shadow.text ?? ''),
    );
  }

  /** Everything for the listed pages, which have these needs. */
  all(needs: Needs): SentTiddler[] {
    const own = this.#of.collection.tiddlers().flatMap((tiddler) => this.#own(tiddler, needs) ?? []);
    const withText = new Set(own.flatMap(({ fields }) => ('text' in fields ? fields.title : [])));
    const contents = this.#plugins.map((plugin) => this.#contentOf(plugin, needs, withText));
    const sent = new Set([...own.map(({ fields }) => fields), ...contents.flat()].map(({ title }) => title));
    for (const { title } of this.#plugins) sent.add(title);
    const relisted = (fields: SentFields): SentFields => this.#withoutUnsent(fields, sent);
    const plugins = this.#plugins.map((plugin, index): SentTiddler => {
      const shadows = (contents[index] ?? []).map(relisted);
      const text = JSON.stringify({ tiddlers: Object.fromEntries(shadows.map((shadow) => [shadow.title, shadow])) });
      const fields = { ...withoutCredentials(sourceOf(plugin)), text };
      return { fields, form: 'plugin', reason: 'plugin', shadows };
    });
    return [
      ...plugins,
      ...oldWikiLinks(this.#of.collection),
      ...own.map((tiddler) => ({ ...tiddler, fields: relisted(tiddler.fields) })),
    ];
  }

  /** What goes of one title for pages with these needs, as a tiddler by itself even if a plugin holds it. */
  one(title: string, needs: Needs): SentTiddler | undefined {
    const tiddler = this.#of.collection.get(title);
    if (tiddler?.role === 'page') return undefined;
    if (tiddler && !tiddler.origin?.plugin) return this.#own(tiddler, needs);
    const [shadow, used] = [this.#shadows.get(title), needs.used.get(title)];
    return shadow && used && { fields: onlyUsed(shadow, used), form: 'source', reason: 'read by a page' };
  }

  page(tiddler: WikiTiddler): SentTiddler | undefined {
    const fields = this.#fieldsOf(tiddler);
    if (!fields) return undefined;
    if (this.goesAsSource(tiddler)) return { fields, form: 'source', reason: 'page' };
    const html = this.#of.htmlOf(tiddler.title);
    const text = `${RENDERED_START}${tiddler.trusted ? html : inertHtml(html)}</div>`;
    return { fields: { ...fields, type: 'text/html', text }, form: 'html', reason: 'page' };
  }

  /** Whether TiddlyWiki can show the tiddler's source as the site does, and may be trusted with it. */
  goesAsSource({ trusted, type, wikitext }: WikiTiddler): boolean {
    if (!trusted || baseTypeOf(type) === 'text/html' || this.#of.registry.syntaxes.has(baseTypeOf(type))) return false;
    const syntax = wikitextOf(type) ?? 'tw5';
    return syntax === 'tw5' || (syntax === 'markdown' && wikitext === 'tw5' && this.#readsMarkdown);
  }

  /** Whether it could go at all, if `send` asked for it. */
  maySend({ title, trusted, role }: WikiTiddler): boolean {
    return (trusted || role !== 'system') && !REPLACED.test(title) && !isSaverSetting(title);
  }

  #own(tiddler: WikiTiddler, needs: Needs): SentTiddler | undefined {
    const { title, role, origin } = tiddler;
    if (origin?.plugin || !this.maySend(tiddler)) return undefined;
    if (role === 'page') return this.page(tiddler);
    if (role === 'system' && isPluginOrModule(tiddler)) return this.#module(tiddler);
    const isAsked = this.#of.asked.has(title);
    const used = needs.used.get(title);
    if (role === 'attachment') {
      const isShown = title === FAVICON || used?.has('text') || needs.shows(tiddler);
      const fields = (isShown || isAsked) && this.#fieldsOf(tiddler);
      return fields ? { fields, form: 'file', reason: isShown ? 'shown by a page' : 'asked for' } : undefined;
    }
    const kind = role === 'system' ? kindOf(tiddler, this.#shadows.get(title), this.#of) : undefined;
    const isWhole = kind !== undefined || (isAsked && (role === 'system' || this.#of.isAskedByName(title)));
    if (!isWhole && !used) return role === 'system' ? tagOrderOf(tiddler) : undefined;
    const whole = hasPage(tiddler) ? this.page(tiddler) : this.#setting(tiddler, kind);
    if (!whole || isWhole) return whole && { ...whole, reason: kind ?? 'asked for' };
    // It hides any shadow of its title as a whole, so that fills in for the fields that stay behind.
    const shadow = this.#shadows.get(title);
    const under = shadow && isDefault(shadow) ? shadow : coreShadows().get(title);
    const fields = onlyUsed(whole.fields, new Set([...(used ?? []), ...(this.#isShadow(title) ? ['tags'] : [])]));
    const { tags: _tags, ...rest } = under ?? fields;
    return { ...whole, fields: { ...rest, ...fields }, reason: 'read by a page' };
  }

  #fieldsOf(tiddler: WikiTiddler): SentFields | undefined {
    if (!tiddler.trusted) return this.#isShadow(tiddler.title) ? undefined : inertFieldsOf(tiddler);
    return this.#of.isAskedByName(tiddler.title) ? sourceOf(tiddler) : withoutCredentials(sourceOf(tiddler));
  }

  #setting(tiddler: WikiTiddler, kind: string | undefined): SentTiddler | undefined {
    const { title } = tiddler;
    const fields = this.#fieldsOf(tiddler) as SentFields;
    const isCredential = (!kind && namesCredential(title) && !isTemplate(fields)) || holdsCredential(fields);
    return isCredential && !this.#of.isAskedByName(title) ? undefined : { fields, form: 'source', reason: '' };
  }

  #module(tiddler: WikiTiddler): SentTiddler | undefined {
    const fields = 'plugin-type' in tiddler.fields ? undefined : this.#fieldsOf(tiddler);
    return fields && !saves(fields) ? { fields, form: 'source', reason: 'module' } : undefined;
  }

  /** `withText` are the titles of the wiki's own tiddlers whose texts go. */
  #contentOf(plugin: WikiTiddler, needs: Needs, withText: ReadonlySet<string>): SentFields[] {
    const { collection, isAskedByName } = this.#of;
    const pages = collection.pages().filter(({ origin }) => origin?.plugin === plugin.title);
    const others = this.#shadowsOf(plugin).flatMap((shadow) => {
      const { title } = shadow;
      const own = collection.get(title);
      if (own?.role === 'page' && own.origin?.plugin) return [];
      const isReplaced = own?.trusted && own.origin?.plugin !== plugin.title;
      // The author has written over it, so no page shows what it says.
      if (isReplaced && !('module-type' in shadow) && (withText.has(title) || !isDefault(shadow)))
        return isNote(shadow) ? [] : { title };
      if (!isNote(shadow) && own?.role !== 'unlisted') return shadow;
      if (own?.role !== 'unlisted' && isAskedByName(plugin.title)) return shadow;
      if (own?.role === 'attachment' && needs.shows(own)) return shadow;
      const used = needs.used.get(title);
      return used ? onlyUsed(shadow, used) : [];
    });
    return [...others, ...pages.flatMap((page) => this.page(page)?.fields ?? [])];
  }

  #shadowsOf(plugin: WikiTiddler): SentFields[] {
    const turnedAway = this.#of.turnedAwayIn(plugin);
    return [...unpack(plugin).shadows.values()]
      .filter(({ title }) => !turnedAway.has(title))
      .map(this.#of.withoutMetadata);
  }

  /** TiddlyWiki fills `list` fields by itself, so they may name what stays behind. */
  #withoutUnsent(fields: SentFields, sent: ReadonlySet<string>): SentFields {
    if (!fields.list) return fields;
    const isOrderOfTag = fields.title.startsWith('$:/tags/');
    const isKnown = (title: string): boolean =>
      isOrderOfTag || title.startsWith('$:/') || this.#of.collection.entries.has(title) || this.#shadows.has(title);
    const titles = parseTitleList(fields.list);
    const kept = titles.filter((title) => sent.has(title) || coreShadows().has(title) || !isKnown(title));
    return kept.length === titles.length ? fields : { ...fields, list: formatTitleList(kept) };
  }

  #isShadow(title: string): boolean {
    return this.#shadows.has(title) || coreShadows().has(title);
  }

  #isPluginInUse(tiddler: WikiTiddler): boolean {
    const { title, fields } = tiddler;
    if (!('plugin-type' in fields) || !isPluginOrModule(tiddler) || !isCode(tiddler)) return false;
    const isDisabled = this.#of.collection.get(`$:/config/Plugins/Disabled/${title}`)?.text.trim() === 'yes';
    return !isDisabled && fields.platform !== 'server' && !unpack(tiddler).onlySaves;
  }
}
