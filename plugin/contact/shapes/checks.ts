import { SoftBodyError } from "../../errors";

/** One NaN in a collider would spread to every soft body that comes near it. */
export function checkFinite(name: string, values: ArrayLike<number>): void {
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) {
      throw new SoftBodyError(`${name} holds ${values[index]}. Give the physics shape finite numbers.`);
    }
  }
}
