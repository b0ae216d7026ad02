import type { BuiltIn } from './built-in.ts';
import { editingMacros } from './editing.ts';
import { graphicMacros } from './graphics.ts';
import { listMacros } from './lists.ts';
import { tagMacros } from './tags.ts';
import { transclusionMacros } from './transclusion.ts';
import { valueMacros } from './values.ts';
import { variableMacros } from './variables.ts';
import { wikklyMacros } from './wikkly.ts';

export const BUILT_INS: ReadonlyMap<string, BuiltIn> = new Map(
  [
    transclusionMacros,
    listMacros,
    tagMacros,
    valueMacros,
    graphicMacros,
    editingMacros,
    variableMacros,
    wikklyMacros,
  ].flatMap((macros) => Object.entries(macros)),
);
