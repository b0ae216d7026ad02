import { followReading } from './contents.ts';
import { suggestPages } from './not-found.ts';
import { enablePreviews } from './previews.ts';
import { enableSchemes } from './scheme.ts';
import { makeScrollersFocusable } from './scrollers.ts';
import { enableSearch } from './search.ts';
import { showCurrentEntry } from './sidebar.ts';

enableSchemes();
showCurrentEntry();
enableSearch();
enablePreviews();
followReading();
makeScrollersFocusable();
void suggestPages();
