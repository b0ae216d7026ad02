import { expect, test } from 'vitest';
import { jsModule, wikiOf } from './support.ts';

const patch = (type: string, method: string) =>
  jsModule(
    type,
    `var original = $tw.Wiki.prototype.${method};
    $tw.Wiki.prototype.${method} = function(...args) {
      return original.apply(this, args).concat(args[0] === "Fern" ? ["Extra"] : []);
    };`,
  );
const LINKED = { text: '[[Fern]] {{Fern}}', tags: ['Fern'], fields: { list: 'Fern' } };

test.each([
  ['widget', 'getTiddlersWithTag', 'tagging'],
  ['widget', 'getTiddlerBacklinks', 'backlinks'],
  ['widget', 'getTiddlerBacktranscludes', 'backtranscludes'],
  ['wikimethod', 'findListingsOfTiddler', 'listed'],
])("a %s module's patch of %s runs, and its page follows edits", (type, method, operator) => {
  const { html, put } = wikiOf({
    '$:/patch': patch(type, method),
    Fern: '',
    Moss: LINKED,
    Page: `<$text text={{{ [[Fern]${operator}[]join[ ]] }}}/>`,
  });
  expect(html('Page')).toBe('<p>Moss Extra</p>');
  put('Reed', LINKED);
  expect(html('Page')).toBe('<p>Moss Reed Extra</p>');
});
