import { BUILT_IN_BUNDLES } from '../lib/src/engine/features.js';
import { prebundleBuiltIns } from '../lib/src/engine/theme/load-theme.js';

await prebundleBuiltIns(BUILT_IN_BUNDLES);
