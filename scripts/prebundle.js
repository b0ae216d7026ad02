import { prebundleDefaultTheme } from '../lib/src/engine/theme/load-theme.js';

await prebundleDefaultTheme();
