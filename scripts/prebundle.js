import { writeFileSync } from 'node:fs';
import { BUILT_IN_BUNDLES } from '../lib/src/engine/features.js';
import { prebundleBuiltIns } from '../lib/src/engine/theme/load-theme.js';
import { mermaidSource, PACKED_MERMAID } from '../lib/src/features/diagrams/library.js';

await prebundleBuiltIns(BUILT_IN_BUNDLES);
writeFileSync(PACKED_MERMAID, mermaidSource());
