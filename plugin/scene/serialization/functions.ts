/** A file cannot hold a function, so it holds the name under which the game has registered it. */
import { SoftBodyError } from "../../errors";

type AnyFunction = (...parameters: never[]) => unknown;

const functions = /* @__PURE__ */ new Map<string, AnyFunction>();
const names = /* @__PURE__ */ new WeakMap<AnyFunction, string>();

/**
 * Names a function that a `SoftLoad` or a `SoftConstraint` is given, so that a saved scene can hold it, and returns it.
 * Register it again before loading that scene. Loading uses the last function that was registered under a name.
 */
export function registerSoftFunction<Given extends (...parameters: never[]) => unknown>(
  name: string,
  given: Given,
): Given {
  if (typeof name !== "string" || name === "")
    throw new SoftBodyError(`The function's name is "${String(name)}", but it must be a string that is not empty.`);
  if (typeof given !== "function")
    throw new SoftBodyError(`"${name}" was given ${String(given)}, but it must be a function such as (time) => time.`);
  functions.set(name, given);
  names.set(given, name);
  return given;
}

export function nameOfFunction(given: AnyFunction): string | undefined {
  return names.get(given);
}

/** `user` says what needs it. */
export function findFunction<Wanted extends AnyFunction>(name: string, user: string): Wanted {
  const found = functions.get(name);
  if (found) return found as Wanted;
  throw new SoftBodyError(
    `The scene's ${user} needs the function "${name}". Call registerSoftFunction("${name}", …) before loading.`,
  );
}
