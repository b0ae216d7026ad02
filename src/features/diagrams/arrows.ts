interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

type Point = readonly [number, number];

const NODE = /<g class="node" data-id="([^"]*)"(.*?)<\/g>/gs;
const EDGE = /<polyline class="edge" data-from="([^"]*)" data-to="([^"]*)"[^>]* points="([^"]*)"/g;
/** In pixels, how far from its node an arrow may end. */
const REACH = 6;

const pointsIn = (list: string): Point[] =>
  list.split(' ').map((pair) => pair.split(',').map(Number) as [number, number]);

function boxAround(points: readonly Point[]): Box {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}

function cornersOf(shape: string): Point[] {
  const points = / points="([^"]*)"/.exec(shape)?.[1];
  if (points) return pointsIn(points);
  const [x = 0, y = 0, width = 0, height = 0] = ['c?x', 'c?y', '(?:width|r|rx)', '(?:height|r|ry)'].map((name) =>
    Number(new RegExp(` ${name}="([^"]*)"`).exec(shape)?.[1]),
  );
  return [shape.startsWith('<rect') ? [x, y] : [x - width, y - height], [x + width, y + height]];
}

/** How far two boxes overlap along each axis. A gap is negative. */
function overlap(a: Box, b: Box): [number, number] {
  return [Math.min(a.right, b.right) - Math.max(a.left, b.left), Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top)];
}

/**
 * Whether each arrow of a drawn graph can be followed: it joins its own two different nodes, passes through no other, and shares
 * its line only with arrows that share one of its ends. The library's routes do not always manage that.
 */
export function hasClearArrows(svg: string): boolean {
  const boxes = new Map(
    Array.from(svg.matchAll(NODE), ([, id = '', shapes = '']) => [
      id,
      boxAround((shapes.match(/<(?:rect|circle|ellipse|polygon)[^>]*>/g) ?? []).flatMap(cornersOf)),
    ]),
  );
  const arrows = Array.from(svg.matchAll(EDGE), ([, from = '', to = '', list = '']) => {
    const points = pointsIn(list);
    return { from, to, points, parts: points.slice(1).map((_, at) => boxAround(points.slice(at, at + 2))) };
  });
  const touches = (points: Point[], id: string): boolean => {
    const box = boxes.get(id);
    return box !== undefined && Math.min(...overlap(boxAround(points), box)) >= -REACH;
  };
  const runAlong = (a: Box, b: Box): boolean => Math.min(...overlap(a, b)) > -1 && Math.max(...overlap(a, b)) > 1;
  return arrows.every(
    ({ from, to, points, parts }) =>
      from !== to &&
      touches(points.slice(0, 1), from) &&
      touches(points.slice(-1), to) &&
      [...boxes].every(([id, box]) => id === from || id === to || !parts.some((part) => runAlong(part, box))) &&
      arrows.every(
        (other) =>
          other.from === from || other.to === to || !other.parts.some((a) => parts.some((b) => runAlong(a, b))),
      ),
  );
}
