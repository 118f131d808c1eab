import { SoftBodyError } from "../errors";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** A decimal comma to some, and a mark of thousands to others. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Reads what was typed in a field, with a decimal point or comma, and with or without the field's unit. */
export function parseNumber(typed: string, unit: string = ""): number {
  const whole = typed.trim();
  const text = (unit && whole.endsWith(unit) ? whole.slice(0, -unit.length).trim() : whole).replaceAll("−", "-");
  const withPoint = text.replace(",", ".");
  if (AMBIGUOUS.test(text)) {
    throw new SoftBodyError(
      `"${whole}" can be read in two ways. Type ${Number(withPoint)} or ${text.replace(",", "")}.`,
    );
  }
  if (!NUMBER.test(withPoint) || !Number.isFinite(Number(withPoint))) {
    throw new SoftBodyError(`"${whole}" is not a number${unit && ` of ${unit}`}. Type one such as 1.5 or 2e3.`);
  }
  return Number(withPoint);
}
