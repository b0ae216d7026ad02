/** The colours of highlighted code, light and dark, by the classes that take them. */
export const CODE_COLORS: readonly (readonly [light: string, dark: string, classes: string])[] = [
  ['#565d68', '#a5adba', 'comment quote'],
  ['#9c1f6e', '#f5a0d0', 'keyword doctag template-tag selector-pseudo'],
  ['#17632c', '#93d99a', 'string regexp addition selector-attr'],
  ['#8a4300', '#f2b776', 'number literal symbol bullet variable template-variable'],
  ['#1a4fb5', '#94bdff', 'title section name selector-tag selector-id selector-class link'],
  ['#0b5e6b', '#7dd6e0', 'type built_in attr attribute meta'],
  ['#ad1d1d', '#ffa39b', 'deletion'],
];

const colorRules = CODE_COLORS.map(([light, dark, classes]) => {
  const selectors = classes.split(' ').map((name) => `.hljs-${name}`);
  return `${selectors.join(', ')} { color: light-dark(${light}, ${dark}); }`;
});

export const CODE_CSS = `
pre[tabindex] { overflow-x: auto; }
${colorRules.join('\n')}
.hljs-subst { color: var(--color-text, CanvasText); }
.hljs-comment, .hljs-emphasis { font-style: italic; }
.hljs-section, .hljs-strong { font-weight: bold; }
`;
