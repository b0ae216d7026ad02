/** The name under which sites publish Mermaid. Browsers keep the file for ever, so it holds the version. */
export const MERMAID_FILE = 'mermaid.11.17.2.js';
