export const COLORS = {
  cherry: "#f5335f",
  orange: "#ff8a1f",
  lemon: "#f7c81e",
  lime: "#55c93a",
  mint: "#14bfa6",
  sky: "#2b95f5",
  grape: "#9657f0",
  steel: "#66728c",
  chalk: "#dfe0e6",
  coal: "#2b3040",
} as const;

const FLAVOURS = [COLORS.cherry, COLORS.lemon, COLORS.sky, COLORS.lime, COLORS.grape, COLORS.orange, COLORS.mint];

/** A bright colour that differs from its neighbours'. */
export function flavour(index: number): string {
  return FLAVOURS[index % FLAVOURS.length];
}
