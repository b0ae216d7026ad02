const PALETTE = {
  Background: '#fff',
  Foreground: '#000',
  PrimaryPale: '#8cf',
  PrimaryLight: '#18f',
  PrimaryMid: '#04b',
  PrimaryDark: '#014',
  SecondaryPale: '#ffc',
  SecondaryLight: '#fe8',
  SecondaryMid: '#db4',
  SecondaryDark: '#841',
  TertiaryPale: '#eee',
  TertiaryLight: '#ccc',
  TertiaryMid: '#999',
  TertiaryDark: '#666',
  Error: '#f88',
};

const WITHOUT_CONTENT = `AdvancedOptions DefaultTiddlers EditTemplate GettingStarted ImportTiddlers MainMenu
  MarkupPostBody MarkupPostHead MarkupPreBody MarkupPreHead OptionsPanel PageTemplate PluginManager SideBarOptions
  SiteSubtitle SiteTitle SiteUrl StyleSheet StyleSheetColors StyleSheetLayout StyleSheetLocale StyleSheetPrint
  SystemSettings TabMoreShadowed ToolbarCommands ViewTemplate WindowTitle`.split(/\s+/);

/** The tiddlers that Classic supplies when a wiki lacks them. Those that make its own interface are empty here. */
export const SHADOWS: ReadonlyMap<string, string> = new Map([
  ...WITHOUT_CONTENT.map((title) => [title, ''] as const),
  ...Object.entries({
    ColorPalette: Object.entries(PALETTE)
      .map(([name, colour]) => `${name}: ${colour}`)
      .join('\n'),
    SideBarTabs: '<<tabs main Timeline "" TabTimeline All "" TabAll Tags "" TabTags More "" TabMore>>',
    TabAll: '<<list all>>',
    TabMore: '<<tabs more Missing "" TabMoreMissing Orphans "" TabMoreOrphans>>',
    TabMoreMissing: '<<list missing>>',
    TabMoreOrphans: '<<list orphans>>',
    TabTags: '<<allTags excludeLists>>',
    TabTimeline: '<<timeline>>',
  }),
]);
