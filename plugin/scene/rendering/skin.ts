import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { Numbers } from "../../math/vec3";
import type { VertexWeights } from "./vertex-weights";

/** One drawn mesh of a body in the pose that it had when the body was made, in the local space of the body's node. */
export interface MeshPart extends PartVertices {
  readonly mesh: Mesh;
}

/** As much of a part as a worker can be sent. */
export interface PartVertices {
  readonly mesh: { readonly name: string };
  readonly positions: Float32Array;
  readonly normals?: Float32Array;
  /** Four values a vertex, as in Babylon. */
  readonly tangents?: Float32Array;
}

/** The material point that carries each vertex of a part. */
export type Embedded<Part extends PartVertices> = Part & {
  readonly elements: Uint32Array;
  /** Three parametric coordinates a vertex, which may lie outside the element. */
  readonly coordinates: Float32Array;
};

export interface WeighedPart extends MeshPart {
  /** Parts with the same vertices share them. */
  readonly weights: VertexWeights;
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
  /**
   * Three values a node, measured from `origin` as it is after the call. On the GPU backend it is a recent copy, good
   * for picking and not for drawing.
   */
  hostPositions(): Numbers;
  /** On the GPU backend: one vec4 a node, from vec4 number `offset` on. All bodies of a scene share the buffer. */
  readonly device?: { readonly buffer: StorageBuffer; readonly offset: number };
}

export interface SkinSource {
  readonly parts: readonly WeighedPart[];
  readonly nodes: LiveNodes;
}
