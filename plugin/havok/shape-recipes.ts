import { PhysicsShapeType, type PhysicsShapeParameters } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { HavokPhysicsWithBindings, HP_ShapeId } from "@babylonjs/havok";
import { boxGeometry, capsuleGeometry, cylinderGeometry, sphereGeometry } from "../contact/shapes/geometry";
import type { ColliderGeometry, Vec3 } from "../contact/shapes/geometry";
import { scale as times } from "../math/tuple";
import { multiply, NO_ROTATION, ORIGIN } from "../contact/shapes/vectors";
import { readHull, readTriangles } from "./shape-readback";
import type { TriangleShape } from "./shape-triangles";

/** Each takes the scale that the shape's containers give it. */
export type Recipe =
  /** `undefined` if there is nothing to touch. */
  | ((scale: Vec3) => ColliderGeometry | undefined)
  /** For a shape that may be too large to build in a frame. */
  | { read(scale: Vec3): TriangleShape };

export const UNIT_SCALE: Vec3 = [1, 1, 1];

/** Scales that differ by less than this share come from decomposing a matrix, and count as equal. */
const SAME_SCALE = 1e-5;

/**
 * Copies the few numbers that describe a shape, with `HavokPlugin`'s defaults, and leaves the work for later.
 * Scale acts as it does in Havok: spheres and capsules take its x alone, and height fields ignore it.
 */
export function recipeFor(
  havok: HavokPhysicsWithBindings,
  id: HP_ShapeId,
  type: PhysicsShapeType,
  options: PhysicsShapeParameters,
): Recipe {
  switch (type) {
    case PhysicsShapeType.SPHERE: {
      const center = options.center?.asArray() ?? ORIGIN;
      const radius = options.radius || 1;
      return ([factor]) => sphereGeometry(times(center, factor), Math.abs(radius * factor));
    }
    case PhysicsShapeType.CAPSULE:
    case PhysicsShapeType.CYLINDER: {
      const pointA = options.pointA?.asArray() ?? ORIGIN;
      const pointB = options.pointB?.asArray() ?? [0, 1, 0];
      const radius = options.radius ?? 0;
      const isCapsule = type === PhysicsShapeType.CAPSULE;
      return (scale) => {
        const [factor] = scale;
        if (isCapsule) {
          return capsuleGeometry(times(pointA, factor), times(pointB, factor), Math.abs(radius * factor));
        }
        return isUniform(scale.map(Math.abs))
          ? cylinderGeometry(multiply(pointA, scale), multiply(pointB, scale), Math.abs(radius * factor))
          : readHull(havok, id, scale);
      };
    }
    case PhysicsShapeType.BOX: {
      const center = options.center?.asArray() ?? ORIGIN;
      const extents = options.extents?.asArray() ?? UNIT_SCALE;
      const rotation = options.rotation?.asArray() ?? NO_ROTATION;
      const isAligned = rotation.slice(0, 3).every((component) => component === 0);
      // Stretched across its own axes, a box is no longer one.
      return (scale) =>
        isAligned || isUniform(scale)
          ? boxGeometry(multiply(center, scale), multiply(extents, scale), rotation)
          : readHull(havok, id, scale);
    }
    case PhysicsShapeType.CONVEX_HULL:
      return (scale) => readHull(havok, id, scale);
    case PhysicsShapeType.HEIGHTFIELD: {
      const { numHeightFieldSamplesX: samplesX = 0, numHeightFieldSamplesZ: samplesZ = 0 } = options;
      return { read: () => ({ ...readTriangles(havok, id), samplesX, samplesZ }) };
    }
    default:
      return { read: (scale) => ({ ...readTriangles(havok, id), scale }) };
  }
}

function isUniform([x, y, z]: readonly number[]): boolean {
  return Math.max(Math.abs(y - x), Math.abs(z - x)) <= SAME_SCALE * Math.abs(x);
}
