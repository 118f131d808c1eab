import type { Scene } from "@babylonjs/core/scene";
import { SoftBodyError } from "../../errors";
import type { ElementMesh } from "../../fem/elements/element";
import type { EmbeddedPart } from "./skin";

/** Refuses a part that does not fit its mesh or its elements, before anything is changed. */
export function checkPart(part: EmbeddedPart, rest: ElementMesh, scene: Scene): void {
  const { mesh } = part;
  const refuse = (problem: string): never => {
    throw new SoftBodyError(`Mesh "${mesh.name}" ${problem}`);
  };
  if (mesh.isDisposed()) refuse("is disposed. Make the soft body from a living mesh.");
  if (mesh.getScene() !== scene) refuse("belongs to another scene. Make the soft body in the mesh's own scene.");
  const vertexCount = mesh.getTotalVertices();
  if (vertexCount === 0) refuse("has no vertices. Wait until it has loaded, or leave it out of the soft body.");

  const checkLength = (name: string, values: Float32Array | Uint32Array | undefined, perVertex: number): void => {
    if (!values) return;
    if (values.length !== perVertex * vertexCount) {
      refuse(
        `has ${vertexCount} vertices, but its soft body has ${name} for ${values.length / perVertex}. ` +
          "Finish editing the geometry before making the soft body.",
      );
    }
  };
  const checkFinite = (name: string, values: Float32Array): void => {
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) {
      refuse(`has ${values[bad]} in the ${name} of vertex ${Math.floor(bad / 3)}. Give it finite values.`);
    }
  };
  checkLength("positions", part.positions, 3);
  checkLength("normals", part.normals, 3);
  checkLength("tangents", part.tangents, 4);
  checkLength("elements", part.elements, 1);
  checkLength("coordinates", part.coordinates, 3);
  // Exported models often have NaN normals or tangents on degenerate faces, which are harmless.
  checkFinite("positions", part.positions);
  checkFinite("coordinates", part.coordinates);

  const elementCount = rest.connectivity.length / rest.element.nodeCount;
  const stray = part.elements.findIndex((element) => element >= elementCount);
  if (stray >= 0) {
    refuse(
      `has vertex ${stray} in element ${part.elements[stray]}, but its shape has ${elementCount} elements. ` +
        "Embed the mesh in the shape that the body uses.",
    );
  }
}
