/**
 * Static versions of the core's interactive macros, imported after them. A wiki's own macro of the same name still
 * wins. The `tidpress-…` elements become markup in `dom.ts`.
 */
export const STATIC_MACROS = String.raw`\whitespace trim

\function tv-config-toolbar-icons() [{$:/config/Toolbar/Icons}]
\function tv-config-toolbar-text() [{$:/config/Toolbar/Text}]
\function tv-config-toolbar-class() [{$:/config/Toolbar/ButtonClass}]

\define folded-state() $:/state/folded/$(currentTiddler)$

\define tabs(tabsList,default,state:"$:/state/tab",class,template,buttonTemplate,retain,actions,explicitState)
\whitespace trim
<$qualify title=<<__state__>> name="qualifiedState">
<$let tabsState={{{ [<__explicitState__>!is[blank]else<qualifiedState>] }}} save-currentTiddler=<<currentTiddler>>>
<tidpress-tabs selected={{{ [<tabsState>get[text]else<__default__>] }}}>
<$list filter=<<__tabsList__>> variable="currentTab">
<tidpress-tab name=<<currentTab>> tooltip={{{ [<currentTab>get[tooltip]] }}}>
<span>
<$let tv-wikilinks="no">
<$transclude tiddler=<<__buttonTemplate__>> mode="inline">
<$transclude tiddler=<<currentTab>> field="caption" mode="inline"><$text text=<<currentTab>>/></$transclude>
</$transclude>
</$let>
</span>
<div>
<$transclude tiddler=<<__template__>> mode="block"><$transclude tiddler=<<currentTab>> mode="block"/></$transclude>
</div>
</tidpress-tab>
</$list>
</tidpress-tabs>
</$let>
</$qualify>
\end

\define toc-expandable(tag,sort:"",itemClassFilter:"",exclude,path)
\whitespace trim
<$tidpress-contents tag={{{ [<__tag__>!is[blank]else<currentTiddler>] }}} sort=<<__sort__>> itemClassFilter=<<__itemClassFilter__>> exclude=<<__exclude__>>>
<<toc-caption>>
</$tidpress-contents>
\end

\define toc-selective-expandable(tag,sort:"",itemClassFilter,exclude,path)
<$macrocall $name="toc-expandable" tag=<<__tag__>> sort=<<__sort__>> itemClassFilter=<<__itemClassFilter__>> exclude=<<__exclude__>>/>
\end

\procedure copy-to-clipboard(src,class,style) <!-- There is nothing to copy with. -->

\procedure copy-to-clipboard-above-right(src,class,style) <<copy-to-clipboard>>
`;
