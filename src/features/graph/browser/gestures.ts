import { pointer, select } from 'd3-selection';
import { type D3ZoomEvent, type ZoomTransform, zoom } from 'd3-zoom';
import type { Scene } from './scene.ts';

export interface Reactions {
  /** The reader has moved the view. */
  viewed(): void;
  /** The pointer is on another note, or on none. */
  chose(): void;
  dragged(): void;
}

const ZOOM_STEP = 1.6;
const PAN_STEP = 60;
const ARROWS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** In pixels, how far a pointer may slip during a click. */
const SLIP = 4;

/** Lets a mouse, fingers and keys move the view, and a mouse drag notes. */
export function followGestures(stage: HTMLElement, scene: Scene, { viewed, chose, dragged }: Reactions) {
  const selection = select(stage);
  let held: { note: number; from: PointerEvent; hasMoved: boolean } | undefined;
  const zooming = zoom<HTMLElement, unknown>()
    .scaleExtent([0.01, 8])
    .clickDistance(SLIP)
    .filter((event: MouseEvent) => !event.button && !(held && event.type === 'mousedown'))
    .on('zoom', ({ transform }: D3ZoomEvent<HTMLElement, unknown>) => {
      scene.view = transform;
      viewed();
    });
  selection.call(zooming);
  const zoomBy = (steps: number): void => zooming.scaleBy(selection, ZOOM_STEP ** steps);

  const choose = (note: number | undefined): void => {
    if (note === scene.chosen) return;
    scene.chosen = note;
    chose();
  };
  stage.addEventListener('pointerdown', (event) => {
    choose(scene.noteAt(pointer(event, stage)));
    const note = event.pointerType === 'touch' || event.button ? undefined : scene.chosen;
    held = note === undefined ? undefined : { note, from: event, hasMoved: false };
  });
  stage.addEventListener('pointermove', (event) => {
    if (!event.buttons) choose(scene.noteAt(pointer(event, stage)));
    else if (held) {
      held.hasMoved ||= Math.hypot(event.x - held.from.x, event.y - held.from.y) > SLIP;
      if (!held.hasMoved) return;
      scene.move(held.note, pointer(event, stage));
      dragged();
    }
  });
  stage.addEventListener('pointerleave', ({ pointerType }) => pointerType !== 'touch' && choose(undefined));
  stage.addEventListener('click', (event) => held?.hasMoved && event.preventDefault());
  stage.addEventListener('keydown', (event) => {
    const [x, y] = ARROWS[event.key] ?? [];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (x !== undefined && y !== undefined)
      zooming.translateBy(selection, (x * PAN_STEP) / scene.view.k, (y * PAN_STEP) / scene.view.k);
    else if (/^[-+=]$/.test(event.key)) zoomBy(event.key === '-' ? -1 : 1);
    else return;
    event.preventDefault();
  });
  return { zoomBy, show: (view: ZoomTransform): void => zooming.transform(selection, view) };
}
