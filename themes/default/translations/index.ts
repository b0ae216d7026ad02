import { ja, ko, zhHans, zhHant } from './east-asia.ts';
import { pl, ru } from './eastern-europe.ts';
import { de, es, fr, it, nl, pt } from './western-europe.ts';

/** The theme's words by language tag. They are model-made. */
export const translations = { de, es, fr, it, ja, ko, nl, pl, pt, ru, 'zh-Hans': zhHans, 'zh-Hant': zhHant };
