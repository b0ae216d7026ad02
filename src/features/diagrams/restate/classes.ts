import { label, supported } from './labels.ts';

interface Member {
  readonly visibility: string;
  readonly id: string;
  readonly classifier: string;
  readonly parameters?: string;
  readonly returnType?: string;
}

interface Class {
  readonly label: string;
  readonly type: string;
  readonly annotations: readonly string[];
  readonly members: readonly Member[];
  readonly methods: readonly Member[];
  readonly link?: string;
}

interface Relation {
  readonly id1: string;
  readonly id2: string;
  readonly title?: string;
  readonly relationTitle1: string;
  readonly relationTitle2: string;
  readonly relation: { readonly type1: number | 'none'; readonly type2: number | 'none'; readonly lineType: number };
}

export interface Classes {
  getDirection(): string;
  getClasses(): ReadonlyMap<string, Class>;
  getRelations(): readonly Relation[];
  getNotes(): ReadonlyMap<string, unknown>;
  getNamespaces(): ReadonlyMap<string, unknown>;
}

/** By Mermaid's numbers for the kinds of end and of line. */
const STARTS = ['o', '<|', '*', '<'];
const ENDS = ['o', '|>', '*', '>'];
const LINES = ['--', '..'];
const DRAWN = new Set('<|-- --|> <|.. ..|> *-- --* o-- --o <-- --> <.. ..>'.split(' '));

function member({ visibility, id, classifier, parameters, returnType = '' }: Member): string {
  const words = supported(!classifier && !`${id}${parameters}${returnType}`.match(/[~$]/) && label(id));
  // The library would turn "type name" round.
  if (parameters === undefined) return visibility + words.replaceAll(' ', '\u2800');
  return `${visibility}${words}(${parameters && label(parameters)}) ${returnType && label(returnType)}`;
}

export function classes(db: Classes): string[] {
  supported(db.getDirection() === 'TB' && db.getNotes().size + db.getNamespaces().size === 0);
  const boxes = Array.from(db.getClasses(), ([id, { label: name, type, link, annotations, members, methods }]) => {
    supported(/^\w+$/.test(id) && name === id && !type && !link && /^\w*$/.test(annotations.join()));
    return [`class ${id} {`, ...annotations.map((word) => `<<${word}>>`), ...[...members, ...methods].map(member), '}'];
  });
  const relations = db.getRelations().map(({ id1, id2, title, relationTitle1, relationTitle2, relation }) => {
    const end = (type: number | 'none', signs: string[]): string => (type === 'none' ? '' : supported(signs[type]));
    const arrow = end(relation.type1, STARTS) + LINES[relation.lineType] + end(relation.type2, ENDS);
    supported(DRAWN.has(arrow) && id1 !== id2 && relationTitle1 === 'none' && relationTitle2 === 'none');
    return `${id1} ${arrow} ${id2}${title ? ` : ${label(title)}` : ''}`;
  });
  return ['classDiagram', ...boxes.flat(), ...relations];
}
