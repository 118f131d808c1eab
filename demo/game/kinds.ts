export interface Kind {
  readonly name: string;
  /** In metres. */
  readonly diameter: number;
  /** For merging two of them. */
  readonly points: number;
}

/** From the smallest up. Two of a kind make one of the next, and two of the last leave nothing. */
export const KINDS = [
  { name: "cherry", diameter: 0.22, points: 1 },
  { name: "plum", diameter: 0.27, points: 3 },
  { name: "lime", diameter: 0.33, points: 6 },
  { name: "orange", diameter: 0.4, points: 10 },
  { name: "apple", diameter: 0.48, points: 15 },
  { name: "peach", diameter: 0.57, points: 21 },
  { name: "melon", diameter: 0.67, points: 28 },
  { name: "watermelon", diameter: 0.78, points: 100 },
] as const satisfies readonly Kind[];

export type FruitKind = (typeof KINDS)[number];

/** The player is handed only these. The others must be earned. */
export const DEALT_KINDS: readonly FruitKind[] = KINDS.slice(0, 5);

export function successorOf(kind: FruitKind): FruitKind | undefined {
  return KINDS[KINDS.indexOf(kind) + 1];
}
