import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { ContactPoint, HP_CollectorId, HP_ShapeId, HP_WorldId, Quaternion } from "@babylonjs/havok";
import type { Numbers } from "../math/vec3";
import { havokOf, withCopyInHavok } from "./internals";

/** A fraction of a cast or a distance, the point on the query's shape in its own space, and that on the triangles. */
export type ProbeHit = readonly [measure: number, onShape: ContactPoint, onTriangles: ContactPoint];

function triple(vector: Numbers): [number, number, number] {
  return [vector[0], vector[1], vector[2]];
}

/** Has Havok test any of its shapes against loose triangles, nine coordinates each, in a world of their own. */
export class TriangleProbe {
  private made: { world: HP_WorldId; collector: HP_CollectorId } | undefined;

  public constructor(private readonly plugin: HavokPlugin) {}

  public cast(corners: Numbers, shape: HP_ShapeId, turn: Quaternion, from: Numbers, to: Numbers): ProbeHit | undefined {
    const havok = havokOf(this.plugin);
    return this.among(corners, (world, collector) => {
      havok.HP_World_ShapeCastWithCollector(world, collector, [shape, turn, triple(from), triple(to), false, [0n]]);
      return () => havok.HP_QueryCollector_GetShapeCastResult(collector, 0)[1];
    });
  }

  public nearest(
    corners: Numbers,
    shape: HP_ShapeId,
    turn: Quaternion,
    at: Numbers,
    reach: number,
  ): ProbeHit | undefined {
    const havok = havokOf(this.plugin);
    return this.among(corners, (world, collector) => {
      havok.HP_World_ShapeProximityWithCollector(world, collector, [shape, triple(at), turn, reach, false, [0n]]);
      return () => havok.HP_QueryCollector_GetShapeProximityResult(collector, 0)[1];
    });
  }

  public dispose(): void {
    if (!this.made) return;
    havokOf(this.plugin).HP_QueryCollector_Release(this.made.collector);
    havokOf(this.plugin).HP_World_Release(this.made.world);
    this.made = undefined;
  }

  /** `ask` runs a query, and returns the way to read its hit. */
  private among(
    corners: Numbers,
    ask: (world: HP_WorldId, collector: HP_CollectorId) => () => ProbeHit,
  ): ProbeHit | undefined {
    if (corners.length === 0) return undefined;
    const { plugin } = this;
    const havok = havokOf(plugin);
    this.made ??= { world: havok.HP_World_Create()[1], collector: havok.HP_QueryCollector_Create(1)[1] };
    const { world, collector } = this.made;
    const indices = Int32Array.from({ length: corners.length / 3 }, (_, index) => index);
    const [, mesh] = withCopyInHavok(plugin, Float32Array.from(corners), (vertices) =>
      withCopyInHavok(plugin, indices, (triangles) =>
        havok.HP_Shape_CreateMesh(vertices, indices.length, triangles, indices.length / 3),
      ),
    );
    if (!mesh[0]) return undefined;
    const [, body] = havok.HP_Body_Create();
    havok.HP_Body_SetShape(body, mesh);
    havok.HP_World_AddBody(world, body, true);
    const read = ask(world, collector);
    const hit = havok.HP_QueryCollector_GetNumHits(collector)[1] > 0 ? read() : undefined;
    havok.HP_World_RemoveBody(world, body);
    havok.HP_Body_Release(body);
    havok.HP_Shape_Release(mesh);
    return hit;
  }
}
