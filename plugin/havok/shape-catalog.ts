import type { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { PhysicsShapeType, type PhysicsShapeParameters } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsShape } from "@babylonjs/core/Physics/v2/physicsShape";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { HP_ShapeId } from "@babylonjs/havok";
import type { ColliderGeometry, Quat, Vec3 } from "../contact/shapes/geometry";
import { composeRotations, multiply, NO_ROTATION, ORIGIN, rotate } from "../contact/shapes/vectors";
import { addScaled } from "../math/tuple";
import { havokOf, shapeIdOf, shapeWithId } from "./internals";
import { recipeFor, UNIT_SCALE, type Recipe } from "./shape-recipes";
import { readSurface, type ColliderSurface } from "./shape-surface";
import { buildGeometry, type TriangleShape } from "./shape-triangles";

export type { ColliderSurface } from "./shape-surface";

/** One leaf of a shape, placed in the frame of the `PhysicsBody` that has the shape. */
export interface ColliderPart {
  readonly geometry: ColliderGeometry;
  readonly position: Vec3;
  readonly rotation: Quat;
  /** The leaf. It may have been disposed: Havok keeps a shape for as long as a body or a container has it. */
  readonly shape: PhysicsShape;
  /** Havok's handle of the leaf. */
  readonly shapeId: HP_ShapeId;
}

interface Placement {
  readonly position: Vec3;
  readonly rotation: Quat;
  readonly scale: Vec3;
}

interface KnownShape {
  readonly shape: PhysicsShape;
  readonly id: HP_ShapeId;
  /** A container has none. */
  readonly recipe?: Recipe;
  readonly children: { readonly entry: KnownShape; readonly placement: Placement }[];
  /** By scale, so that the copies of a leaf share one geometry. */
  geometries?: Map<string, ColliderGeometry | undefined>;
  /** Whether a body has been given it. */
  isAssigned?: boolean;
  /** Stops the worker that is building a geometry for it. */
  building?: AbortController;
  parts?: readonly ColliderPart[];
  /** The catalog's revision when the children last changed, and when `parts` was last known to be right. */
  editedAt: number;
  checkedAt: number;
}

const IN_PLACE: Placement = { position: ORIGIN, rotation: NO_ROTATION, scale: UNIT_SCALE };
const NO_PARTS: readonly ColliderPart[] = [];

/** A game that animates a child's scale adds it anew in each frame, and must not pile up geometries. */
const MAX_CACHED_SCALES = 64;

/** Up to this many triangles are built in a millisecond or two, when they are first touched. */
const MOST_TRIANGLES_AT_ONCE = 200;

/**
 * Describes Havok's shapes to the solver. The plugin calls `initShape`, `addChild`, `removeChild` and `setShape` from
 * its overrides of the same names, after `super`. A large geometry is built in a worker as soon as a body has it, and
 * any other when `partsOf` asks. An entry goes when its shape does.
 */
export class ShapeCatalog {
  /** Rises when a container changes. The plugin raises it too, for a material, a mask or a motion type. */
  public revision = 0;
  private readonly plugin: HavokPlugin;
  private readonly entries = new WeakMap<PhysicsShape, KnownShape>();
  private readonly builds = new Set<Promise<void>>();

  public constructor(plugin: HavokPlugin) {
    this.plugin = plugin;
  }

  public get isBuilding(): boolean {
    return this.builds.size > 0;
  }

  /** Resolves when the workers have built what they were given. */
  public async whenBuiltAsync(): Promise<void> {
    await Promise.all(this.builds);
  }

  public setShape(shape: PhysicsShape): void {
    const entry = this.entryOf(shape);
    if (!entry || entry.isAssigned) return;
    entry.isAssigned = true;
    this.buildAhead(entry, UNIT_SCALE);
  }

  public initShape(shape: PhysicsShape, type: PhysicsShapeType, options: PhysicsShapeParameters): void {
    const id = shapeIdOf(shape);
    if (id) {
      const recipe =
        type === PhysicsShapeType.CONTAINER ? undefined : recipeFor(havokOf(this.plugin), id, type, options);
      this.entries.set(shape, { shape, id, recipe, children: [], editedAt: 0, checkedAt: 0 });
    }
  }

  public addChild(
    shape: PhysicsShape,
    child: PhysicsShape,
    translation?: Vector3,
    rotation?: Quaternion,
    scale?: Vector3,
  ): void {
    const container = this.entryOf(shape);
    const entry = this.entryOf(child);
    if (container && entry && this.havokDiffers(container)) {
      const placement: Placement = {
        position: translation?.asArray() ?? ORIGIN,
        rotation: rotation?.asArray() ?? NO_ROTATION,
        scale: scale?.asArray() ?? UNIT_SCALE,
      };
      container.children.push({ entry, placement });
      container.editedAt = ++this.revision;
      if (container.isAssigned) this.buildAhead(entry, placement.scale);
    }
  }

  public removeChild(shape: PhysicsShape, childIndex: number): void {
    const container = this.entryOf(shape);
    if (container && this.havokDiffers(container)) {
      container.children.splice(childIndex, 1);
      container.editedAt = ++this.revision;
    }
  }

  /**
   * The leaves of a shape, which must be undisposed or in use by a body. Returns the same array until a container in
   * the shape changes.
   */
  public partsOf(shape: PhysicsShape): readonly ColliderPart[] {
    const entry = this.entryOf(shape);
    if (!entry) {
      return NO_PARTS;
    }
    if (!entry.parts || (entry.checkedAt < this.revision && isEditedSince(entry, entry.checkedAt))) {
      entry.parts = flatten(entry, IN_PLACE);
    }
    entry.checkedAt = this.revision;
    return entry.parts;
  }

  /** The material, masks and trigger flag that Havok uses now, for a part that `partsOf` has just returned. */
  public surfaceOf(part: ColliderPart): ColliderSurface {
    return readSurface(havokOf(this.plugin), part.shapeId, part.shape.isTrigger);
  }

  private buildAhead(entry: KnownShape, scale: Vec3): void {
    for (const child of entry.children) this.buildAhead(child.entry, multiply(scale, child.placement.scale));
    if (typeof entry.recipe !== "object" || entry.building || entry.geometries?.has(scale.join())) return;
    const shape = entry.recipe.read(scale);
    if (shape.indices.length <= 3 * MOST_TRIANGLES_AT_ONCE) return;
    const build = buildInWorker(entry, scale, shape).finally(() => this.builds.delete(build));
    this.builds.add(build);
  }

  private entryOf(shape: PhysicsShape): KnownShape | undefined {
    const known = this.entries.get(shape);
    const id = known ? undefined : shapeIdOf(shape);
    if (!id) {
      return known;
    }
    // The shape wraps a Havok handle: either another shape's, or one from the raw API, which only has triangles to tell.
    const original = shapeWithId(this.plugin, id);
    const entry = original && this.entries.get(original);
    if (entry) {
      this.entries.set(shape, entry);
    } else {
      this.initShape(shape, PhysicsShapeType.MESH, {});
    }
    return this.entries.get(shape);
  }

  /** Havok ignores an edit that it cannot make, such as removing a child that is not there. */
  private havokDiffers(container: KnownShape): boolean {
    const [, childCount] = havokOf(this.plugin).HP_Shape_GetNumChildren(container.id);
    return !container.recipe && childCount !== container.children.length;
  }
}

function isEditedSince(entry: KnownShape, revision: number): boolean {
  return entry.editedAt > revision || entry.children.some((child) => isEditedSince(child.entry, revision));
}

function flatten(entry: KnownShape, placement: Placement): ColliderPart[] {
  if (!entry.recipe) {
    return entry.children.flatMap((child) => flatten(child.entry, compose(placement, child.placement)));
  }
  const { position, rotation, scale } = placement;
  if (!entry.geometries?.has(scale.join())) {
    entry.building?.abort();
    const { recipe } = entry;
    keep(entry, scale, typeof recipe === "object" ? buildGeometry(recipe.read(scale)) : recipe(scale));
  }
  const geometry = entry.geometries?.get(scale.join());
  return geometry ? [{ geometry, position, rotation, shape: entry.shape, shapeId: entry.id }] : [];
}

function keep(entry: KnownShape, scale: Vec3, geometry: ColliderGeometry | undefined): void {
  entry.geometries ??= new Map();
  if (entry.geometries.size === MAX_CACHED_SCALES) entry.geometries.clear();
  entry.geometries.set(scale.join(), geometry);
}

async function buildInWorker(entry: KnownShape, scale: Vec3, shape: TriangleShape): Promise<void> {
  const { signal } = (entry.building = new AbortController());
  try {
    const { buildGeometryAsync } = await import("./shape-worker");
    const geometry = await buildGeometryAsync(shape, signal);
    if (!signal.aborted) keep(entry, scale, geometry);
  } catch {
    // The first touch then builds it on this thread, and throws if anything is wrong with the shape.
  } finally {
    entry.building = undefined;
  }
}

/** Havok multiplies scales axis by axis, whatever rotation lies between them, so nothing shears. */
function compose(outer: Placement, inner: Placement): Placement {
  return {
    position: addScaled(outer.position, rotate(multiply(inner.position, outer.scale), outer.rotation), 1),
    rotation: composeRotations(outer.rotation, inner.rotation),
    scale: multiply(outer.scale, inner.scale),
  };
}
