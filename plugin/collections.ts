interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The value under a key, made and stored if there is none. */
export function obtain<Key, Value>(table: Table<Key, Value>, key: Key, make: () => Value): Value {
  let value = table.get(key);
  if (value === undefined) table.set(key, (value = make()));
  return value;
}

/** Keeps the array's storage, which setting its length to zero would throw away. */
export function empty<Item>(items: Item[]): Item[] {
  while (items.length > 0) items.pop();
  return items;
}

/** Sorts in place. It makes no garbage, and takes one pass, when the order has stayed as it was. */
export function keepSorted<Item>(items: Item[], compare: (a: Item, b: Item) => number): void {
  for (let index = 1; index < items.length; index++) {
    if (compare(items[index - 1], items[index]) > 0) return void items.sort(compare);
  }
}

/** Objects that are handed out again in every round, with whatever the last round left in them. */
export class Pool<Item> {
  public readonly items: Item[] = [];
  public count = 0;

  public constructor(private readonly make: () => Item) {}

  public take(): Item {
    return (this.items[this.count++] ??= this.make());
  }

  /** Begins a round. What the last one did without is let go, so that it keeps nothing alive. */
  public reset(): void {
    while (this.items.length > this.count) this.items.pop();
    this.count = 0;
  }
}
