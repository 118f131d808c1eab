import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { ElementMesh } from "../../fem/elements/element";
import type { Numbers } from "../../math/vec3";

/** One drawn mesh of a body in the pose that it had when the body was made, in the local space of the body's node. */
export interface MeshPart {
  readonly mesh: Mesh;
  readonly positions: Float32Array;
  readonly normals?: Float32Array;
  /** Four values a vertex, as in Babylon. */
  readonly tangents?: Float32Array;
}

/** The material point that carries each vertex of a part. */
export interface EmbeddedPart extends MeshPart {
  readonly elements: Uint32Array;
  /** Three parametric coordinates a vertex, which may lie outside the element. */
  readonly coordinates: Float32Array;
}

/** Where a body's nodes are now. Every member may change from one frame to the next. */
export interface LiveNodes {
  /** The world position that node positions are measured from, along the world's axes. */
  readonly origin: Numbers;
  /** World-space bounds of the nodes. */
  readonly min: Numbers;
  readonly max: Numbers;
  /** Rises whenever the nodes have moved. */
  readonly revision: number;
  /** Three values a node. On the GPU backend it is a recent copy, good for picking and not for drawing. */
  hostPositions(): Numbers;
  /** On the GPU backend: one vec4 a node, from vec4 number `offset` on. All bodies of a scene share the buffer. */
  readonly device?: { readonly buffer: StorageBuffer; readonly offset: number };
}

export interface SkinSource {
  /** The elements at rest, in the same space as the parts. */
  readonly rest: ElementMesh;
  readonly parts: readonly EmbeddedPart[];
  readonly nodes: LiveNodes;
}
