import { type Content, type Html, html, parseTimestamp, type TagCount, type View, type WikiTiddler } from 'tidpress';

const dateFormats = new Map<string, (timestamp: string) => Html | undefined>();

function dateFormatOf(language: string): (timestamp: string) => Html | undefined {
  const options = { dateStyle: 'medium', timeZone: 'UTC' } as const;
  let format: Intl.DateTimeFormat;
  try {
    // English comes second so that an unknown language never falls back on the machine's own.
    format = new Intl.DateTimeFormat([language, 'en'], options);
  } catch {
    format = new Intl.DateTimeFormat('en', options);
  }
  const days = new Map<string, Html | undefined>();
  return (day) => {
    if (!days.has(day)) {
      const date = parseTimestamp(day);
      days.set(day, date && html`<time datetime="${date.toISOString().slice(0, 10)}">${format.format(date)}</time>`);
    }
    return days.get(day);
  };
}

/** The day of a timestamp, in the site's language. */
export function time({ site }: View, timestamp: string | undefined): Html | undefined {
  if (!timestamp) return undefined;
  const { language } = site.info();
  const format = dateFormats.get(language) ?? dateFormatOf(language);
  dateFormats.set(language, format);
  return format(timestamp.slice(0, 8));
}

export function pageLink({ site, wiki }: View, title: string): Html {
  return html`<a href="${wiki.urlOf(title)}">${site.displayTitle(title)}</a>`;
}

/** A page in a list: its title, a line of its text and the day that it last changed. */
export function entry(view: View, { title, modified, created }: WikiTiddler, excerpt: string): Html {
  return html`<li>${pageLink(view, title)} ${time(view, modified ?? created)}${excerpt && html`<p>${excerpt}</p>`}</li>`;
}

export function tagCloud(tags: readonly TagCount[]): Content {
  const items = tags.map(({ tag, url, count }) => html`<li><a href="${url}">${tag} <small>${count}</small></a></li>`);
  return html`<ul class="tp-tag-list tp-tag-cloud">${items}</ul>`;
}
