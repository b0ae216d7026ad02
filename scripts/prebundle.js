import { prebundleDefaultTheme } from '../lib/src/build/theme-bundles.js';

await prebundleDefaultTheme();
