import { type ZoomTransform, zoomIdentity } from 'd3-zoom';
import { type Edge, edgesOf } from './data.ts';

export type Point = readonly [x: number, y: number];

export interface Colours {
  readonly text: string;
  readonly ground: string;
  readonly plain: string;
  readonly accent: string;
  readonly groups: readonly string[];
}

/** More than these would hide the notes, and take too long to paint. */
const MOST_EDGES = 2500;
const MOST_CIRCLES = 1200;
const MOST_LABELS = 80;
const LABEL_LETTERS = 32;
const LABEL_HEIGHT = 15;
/** In pixels, how far beside a note a pointer still means it. */
const REACH = 8;

/** Clears a canvas, and fits it to its place on the screen. */
function penFor(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  Object.assign(canvas, {
    width: canvas.clientWidth * devicePixelRatio,
    height: canvas.clientHeight * devicePixelRatio,
  });
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

/** The notes as they lie on a canvas. */
export class Scene {
  places: Float32Array;
  view: ZoomTransform = zoomIdentity;
  /** For each note, its place among the colours of groups, or -1. */
  groups: readonly number[] = [];
  /** The note that stands out, with its neighbours. */
  chosen: number | undefined;
  readonly #canvas: HTMLCanvasElement;
  readonly #titles: readonly string[];
  readonly #neighbours: readonly (readonly number[])[];
  readonly #edges: readonly Edge[];
  /** The best linked first. */
  readonly #notes: readonly number[];

  constructor(canvas: HTMLCanvasElement, titles: readonly string[], neighbours: readonly (readonly number[])[]) {
    this.#canvas = canvas;
    this.#titles = titles;
    this.#neighbours = neighbours;
    this.#edges = edgesOf(neighbours);
    this.#notes = [...titles.keys()].sort((a, b) => this.#degreeOf(b) - this.#degreeOf(a));
    this.places = new Float32Array(titles.length * 2);
  }

  /** The view that shows all the notes. */
  wholeView(): ZoomTransform {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const sorted = this.places.filter((_, at) => at % 2 === axis).sort();
      return [sorted[0] ?? 0, sorted.at(-1) ?? 0];
    }) as [[number, number], [number, number]];
    const scale = Math.min((width - 100) / (right - left), (height - 70) / (bottom - top), 2);
    return zoomIdentity
      .translate(width / 2, height / 2)
      .scale(scale)
      .translate(-(left + right) / 2, -(top + bottom) / 2);
  }

  noteAt([x, y]: Point): number | undefined {
    let nearest: number | undefined;
    let least = REACH;
    for (const note of this.#notes) {
      const gap = Math.hypot(this.#xOf(note) - x, this.#yOf(note) - y) - this.#radiusOf(note);
      if (gap < least) [nearest, least] = [note, gap];
    }
    return nearest;
  }

  move(note: number, [x, y]: Point): void {
    this.places.set(this.view.invert([x, y]), note * 2);
  }

  /** Paints all that is in view. */
  paint(colours: Colours): void {
    const pen = penFor(this.#canvas);
    const isInView = this.#viewTest();
    const notes = this.#notes.filter(isInView);
    const edges = this.#edges.filter(([from, to]) => isInView(from) || isInView(to));
    const stride = Math.ceil(edges.length / MOST_EDGES);
    const sample = edges.filter((_, at) => at % stride === 0);
    pen.globalAlpha = edges.length > 300 ? 0.16 : 0.4;
    this.#paintEdges(pen, sample, colours.plain);
    pen.globalAlpha = 1;
    this.#paintNotes(pen, notes, colours);
    this.#paintLabels(pen, notes, colours);
  }

  /** Paints the chosen note and its neighbours. They have a canvas of their own, so that pointing stays quick. */
  paintChosen(overlay: HTMLCanvasElement, colours: Colours): void {
    const pen = penFor(overlay);
    const { chosen } = this;
    if (chosen === undefined) return;
    const others = this.#neighbours[chosen] ?? [];
    const edges = others.slice(0, MOST_EDGES).map((other): Edge => [chosen, other]);
    const notes = [chosen, ...others].filter(this.#viewTest());
    this.#paintEdges(pen, edges, colours.accent);
    this.#paintNotes(pen, notes, colours);
    this.#paintLabels(pen, notes, colours);
  }

  #viewTest(): (note: number) => boolean {
    const [x, y] = [this.#canvas.clientWidth / 2, this.#canvas.clientHeight / 2];
    return (note) => Math.abs(this.#xOf(note) - x) < x + 20 && Math.abs(this.#yOf(note) - y) < y + 20;
  }

  #paintEdges(pen: CanvasRenderingContext2D, edges: readonly Edge[], colour: string): void {
    // Browsers paint a line of one dot's width many times faster than any other.
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1 / devicePixelRatio });
    pen.beginPath();
    for (const [from, to] of edges) {
      pen.moveTo(this.#xOf(from), this.#yOf(from));
      pen.lineTo(this.#xOf(to), this.#yOf(to));
    }
    pen.stroke();
  }

  #paintNotes(pen: CanvasRenderingContext2D, notes: readonly number[], { groups, plain }: Colours): void {
    for (const [at, colour] of [plain, ...groups].entries()) {
      pen.fillStyle = colour;
      for (const [rank, note] of notes.entries()) {
        if ((this.groups[note] ?? -1) !== at - 1) continue;
        const [x, y, radius] = [this.#xOf(note), this.#yOf(note), this.#radiusOf(note)];
        if (rank >= MOST_CIRCLES) pen.fillRect(x - radius, y - radius, radius * 2, radius * 2);
        else {
          pen.beginPath();
          pen.arc(x, y, radius, 0, 2 * Math.PI);
          pen.fill();
        }
      }
    }
  }

  /** Names as many of the first notes as have room. */
  #paintLabels(pen: CanvasRenderingContext2D, notes: readonly number[], { text, ground }: Colours): void {
    const font = `12px ${getComputedStyle(this.#canvas).fontFamily}`;
    Object.assign(pen, {
      font,
      textAlign: 'center',
      fillStyle: text,
      strokeStyle: ground,
      lineWidth: 3,
      lineJoin: 'round',
    });
    const taken: { x: number; y: number; width: number }[] = [];
    for (const note of notes.slice(0, MOST_LABELS)) {
      const letters = [...(this.#titles[note] ?? '')];
      const isCut = letters.length > LABEL_LETTERS && note !== this.chosen;
      const label = isCut ? `${letters.slice(0, LABEL_LETTERS - 1).join('')}…` : letters.join('');
      const [x, y] = [this.#xOf(note), this.#yOf(note) + this.#radiusOf(note) + 12];
      const width = pen.measureText(label).width + 10;
      if (taken.some((box) => Math.abs(box.y - y) < LABEL_HEIGHT && Math.abs(box.x - x) < (box.width + width) / 2))
        continue;
      taken.push({ x, y, width });
      pen.strokeText(label, x, y);
      pen.fillText(label, x, y);
    }
  }

  #xOf(note: number): number {
    return this.view.applyX(this.places[note * 2] ?? 0);
  }

  #yOf(note: number): number {
    return this.view.applyY(this.places[note * 2 + 1] ?? 0);
  }

  #degreeOf(note: number): number {
    return this.#neighbours[note]?.length ?? 0;
  }

  #radiusOf(note: number): number {
    const size = Math.min(3 + Math.sqrt(this.#degreeOf(note)), 14);
    return Math.max(size * Math.min(this.view.k ** 0.75, 1.4), 1);
  }
}
