import { ancfElement } from "./elements/ancf";
import type { ElementMesh, ThinForm } from "./elements/element";
import { Q27 } from "./elements/q27";
import { T10 } from "./elements/t10";

/** A mesh without its element's functions, which cannot be sent to another thread. */
export interface PackedMesh extends Omit<ElementMesh, "element"> {
  readonly element: string | ThinForm;
}

export function packMesh({ element, positions, connectivity }: ElementMesh): PackedMesh {
  return { element: element.thin ?? element.name, positions, connectivity };
}

export function unpackMesh({ element, positions, connectivity }: PackedMesh): ElementMesh {
  const type = typeof element === "object" ? ancfElement(element) : element === T10.name ? T10 : Q27;
  return { element: type, positions, connectivity };
}
