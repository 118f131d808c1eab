import type { Vec3 } from "../../math/tuple";
import type { Box } from "../../math/vec3";
import type { Outline } from "./features";

/** The surface of one rigid shape, in the shape's own frame. It never changes, so any number of bodies can share it. */
export interface ColliderGeometry {
  /** What `shapeDistance` reads: vec4s as `layout.ts` describes, which can be copied anywhere in a buffer. */
  readonly data: Float32Array;
  /** The bounds of the surface. A height field's solid carries on below them. */
  readonly min: Vec3;
  readonly max: Vec3;
  /**
   * Spheres inside the shape, as x, y, z and radius, on the parts that could slip between a soft body's samples.
   * They lie about `spacing` apart, corners first, in a stable order. There are at most `MAX_FEATURES`: on a huge
   * shape the spacing widens, and `tileSamplerOf` leads to the rest. The array is cached, so do not change it.
   */
  features(spacing: number): Float64Array;
  /** Whether a box is sure to hold none. Most bodies never come near a floor's edges, and need not have them sampled. */
  isClearOfFeatures?(box: Box): boolean;
}

export interface OutlinedGeometry extends ColliderGeometry {
  /** Works out the corners and creases that its features lie on. */
  outline(): Outline;
}
