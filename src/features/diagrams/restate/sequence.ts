import { label, nameOf, supported } from './labels.ts';

interface Step {
  readonly type: number;
  readonly from?: string;
  readonly to?: string;
  readonly message: unknown;
  readonly wrap?: boolean;
  readonly centralConnection?: number;
}

export interface Sequence {
  readonly LINETYPE: Readonly<Record<string, number>>;
  getActors(): ReadonlyMap<string, { readonly description: string; readonly type: string; readonly links: object }>;
  getMessages(): readonly Step[];
  getBoxes(): readonly unknown[];
  getCreatedActors(): ReadonlyMap<string, number>;
  getDestroyedActors(): ReadonlyMap<string, number>;
}

const ARROWS: Readonly<Record<string, string>> = {
  SOLID: '->>',
  DOTTED: '-->>',
  SOLID_POINT: '-)',
  DOTTED_POINT: '--)',
};

/** The library sets participants this far apart, whatever their messages say. */
const LETTERS_BETWEEN = 26;

/** The library draws notes and frames over their neighbours, so this is for diagrams of messages alone. */
export function sequence(db: Sequence): string[] {
  supported(db.getBoxes().length + db.getCreatedActors().size + db.getDestroyedActors().size === 0);
  const ids = [...db.getActors().keys()];
  const kinds = new Map(Object.entries(db.LINETYPE).map(([kind, type]) => [type, kind]));
  const actors = Array.from(db.getActors(), ([id, { type, description, links }]) => {
    supported(type === 'participant' && Object.keys(links).length === 0);
    return `participant ${nameOf(id, ids)} as ${label(description)}`;
  });

  const messages: { step: Step; arrow: string; mark: string }[] = [];
  for (const step of db.getMessages()) {
    const kind = kinds.get(step.type) ?? '';
    const last = messages.at(-1);
    const isUnmarked = last?.mark === '';
    if (kind === 'ACTIVE_START' && isUnmarked && step.from === last.step.to) last.mark = '+';
    else if (kind === 'ACTIVE_END' && isUnmarked && step.from === last.step.from) last.mark = '-';
    else messages.push({ step, arrow: supported(ARROWS[kind]), mark: '' });
  }
  const lines = messages.map(({ step: { from, to, message, wrap, centralConnection }, arrow, mark }) => {
    const text = label(String(message));
    const room = LETTERS_BETWEEN * Math.abs(ids.indexOf(from ?? '') - ids.indexOf(to ?? ''));
    supported(text.length <= room && !wrap && !centralConnection && !text.includes('<br>'));
    return `${nameOf(from, ids)}${arrow}${mark}${nameOf(to, ids)}: ${text}`;
  });
  return ['sequenceDiagram', ...actors, ...lines];
}
