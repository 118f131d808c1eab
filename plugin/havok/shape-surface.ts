import { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import type { HavokPhysicsWithBindings, HP_ShapeId, MaterialCombine } from "@babylonjs/havok";

/** How a part collides. Havok takes all of it from the leaf shape, and ignores what is set on containers. */
export interface ColliderSurface {
  readonly friction: number;
  readonly staticFriction: number;
  readonly restitution: number;
  readonly frictionCombine: PhysicsMaterialCombineMode;
  readonly restitutionCombine: PhysicsMaterialCombineMode;
  /** Two shapes collide when each one's membership shares a bit with the other's collide mask. */
  readonly membershipMask: number;
  readonly collideMask: number;
  readonly isTrigger: boolean;
}

/** Asks Havok, because `shape.material` is a copy that can be edited to no effect, and a disposed shape has no masks. */
export function readSurface(havok: HavokPhysicsWithBindings, id: HP_ShapeId, isTrigger: boolean): ColliderSurface {
  const [, [staticFriction, friction, restitution, frictionMode, restitutionMode]] = havok.HP_Shape_GetMaterial(id);
  const [, [membershipMask, collideMask]] = havok.HP_Shape_GetFilterInfo(id);
  return {
    friction,
    staticFriction,
    restitution,
    frictionCombine: combineMode(havok, frictionMode),
    restitutionCombine: combineMode(havok, restitutionMode),
    membershipMask,
    collideMask,
    isTrigger,
  };
}

function combineMode(havok: HavokPhysicsWithBindings, mode: MaterialCombine): PhysicsMaterialCombineMode {
  switch (mode) {
    case havok.MaterialCombine.MINIMUM:
      return PhysicsMaterialCombineMode.MINIMUM;
    case havok.MaterialCombine.MAXIMUM:
      return PhysicsMaterialCombineMode.MAXIMUM;
    case havok.MaterialCombine.ARITHMETIC_MEAN:
      return PhysicsMaterialCombineMode.ARITHMETIC_MEAN;
    case havok.MaterialCombine.MULTIPLY:
      return PhysicsMaterialCombineMode.MULTIPLY;
    default:
      return PhysicsMaterialCombineMode.GEOMETRIC_MEAN;
  }
}

export type Masks = Pick<ColliderSurface, "membershipMask" | "collideMask">;

export function canCollide(a: Masks, b: Masks): boolean {
  return (a.membershipMask & b.collideMask) !== 0 && (b.membershipMask & a.collideMask) !== 0;
}

/** Of two modes, the one that Babylon lists later holds. */
export function combineCoefficients(
  a: number,
  modeA: PhysicsMaterialCombineMode,
  b: number,
  modeB: PhysicsMaterialCombineMode,
): number {
  switch (Math.max(modeA, modeB) as PhysicsMaterialCombineMode) {
    case PhysicsMaterialCombineMode.MINIMUM:
      return Math.min(a, b);
    case PhysicsMaterialCombineMode.MAXIMUM:
      return Math.max(a, b);
    case PhysicsMaterialCombineMode.ARITHMETIC_MEAN:
      return (a + b) / 2;
    case PhysicsMaterialCombineMode.MULTIPLY:
      return a * b;
    default:
      return Math.sqrt(a * b);
  }
}
