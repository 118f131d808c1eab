import { SoftBodyError } from "../../errors";
import type { ElementMesh } from "../../fem/elements/element";
import { boundingDiagonal, pointAt } from "../../math/tuple";
import type { PointLocator } from "../../meshing/locate";
import { forEachIndex, within, type Task } from "../../meshing/task";
import type { Embedded, PartVertices } from "../rendering/mesh-part";
import { weighVertices, type VertexWeights } from "../rendering/vertex-weights";
import { hasLandmarks, joinPositions } from "./landmarks";
import type { VertexEmbedding } from "./shape-data";

/** As much of a `SoftShape` as a worker has. */
interface Carrier {
  readonly mesh: ElementMesh;
  readonly locator: PointLocator;
  readonly embedding: VertexEmbedding | undefined;
}

/** As a part of the shape's diagonal. Further out, extrapolation turns a small wobble into a wild swing. */
const FURTHEST_OUTSIDE = 0.25;
const VERTICES_PER_PAUSE = 32;

export function* weighParts(shape: Carrier, parts: readonly PartVertices[]): Task<VertexWeights[]> {
  const weights: VertexWeights[] = [];
  for (const part of yield* embedParts(shape, parts)) weights.push(yield* weighVertices(shape.mesh, part));
  return weights;
}

/** Finds the material point that carries each vertex. */
export function* embedParts(shape: Carrier, parts: readonly PartVertices[]): Task<Embedded<PartVertices>[]> {
  const { embedding } = shape;
  const positions = joinPositions(parts);
  const chosen = embedding && hasLandmarks(positions, embedding.landmarks) ? embedding.elements : undefined;
  const vertexCount = positions.length / 3;
  const embedded: Embedded<PartVertices>[] = [];
  let first = 0;
  for (const part of parts) {
    const end = first + part.positions.length / 3;
    const stage = embedPart(shape, part, chosen?.subarray(first, end));
    embedded.push(yield* within(first / vertexCount, end / vertexCount, stage));
    first = end;
  }
  return embedded;
}

function* embedPart(
  { mesh, locator }: Carrier,
  part: PartVertices,
  chosen?: Uint32Array,
): Task<Embedded<PartVertices>> {
  const size = boundingDiagonal(mesh.positions);
  const elements = new Uint32Array(part.positions.length / 3);
  const coordinates = new Float32Array(part.positions.length);
  const embedVertex = (vertex: number): void => {
    const point = pointAt(part.positions, vertex);
    if (!point.every(Number.isFinite)) {
      throw new SoftBodyError(`Vertex ${vertex} of "${part.mesh.name}" is at ${point.join(", ")}. Make it finite.`);
    }
    const { element, at, distance } = chosen
      ? locator.locateIn(chosen[vertex], ...point)
      : locator.locateNear(elements[Math.max(vertex - 1, 0)], ...point);
    if (!chosen && distance > FURTHEST_OUTSIDE * size) {
      throw new SoftBodyError(
        `Vertex ${vertex} of "${part.mesh.name}" lies ${distance.toPrecision(3)} outside a shape that is ` +
          `${size.toPrecision(3)} across. Give the shape the mesh's own size and centre, before any scaling, ` +
          "or leave the shape out to have the mesh filled.",
      );
    }
    elements[vertex] = element;
    coordinates.set(at, 3 * vertex);
  };
  yield* forEachIndex(elements.length, embedVertex, VERTICES_PER_PAUSE);
  return { ...part, elements, coordinates };
}
