import { element } from '../../../model/nodes.ts';
import { toParagraphs } from '../flow.ts';
import { type BuiltIns, MacroError } from './built-in.ts';

const COLOUR = /^(?:#[\da-f]{3,8}|[a-z]+|(?:rgb|hsl)a?\([\d\s.,%/]+\))$/i;
const SPARKLINE = { height: 16, barWidth: 2, step: 3 };

/** Evenly spaced colour stops. A `snap:` colour takes over at once from the colour before it. */
function colourStops(words: readonly string[]): string[] {
  const bands: string[][] = [];
  for (const word of words) {
    const [, name, value = ''] = /^(?:(snap|color):)?(.*)/s.exec(word) ?? [];
    const colour = /^(?:[\da-f]{3}){1,2}$/i.test(value) ? `#${value}` : value;
    if (!COLOUR.test(colour)) continue;
    if (name === 'snap') bands.at(-1)?.push(colour);
    else bands.push([colour]);
  }
  if (bands.length === 1) bands.push(bands.flat());
  return bands.flatMap((band, at) => band.map((colour) => `${colour} ${Math.round((100 * at) / (bands.length - 1))}%`));
}

export const graphicMacros: BuiltIns = {
  gradient: {
    run({ body }, direction, ...colours) {
      const stops = colourStops(colours.map((colour) => colour.text));
      const side = direction?.text === 'vert' ? 'bottom' : 'right';
      const background = stops.length > 0 && `background:linear-gradient(to ${side},${stops.join(',')})`;
      const style = [background, body?.style].filter(Boolean).join(';') || undefined;
      return element('div', { class: 'gradient', style }, toParagraphs(body?.flow ?? []));
    },
  },

  sparkline: {
    run(_context, ...args) {
      const values = args.map((argument) => Number.parseFloat(argument.text)).filter(Number.isFinite);
      if (values.length === 0) throw new MacroError('needs numbers', 'Write it as <<sparkline 3 1 4 1 5>>.');
      const { height, barWidth, step } = SPARKLINE;
      const low = Math.min(0, ...values);
      const range = Math.max(0, ...values) - low || 1;
      const bars = values.map((value, at) => {
        const size = Math.max(1, Math.round(((value - low) / range) * height) || 0);
        return element('rect', { x: at * step, y: height - size, width: barWidth, height: size });
      });
      const width = values.length * step;
      const label = `Sparkline: ${values.join(', ')}`;
      const frame = { class: 'sparkline', role: 'img', 'aria-label': label, width, height };
      return element('svg', { ...frame, viewBox: `0 0 ${width} ${height}` }, element('title', {}, label), bars);
    },
  },
};
