import { Mat3 } from "../math/mat3";
import { Vec3 } from "../math/vec3";
import { Arena, Doubles } from "../memory";
import { RigidStep } from "../shared";
import { Body } from "./body";

/** A dynamic Havok body. Node 0 is the translation away from Havok's copy, and node 1 the turn. */
@unmanaged
export class RigidBody extends Body {
  public input: RigidStep;
  /** These map an arm of Havok's copy at the step's end to the offset of its tip at the start, and to the solver's arm. */
  public startShift: Mat3;
  public endTurn: Mat3;
  /** The turn's step if nothing acts on the body, with which `endTurn` is exact. */
  public guess: Vec3;
  /** `velocityChanges` of the step before. */
  public earlierChanges: Doubles;
  /** A 3×3 block for each node: its own, and the inverse of that with what its links add. */
  public diagonal: Doubles;
  public inverseDiagonal: Doubles;

  public static create(arena: Arena): RigidBody {
    const body = arena.make<RigidBody>();
    body.allocate(arena, 2);
    body.isRigid = true;
    body.startShift = arena.doubles(9);
    body.endTurn = arena.doubles(9);
    body.guess = arena.doubles(3);
    body.earlierChanges = arena.doubles(6);
    body.diagonal = arena.doubles(18);
    body.inverseDiagonal = arena.doubles(18);
    return body;
  }
}
