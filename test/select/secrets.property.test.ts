import { expect, test } from 'vitest';
import { seedsOf } from '../support/long.ts';
import { outputOf } from '../support/output.ts';
import { buildSite } from '../support/site.ts';
import { MARKER, secretSite } from './secret-site.ts';

// For a long run: PROPERTY_RUNS=100 npx vitest run secrets.property
const SEEDS = seedsOf(1, 6);

test.each(SEEDS)(
  'no secret reaches any output, while all that is public does (seed %i)',
  async (seed) => {
    const { files, places, shown } = secretSite(seed);
    const { cwd, report, pageOf } = await buildSite(files, { search: true });
    expect(report.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    const output = outputOf(cwd).map(({ file, content }) => ({
      file,
      markers: new Set(content.toLowerCase().match(MARKER)),
    }));

    const leaks = [...places].flatMap(([marker, place]) => {
      const holder = marker.startsWith('zs') && output.find(({ markers }) => markers.has(marker));
      return holder ? `${place} is in ${holder.file}` : [];
    });
    expect(leaks).toEqual([]);

    const missingFrom = (prefix: string, wanted: string[]) =>
      wanted.filter((marker) => !output.some(({ file, markers }) => file.startsWith(prefix) && markers.has(marker)));
    const probe = (syntax: string) => pageOf(`Probe ${syntax}`)?.file ?? 'no page';
    const { words, descriptions, pictures, links } = shown;
    const expected: [string, string[]][] = [
      ['feed.atom', [...words, ...descriptions]],
      ['pagefind/fragment/', words],
      ['pagefind/index/', words],
      ['recipes/', [...words, ...descriptions]],
      ['assets/', pictures],
      ['assets/tiddlers.', [...words, ...descriptions, ...pictures]],
      ['api/wiki.html', [...words, ...descriptions, ...pictures]],
      [probe('classic'), [...words, ...descriptions, ...links]],
      [probe('tw5'), [...words, ...descriptions, ...pictures, ...links]],
      [probe('wikkly'), words],
      [probe('markdown'), words],
    ];
    for (const [prefix, wanted] of expected) {
      expect(wanted).not.toEqual([]);
      expect(missingFrom(prefix, wanted), prefix).toEqual([]);
    }
  },
  120_000,
);
