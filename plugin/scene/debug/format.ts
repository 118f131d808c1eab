const PREFIXES = ["n", "µ", "m", "", "k", "M", "G", "T"];

/** Three significant digits, with no trailing zeros. */
export function formatNumber(value: number): string {
  return String(Number(value.toPrecision(3))).replace(/^-/, "−");
}

/** With an SI prefix, as in "1.25 MPa". What is too small for a prefix is rounding noise, and reads as zero. */
export function formatQuantity(value: number, unit: string): string {
  if (!Number.isFinite(value)) return `${value} ${unit}`;
  const none = PREFIXES.indexOf("");
  const thousands = Math.floor(Math.log10(Math.abs(Number(value.toPrecision(3)))) / 3);
  const index = Math.min(none + thousands, PREFIXES.length - 1);
  return index < 0 ? `0 ${unit}` : `${formatNumber(value / 1000 ** (index - none))} ${PREFIXES[index]}${unit}`;
}

export function formatPercent(fraction: number): string {
  return `${fraction > 0 ? "+" : ""}${formatNumber(100 * fraction)}%`;
}
