/**
 * Havok's constraints on the bodies in the solve, as rows that keep the solver's offsets from breaking them. Without
 * them the solver would take a hinged link for a free one, and Havok would undo its work a few frames later.
 */
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import {
  PhysicsConstraintAxis,
  PhysicsConstraintAxisLimitMode,
  PhysicsConstraintMotorType,
} from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { cd, type Primitive, type RowTraits } from "../constraints/primitives";
import { between, rigidTerms } from "../constraints/probe";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import type { Probe } from "../solver/step";
import { placePoint, type RigidProxy } from "./rigid-proxy";
import type { HavokJoint } from "./rigid-world";

export interface MirroredRow {
  /** Tells the row from its owner's others, from step to step. */
  readonly name: string;
  readonly primitive: Primitive;
  readonly traits?: RowTraits;
  /** The name of the row whose push widens this one's bounds. */
  readonly grip?: { readonly name: string; readonly friction: number };
}

const { LINEAR_X, LINEAR_Y, LINEAR_Z, ANGULAR_X, ANGULAR_Y, ANGULAR_Z, LINEAR_DISTANCE } = PhysicsConstraintAxis;
const AXES = [LINEAR_X, LINEAR_Y, LINEAR_Z, ANGULAR_X, ANGULAR_Y, ANGULAR_Z];

function offsetOnly({ terms }: Probe): Probe {
  return { constant: v3.vec3(), travel: v3.vec3(), terms };
}

export function mirrorJoint(
  plugin: HavokPlugin,
  { constraint }: HavokJoint,
  a: RigidProxy,
  b: RigidProxy,
): MirroredRow[] {
  if (!plugin.getEnabled(constraint)) return [];
  const {
    pivotA = Vector3.ZeroReadOnly,
    pivotB = Vector3.ZeroReadOnly,
    axisA = Vector3.RightReadOnly,
    perpAxisA,
  } = constraint.options;
  const toWorld = ({ x, y, z }: { x: number; y: number; z: number }): Vec3 =>
    v3.normalize(v3.vec3(), m3.apply(v3.vec3(), a.end.rotation, [x, y, z]));
  const axes = [toWorld(axisA), toWorld(perpAxisA ?? axisA.clone().getNormalToRef(new Vector3()))];
  axes.push(v3.cross(v3.vec3(), axes[0], axes[1]));

  const localB = v3.vec3(pivotB.x, pivotB.y, pivotB.z);
  const pointB = placePoint(b.end, localB);
  // Measured at b's pivot on both bodies, so that a slider's offset turns with its rail.
  const inA = m3.applyTranspose(v3.vec3(), a.end.rotation, v3.subtract(v3.vec3(), pointB, a.end.position));
  const span = offsetOnly(between(a.probe(inA, 1), b.probe(localB, 1)));

  const rows: MirroredRow[] = [];
  AXES.forEach((axis, index) => {
    const isLocked = plugin.getAxisMode(constraint, axis) === PhysicsConstraintAxisLimitMode.LOCKED;
    const isDriven = !isLocked && plugin.getAxisMotorType(constraint, axis) === PhysicsConstraintMotorType.VELOCITY;
    if (!isLocked && !isDriven) return;
    const strength = isLocked ? Infinity : (plugin.getAxisMotorMaxForce(constraint, axis) ?? 0);
    const turnOf = ({ step }: RigidProxy): Probe =>
      offsetOnly({ ...span, terms: rigidTerms(step, 0, axes[(index + 1) % 3]) });
    const primitive = index < 3 ? cd(axes[index], span) : cd(axes[(index + 2) % 3], between(turnOf(a), turnOf(b)));
    rows.push({
      name: String(axis),
      primitive,
      traits: { lower: -strength, upper: strength, relaxation: isLocked ? 0 : 1 },
    });
  });

  if (plugin.getAxisMode(constraint, LINEAR_DISTANCE) === PhysicsConstraintAxisLimitMode.LIMITED) {
    const line = v3.subtract(v3.vec3(), pointB, placePoint(a.end, [pivotA.x, pivotA.y, pivotA.z]));
    const longest = plugin.getAxisMaxLimit(constraint, LINEAR_DISTANCE) ?? Infinity;
    const isRod = plugin.getAxisMinLimit(constraint, LINEAR_DISTANCE) === longest;
    const slack = isRod ? 0 : Math.max(longest - v3.length(line), 0);
    rows.push({
      name: "distance",
      primitive: cd(v3.normalize(line, line), span, slack),
      traits: isRod ? {} : { lower: 0 },
    });
  }
  return rows;
}
