import { DEFAULT_DATE_FORMAT } from './date-format.ts';

/** The labels that macros show, under the names that Classic's `config` gives them. */
export const LABELS = {
  'macros.allTags.noTags': 'There are no tagged tiddlers',
  'macros.list.all.prompt': 'All tiddlers in alphabetical order',
  'macros.list.missing.prompt': 'Tiddlers that have links to them but are not defined',
  'macros.list.orphans.prompt': 'Tiddlers that are not linked to from any other tiddlers',
  'macros.newTiddler.label': 'new tiddler',
  'macros.newTiddler.title': 'New Tiddler',
  'macros.tagging.label': 'tagging: ',
  'macros.tagging.labelNotTag': 'not tagging',
  'macros.timeline.dateFormat': DEFAULT_DATE_FORMAT,
  'messages.undefinedTiddlerToolTip': "The tiddler '%0' doesn't yet exist",
  'options.txtUserName': 'YourName',
  'views.wikified.createdPrompt': 'created',
  'views.wikified.dateFormat': DEFAULT_DATE_FORMAT,
  'views.wikified.defaultModifier': '(missing)',
  'views.wikified.tag.labelNoTags': 'no tags',
  'views.wikified.tag.labelTags': 'tags: ',
} as const;

export const MESSAGES: ReadonlyMap<string, string> = new Map(Object.entries(LABELS));
