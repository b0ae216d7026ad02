import { expect, test } from 'vitest';
import { plainTextOf } from '../../src/model/html.ts';
import { jsMacro, wikiOf } from './support.ts';

test.each([
  ['new Intl.DateTimeFormat().format()', '04/03/2024'],
  ['Intl.DateTimeFormat("en-US", { timeZone: undefined, hour: "numeric", hourCycle: "h23" }).format(undefined)', '23'],
  ['new Intl.DateTimeFormat().formatToParts().map((part) => part.value).join("")', '04/03/2024'],
  ['[new Date(0)].map(new Intl.DateTimeFormat().format)', '01/01/1970'],
  ['new (class extends Intl.DateTimeFormat { own() { return this.format(); } })().own()', '04/03/2024'],
  ['new Intl.DateTimeFormat("en-GB", { timeZone: "Asia/Tokyo" }).format()', '05/03/2024'],
  ['new (new Date(0).constructor)().toISOString()', '2024-03-04T23:30:00.000Z'],
  ['Date()', 'Mon Mar 04 2024 23:30:00 GMT+0000 (Coordinated Universal Time)'],
  ['new Intl.DisplayNames("zz", { type: "region" }).resolvedOptions().locale', 'en-GB'],
  ['typeof Temporal', 'undefined'],
])("a plugin's %s sees the build's clock", (code, expected) => {
  const { html } = wikiOf({ '$:/when': jsMacro('when', `return ${code}`), Page: '<$text text=<<when>>/>' });
  expect(plainTextOf(html('Page'))).toBe(expected);
});
