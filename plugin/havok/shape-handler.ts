/** The entry of the worker that builds large colliders. */
import type { Answer } from "../worker/spawn";
import { buffersIn } from "../worker/transfer";
import { buildGeometry, packGeometry, type PackedGeometry, type TriangleShape } from "./shape-triangles";

export default function handle(shape: TriangleShape): Answer<PackedGeometry | undefined> {
  const geometry = buildGeometry(shape);
  const reply = geometry && packGeometry(geometry);
  return { reply, transfer: [...buffersIn(reply)] };
}
