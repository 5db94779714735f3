/** At most `count` items, evenly spread and in order. */
export function thinned<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function range(first: number, count: number): number[] {
  const values: number[] = [];
  for (let i = 0; i + 1 <= count; i++) values.push(first + i);
  return values;
}

/** For an id that must be there. */
export function known<Value>(values: ReadonlyMap<number, Value>, id: number): Value {
  const value = values.get(id);
  if (value === undefined) throw new RangeError(`Nothing has the id ${id}.`);
  return value;
}

/** The item with this name, as a person may type it: in any case, and with or without dashes and spaces. */
export function findByName<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  typed: string,
): Item | undefined {
  const letters = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  return items.find((item) => letters(nameOf(item)) === letters(typed));
}
