/** Thrown for input that cannot be used. The message names the value and the cure. */
export class SoftBodyError extends Error {
  public override readonly name: string = "SoftBodyError";
}

/** Returns `value` if it is a finite number that passes `accepts`, and otherwise says what `name` must be. */
export function checkNumber(name: string, value: unknown, must: string, accepts?: (value: number) => boolean): number {
  if (typeof value !== "number" || !Number.isFinite(value) || (accepts && !accepts(value))) {
    throw new SoftBodyError(`${name} is ${describeValue(value)}, but it must be ${must}.`);
  }
  return value;
}

export function checkPositive(name: string, value: unknown, unit: string): number {
  return checkNumber(name, value, `a positive, finite number (${unit})`, (number) => number > 0);
}

export function checkNonNegative(name: string, value: unknown, unit: string): number {
  return checkNumber(name, value, `a finite number, zero or more (${unit})`, (number) => number >= 0);
}

export function checkChoice<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) {
    throw new SoftBodyError(`${name} is ${describeValue(value)}. Use one of ${choices.map(describeValue).join(", ")}.`);
  }
  return choice;
}

/** Refuses misspelt options, which would otherwise quietly do nothing. */
export function checkOptionNames(owner: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new SoftBodyError(
      `${owner} was given ${describeValue(options)}, but takes an object with any of ${known.join(", ")}.`,
    );
  }
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) {
      throw new SoftBodyError(`${owner} has no option "${name}". Its options are ${known.join(", ")}.`);
    }
  }
}

/** Runs a function of the user's, which `name` names, and says so if it throws. */
export function callUser<Result>(name: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw new SoftBodyError(`${name} threw "${messageOf(error)}". Mend that function.`, { cause: error });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function describeValue(value: unknown): string {
  return typeof value === "string" ? `"${value}"` : String(value);
}
