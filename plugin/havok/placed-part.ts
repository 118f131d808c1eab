import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import type { Pose } from "./pose";
import type { RigidProxy } from "./rigid-proxy";
import type { ColliderPart, ColliderSurface, ShapeCatalog } from "./shape-catalog";

const partRotation = /* @__PURE__ */ m3.mat3();

export function placePart(
  pose: Pose,
  part: ColliderPart,
  out: Pose = { position: v3.vec3(), rotation: m3.mat3() },
): Pose {
  m3.multiply(out.rotation, pose.rotation, rotation.fromQuaternion(partRotation, ...part.rotation));
  v3.add(out.position, m3.apply(out.position, pose.rotation, part.position), pose.position);
  return out;
}

/** One leaf shape of one rigid body. What it works out is shared by every soft body near it, and kept while it holds. */
export class PlacedPart {
  /** About how many metres across it is. */
  public readonly size: number;
  private readonly placed: Pose = { position: v3.vec3(), rotation: m3.mat3() };
  private placedFor: Pose | undefined;
  private known: ColliderSurface | undefined;
  private knownAt = 0;

  public constructor(
    public readonly proxy: RigidProxy,
    public readonly part: ColliderPart,
    private readonly catalog: ShapeCatalog,
  ) {
    this.size = v3.distance(part.geometry.min, part.geometry.max);
  }

  /** When the step began. */
  public get pose(): Pose {
    const { start } = this.proxy;
    if (start !== this.placedFor) placePart((this.placedFor = start), this.part, this.placed);
    return this.placed;
  }

  public get surface(): ColliderSurface {
    return this.proxy.surfaceFrom(this.shapeSurface);
  }

  private get shapeSurface(): ColliderSurface {
    const { catalog, part, known } = this;
    if (known && this.knownAt === catalog.revision && known.isTrigger === part.shape.isTrigger) return known;
    this.knownAt = catalog.revision;
    return (this.known = catalog.surfaceOf(part));
  }
}
