import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Reads } from '../../src/incremental/reads.ts';

const KINDS = ['tiddler', 'body', 'undeclared'];
const name = fc.constantFrom('a', 'b', 'c', 'd');
const question = fc.tuple(fc.constantFrom(...KINDS), name);
const revision = fc.record({
  changes: fc.array(question, { maxLength: 2 }),
  limited: fc.subarray(KINDS.slice(0, 2), { minLength: 1 }),
  isLimited: fc.constantFrom(true, true, true, true, false),
  // Results that nobody asks about for a long time must not be lost track of.
  asked: fc.oneof(fc.constant([0, 1, 2, 3]), fc.constant([0, 1]), fc.constant([0])),
  repeats: fc.constantFrom(1, 1, 1, 20),
});

test('a result is redone exactly when one of its answers has changed, however changes are limited', () => {
  const works = fc.array(fc.array(question, { maxLength: 4 }), { minLength: 4, maxLength: 4 });
  const property = fc.property(
    works,
    fc.array(revision, { minLength: 20, maxLength: 60 }),
    (questionsOf, revisions) => {
      const reads = new Reads();
      const values = new Map<string, number>();
      const truthOf = ([kind, argument]: string[]) => values.get(kind + argument) ?? 0;
      const ask = Object.fromEntries(
        KINDS.map((kind) => [
          kind,
          reads.define(kind, (argument) => truthOf([kind, argument]), {
            dependsOn: kind === 'undeclared' ? undefined : kind,
          }),
        ]),
      );
      const results = new Map();
      for (const { changes, limited, isLimited, asked, repeats } of revisions) {
        for (let repeat = 0; repeat < repeats; repeat++) {
          const now = repeat === 0 ? changes : [];
          for (const change of now) values.set(change.join(''), truthOf(change) + 1);
          reads.nextRevision();
          for (const kind of isLimited ? limited : []) {
            reads.changedOnly(
              kind,
              now.flatMap(([changed, argument]) => (changed === kind ? argument : [])),
            );
          }
          for (const index of asked) {
            const truth = questionsOf[index].map(truthOf).join();
            const before = results.get(String(index))?.value;
            let wasRedone = false;
            const value = reads.refresh(results, String(index), () => {
              wasRedone = true;
              return questionsOf[index].map(([kind, argument]) => ask[kind](argument)).join();
            });
            if (value !== truth || wasRedone !== (before !== truth))
              expect({ value, wasRedone }).toEqual({ value: truth, wasRedone: before !== truth });
          }
        }
      }
      expect(results.size).toBeGreaterThan(0);
    },
  );
  fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 5) * 100 });
});
