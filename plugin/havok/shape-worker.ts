import type { ColliderGeometry } from "../contact/shapes/geometry";
import { WorkerPool } from "../worker/pool";
import source from "./shape-handler.ts?handler";
import { unpackGeometry, type PackedGeometry, type TriangleShape } from "./shape-triangles";

const pool = /* @__PURE__ */ new WorkerPool<TriangleShape, PackedGeometry | undefined, never>(source);

export async function buildGeometryAsync(
  shape: TriangleShape,
  signal: AbortSignal,
): Promise<ColliderGeometry | undefined> {
  const packed = await pool.request(shape, undefined, signal);
  return packed && unpackGeometry(packed);
}
