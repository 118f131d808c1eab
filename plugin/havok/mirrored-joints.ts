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
import type { Physics6DoFConstraint, PhysicsConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { cd, coincide } from "../constraints/primitives";
import { between, combine, rigidTerms } from "../constraints/probe";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { springTraits, type Primitive, type RowTraits } from "../solver/rows";
import type { Probe, Term } from "../solver/step";
import { lock, stick, stop, type Restraint } from "./restraints";
import { placePoint, type RigidProxy } from "./rigid-proxy";

export interface MirroredRow {
  /** Tells the row from its owner's others, from step to step. */
  readonly name: string;
  readonly primitive: Primitive;
  readonly traits?: RowTraits;
  /** The name of the row whose push widens this one's bounds. */
  readonly grip?: { readonly name: string; readonly friction: number };
  readonly restraint?: Restraint;
  /** Havok's spring undoes an unknown share of each correction, which no restraint can prevent. */
  readonly isSpring?: boolean;
}

/** One of a constraint's coordinates: its value in Havok, and `direction`·`change`, what the offsets add to it. */
interface Coordinate {
  readonly axis: PhysicsConstraintAxis;
  readonly value: number;
  readonly direction: Vec3;
  readonly change: Probe;
}

const { LINEAR_X, LINEAR_Y, LINEAR_Z, ANGULAR_X, ANGULAR_Y, ANGULAR_Z, LINEAR_DISTANCE } = PhysicsConstraintAxis;
const SLIDES = [LINEAR_X, LINEAR_Y, LINEAR_Z];
const TURNS = [ANGULAR_X, ANGULAR_Y, ANGULAR_Z];

/** Metres or radians. No offset reaches a limit that is farther away. */
const FARTHEST_LIMIT = 1;
/** Havok's limits give a little. The solver's copy does not follow it this far in, or it would be thrown back out. */
const DEEPEST_LIMIT = 0.02;

export function offsetProbe(terms: readonly Term[]): Probe {
  return { constant: v3.vec3(), travel: v3.vec3(), terms };
}

/** For a step of `h`, which is `share` of Havok's. */
export function mirrorJoint(
  plugin: HavokPlugin,
  constraint: PhysicsConstraint,
  a: RigidProxy,
  b: RigidProxy,
  h: number,
  share: number,
): MirroredRow[] {
  if (!plugin.getEnabled(constraint)) return [];
  const { limits = [] } = constraint as Partial<Physics6DoFConstraint>;
  return coordinatesOf(constraint, a, b).flatMap(({ axis, value, direction, change }): MirroredRow[] => {
    const mode = plugin.getAxisMode(constraint, axis);
    const isLimited = mode === PhysicsConstraintAxisLimitMode.LIMITED;
    const min = (isLimited ? plugin.getAxisMinLimit(constraint, axis) : null) ?? -Infinity;
    const max = (isLimited ? plugin.getAxisMaxLimit(constraint, axis) : null) ?? Infinity;
    const primitive = cd(direction, change);
    const isLocked = mode === PhysicsConstraintAxisLimitMode.LOCKED || min === max;
    const { stiffness, damping = 0 } = limits.find((limit) => limit.axis === axis) ?? {};
    if (stiffness) {
      const isStretched = isLocked || value < min || value > max;
      return isStretched
        ? [{ name: `${axis} spring`, primitive, traits: springTraits(stiffness, damping, h), isSpring: true }]
        : [];
    }
    if (isLocked) {
      const held = SLIDES.includes(axis) ? coincide(direction, change) : primitive;
      return [{ name: `${axis}`, primitive: held, restraint: lock }];
    }

    const rows: MirroredRow[] = [];
    for (const [sign, room] of [
      [1, Math.max(value - min, -DEEPEST_LIMIT)],
      [-1, Math.max(max - value, -DEEPEST_LIMIT)],
    ]) {
      if (room > FARTHEST_LIMIT) continue;
      const away = cd(direction, combine([sign, change]), -room);
      rows.push({
        name: `${axis} ${sign}`,
        primitive: away,
        traits: { upper: 0, impact: 0 },
        restraint: stop(Math.max(room, 0), h / share),
      });
    }
    if (axis !== LINEAR_DISTANCE && plugin.getAxisMotorType(constraint, axis) === PhysicsConstraintMotorType.VELOCITY) {
      const strength = plugin.getAxisMotorMaxForce(constraint, axis) ?? 0;
      rows.push({
        name: `${axis} motor`,
        primitive,
        traits: { lower: -strength, upper: strength, relaxation: 1 },
        restraint: stick,
      });
    }
    return rows;
  });
}

function coordinatesOf({ options }: PhysicsConstraint, a: RigidProxy, b: RigidProxy): Coordinate[] {
  const axesA = frameOf(a, options.axisA, options.perpAxisA);
  const axesB = frameOf(b, options.axisB, options.perpAxisB);
  const [localA, localB] = [options.pivotA, options.pivotB].map((pivot) => v3.vec3(pivot?.x, pivot?.y, pivot?.z));
  const pointB = placePoint(b.end, localB);
  const line = v3.subtract(v3.vec3(), pointB, placePoint(a.end, localA));
  // Measured at b's pivot on both bodies, so that a slider's offset turns with its rail.
  const inA = m3.applyTranspose(v3.vec3(), a.end.rotation, v3.subtract(v3.vec3(), pointB, a.end.position));
  const change = offsetProbe(between(a.probe(inA, 1), b.probe(localB, 1)).terms);

  const slides = SLIDES.map((axis, index) => ({
    axis,
    value: v3.dot(axesA[index], line),
    direction: axesA[index],
    change,
  }));
  const turns = TURNS.map((axis, index) => {
    const [next, last] = [(index + 1) % 3, (index + 2) % 3];
    const turnOf = ({ step }: RigidProxy): Probe => offsetProbe(rigidTerms(step, 0, axesA[next]));
    const sine = v3.dot(axesA[last], axesB[next]) - v3.dot(axesA[next], axesB[last]);
    const cosine = v3.dot(axesA[next], axesB[next]) + v3.dot(axesA[last], axesB[last]);
    return { axis, value: Math.atan2(sine, cosine), direction: axesA[last], change: between(turnOf(a), turnOf(b)) };
  });
  const distance = { axis: LINEAR_DISTANCE, value: v3.length(line), direction: v3.normalize(v3.vec3(), line), change };
  return [...slides, ...turns, ...(distance.value > 0 ? [distance] : [])];
}

/** The axes of one end of a constraint, with Babylon's defaults. */
function frameOf({ end }: RigidProxy, axis: Vector3 = Vector3.Right(), perpendicular?: Vector3): Vec3[] {
  const [first, second] = [axis, perpendicular ?? axis.getNormalToRef(new Vector3())].map((local) =>
    v3.normalize(v3.vec3(), m3.apply(v3.vec3(), end.rotation, local.asArray())),
  );
  return [first, second, v3.cross(v3.vec3(), first, second)];
}
