import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Parcels } from '../../src/engine/output/parcels.ts';

test('every file that is taken arrives whole, however far the writing thread lags', () => {
  const file = fc.record({
    letter: fc.constantFrom('a', 'é', '葉', '🌱', '\ud800'),
    length: fc.constantFrom(0, 10, 60_000, 170_000, 200_000),
    wakesWriter: fc.nat(5).map((roll) => roll === 0),
  });
  let refusals = 0;
  const property = fc.property(fc.array(file, { minLength: 100, maxLength: 150 }), (files) => {
    const waiting = [];
    const taken = new Map();
    const parcels = new Parcels((parcel) => waiting.push(parcel));
    const writeOne = () => {
      for (const [name, content] of waiting.shift()) {
        const { bytes } = parcels.memory;
        const arrived = Array.isArray(content) ? Buffer.from(bytes).subarray(...content) : Buffer.from(content);
        expect(arrived.equals(Buffer.from(taken.get(name)))).toBe(true);
        taken.delete(name);
      }
      Atomics.sub(parcels.memory.backlog, 0, 1);
    };
    for (const [index, { letter, length, wakesWriter }] of files.entries()) {
      const content = index + letter.repeat(length);
      if (parcels.add(`${index}`, content)) taken.set(`${index}`, content);
      else refusals++;
      if (wakesWriter && waiting.length > 0) writeOne();
    }
    parcels.flush();
    while (waiting.length > 0) writeOne();
    expect(taken.size).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
  expect(refusals).toBeGreaterThan(0);
});
