/**
 * A `map` for a long list that comes again after each save with few of its items replaced. An item that is where it
 * was last time is not looked at. At 10,000 notes that saves a third of a save. `make` must depend on the item alone.
 */
export function rememberedMap<Item extends object, Value>(
  make: (item: Item) => Value,
): (items: readonly Item[]) => readonly Value[] {
  // A list is known by its first item, so that what is remembered goes when its tiddlers do.
  const lists = new WeakMap<Item, { readonly items: readonly Item[]; readonly values: readonly Value[] }>();
  return (items) => {
    const [first] = items;
    if (!first) return [];
    const last = lists.get(first);
    const values = items.map((item, at) => (last?.items[at] === item ? (last.values[at] as Value) : make(item)));
    lists.set(first, { items: items.slice(), values });
    return values;
  };
}

/** As `rememberedMap`, for a `filter`. */
export function rememberedFilter<Item extends object>(
  test: (item: Item) => unknown,
): (items: readonly Item[]) => Item[] {
  const verdictsOf = rememberedMap(test);
  return (items) => {
    const verdicts = verdictsOf(items);
    return items.filter((_item, at) => verdicts[at]);
  };
}
