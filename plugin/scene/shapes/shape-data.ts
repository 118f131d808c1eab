import type { ElementMesh } from "../../fem/elements/element";
import { ElementMap } from "../../meshing/element-map";
import type { Landmarks } from "./landmarks";

/** Which element carries each vertex of the surface that a shape was filled from. */
export interface VertexEmbedding {
  readonly elements: Uint32Array;
  /** Recognises that surface. */
  readonly landmarks: Landmarks;
}

/** All that a shape is, and so all that a baked file holds. */
export interface ShapeData {
  /** In local space, with positive Jacobians. */
  readonly mesh: ElementMesh;
  readonly volume: number;
  /** Node indices by name. */
  readonly groups: ReadonlyMap<string, Uint32Array>;
  readonly embedding?: VertexEmbedding;
}

/** The data of a shape whose volume is that of its elements. */
export function describeElements(mesh: ElementMesh, groups: ShapeData["groups"] = new Map()): ShapeData {
  const map = new ElementMap(mesh);
  let volume = 0;
  for (let element = 0; element < map.elementCount; element++) volume += map.volume(element);
  return { mesh, volume, groups };
}
