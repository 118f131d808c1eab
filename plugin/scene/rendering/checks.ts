import type { Scene } from "@babylonjs/core/scene";
import { SoftBodyError } from "../../errors";
import type { ElementMesh } from "../../fem/elements/element";
import type { Embedded, MeshPart, PartVertices } from "./mesh-part";

/** Refuses a part that does not fit its mesh, before anything is changed. */
export function checkPart(part: MeshPart, weightCount: number, scene: Scene): void {
  const { mesh } = part;
  if (mesh.isDisposed()) refuse(part, "is disposed. Make the soft body from a living mesh.");
  if (mesh.getScene() !== scene) refuse(part, "belongs to another scene. Make the soft body in the mesh's own scene.");
  const vertexCount = mesh.getTotalVertices();
  if (vertexCount === 0) refuse(part, "has no vertices. Wait until it has loaded, or leave it out of the soft body.");

  const checkLength = (name: string, length: number | undefined, perVertex: number): void => {
    if (length === undefined || length === perVertex * vertexCount) return;
    refuse(
      part,
      `has ${vertexCount} vertices, but its soft body has ${name} for ${length / perVertex}. ` +
        "Finish editing the geometry before making the soft body.",
    );
  };
  checkLength("positions", part.positions.length, 3);
  checkLength("normals", part.normals?.length, 3);
  checkLength("tangents", part.tangents?.length, 4);
  checkLength("weights", weightCount, 1);
}

/** Refuses an embedding that does not fit its elements. */
export function checkEmbedding(part: Embedded<PartVertices>, rest: ElementMesh): void {
  const checkFinite = (name: string, values: Float32Array): void => {
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return;
    refuse(part, `has ${values[bad]} in the ${name} of vertex ${Math.floor(bad / 3)}. Give it finite values.`);
  };
  // Exported models often have NaN normals or tangents on degenerate faces, which are harmless.
  checkFinite("positions", part.positions);
  checkFinite("coordinates", part.coordinates);

  const elementCount = rest.connectivity.length / rest.element.nodeCount;
  const stray = part.elements.findIndex((element) => element >= elementCount);
  if (stray >= 0) {
    refuse(
      part,
      `has vertex ${stray} in element ${part.elements[stray]}, but its shape has ${elementCount} elements. ` +
        "Embed the mesh in the shape that the body uses.",
    );
  }
}

function refuse({ mesh }: PartVertices, problem: string): never {
  throw new SoftBodyError(`Mesh "${mesh.name}" ${problem}`);
}
