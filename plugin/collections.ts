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

/** Moves for each item, beyond which sorting by insertion costs more than the built-in sort and its garbage. */
const MOST_INSERTION_MOVES = 8;

/** Sorts in place, stably. It makes no garbage when the list is short, or nearly in order. */
export function keepSorted<Item>(items: Item[], compare: (a: Item, b: Item) => number): void {
  let moves = 0;
  for (let index = 1; index < items.length; index++) {
    const item = items[index];
    let place = index;
    for (; place > 0 && compare(items[place - 1], item) > 0; place--) items[place] = items[place - 1];
    items[place] = item;
    moves += index - place;
    if (moves > MOST_INSERTION_MOVES * items.length) return void items.sort(compare);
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
