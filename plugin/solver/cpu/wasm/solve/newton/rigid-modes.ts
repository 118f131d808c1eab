// The preconditioner's third level: the translations and the turns of an island's free bodies, solved together.
import { Link } from "../../assemble/link";
import { endPositions, moveRigidly } from "../../integrate/motion";
import { factorDense, solveDense } from "../../math/dense";
import { addAffine, addWrench, combine } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { Doubles, List, scratch, statics } from "../../memory";
import { Tuning } from "../../shared";
import { Body } from "../../state/body";
import { SoftBody } from "../../state/soft-body";
import { balanceAlone } from "../momentum";
import { multiply } from "./links";

const MODES = 6;

const value = v3.vec3();
const arm = v3.vec3();
const crossing = m3.mat3();
/** For each mode of one body, the change of a link's probes. */
const changes = statics.doubles(MODES * 6);
const otherChanges = statics.doubles(MODES * 6);
const wrench = statics.doubles(MODES);

@unmanaged
export class RigidModes {
  private bodies: List<Body>;
  private free: List<Body>;
  private links: List<Link>;
  private width: i32;
  private matrix: Doubles;
  private vector: Doubles;

  public static create(bodies: List<Body>, links: List<Link>): RigidModes {
    const own = scratch.make<RigidModes>();
    const free = scratch.list<Body>();
    for (let index = 0; index < bodies.length; index++) {
      const body = bodies[index];
      const hasModes = body.pinnedCount === 0 && free.length < i32(Tuning.MAX_RIGID_MODE_BODIES);
      body.modeIndex = hasModes ? free.length : -1;
      if (hasModes) free.push(body);
    }
    own.bodies = bodies;
    own.free = free;
    own.links = links;
    own.width = MODES * free.length;
    own.matrix = scratch.doubles(own.width * own.width);
    own.vector = scratch.doubles(own.width);
    return own;
  }

  public factor(): void {
    const width = this.width;
    if (width === 0) return;
    this.matrix.clear(width * width);
    for (let index = 0; index < this.free.length; index++) {
      const block = this.matrix.from(MODES * index * (width + 1));
      for (let axis = 0; axis < 3; axis++) {
        block[axis * (width + 1)] = this.free[index].massTerm;
        v3.copy(block.from((3 + axis) * width + 3), v3.at(this.free[index].inertiaTerm, axis));
      }
    }
    for (let index = 0; index < this.links.length; index++)
      if (this.links[index].isActive) this.addLink(this.links[index]);
    factorDense(this.matrix, width);
  }

  /** Adds the answer for the bodies' `residual` to their `preconditioned`. */
  public addCorrection(): void {
    this.solve();
    for (let index = 0; index < this.free.length; index++) {
      const body = this.free[index];
      const mode = this.vector.from(MODES * index);
      const soft = changetype<SoftBody>(body);
      if (body.isRigid) combine(body.preconditioned, body.preconditioned, mode, 1, MODES);
      else {
        m3.addCrossing(m3.clear(crossing), mode.from(3), 1);
        addAffine(body.preconditioned, endPositions(soft), soft.endCentre, crossing, mode, body.nodeCount);
      }
    }
  }

  /** Solves exactly for the bodies' rigid motions, so that an unfinished solve loses no momentum. */
  public balanceMomentum(): void {
    // A link to a body outside the level keeps the force that it has, so that it stays equal and opposite.
    for (let index = 0; index < this.links.length; index++) {
      const link = this.links[index];
      for (let entry = 0; entry < link.entryCount; entry++)
        if (isLeftOut(link.entries[entry].body)) link.isActive = false;
    }
    this.factor();
    this.solve();
    for (let index = 0; index < this.bodies.length; index++) {
      const body = this.bodies[index];
      const mode = this.vector.from(MODES * body.modeIndex);
      if (isLeftOut(body)) balanceAlone(body, residualWrench(wrench, body));
      else if (body.isRigid) combine(body.step, body.step, mode, 1, MODES);
      else if (body.modeIndex >= 0) moveRigidly(changetype<SoftBody>(body), mode, mode.from(3));
    }
  }

  private solve(): void {
    for (let index = 0; index < this.free.length; index++)
      residualWrench(this.vector.from(MODES * index), this.free[index]);
    solveDense(this.matrix, this.width, this.vector);
  }

  /** A link joins two bodies at most. */
  private addLink(link: Link): void {
    const first = link.entries[0].body;
    let other = 1;
    while (other < link.entryCount && link.entries[other].body === first) other++;
    const second = other < link.entryCount ? link.entries[other].body : null;
    if (first.modeIndex >= 0) this.addBlock(link, first, measureModes(changes, link, first), first, changes);
    if (!second || second.modeIndex < 0) return;
    this.addBlock(link, second, measureModes(otherChanges, link, second), second, otherChanges);
    if (first.modeIndex > second.modeIndex) this.addBlock(link, first, changes, second, otherChanges);
    else if (first.modeIndex >= 0) this.addBlock(link, second, otherChanges, first, changes);
  }

  private addBlock(link: Link, row: Body, rowChanges: Doubles, column: Body, columnChanges: Doubles): void {
    for (let mode = 0; mode < MODES; mode++) {
      const forces = multiply(link, rowChanges.from(6 * mode), false);
      const out = this.matrix.from((MODES * row.modeIndex + mode) * this.width + MODES * column.modeIndex);
      for (let other = 0, change = columnChanges; other < MODES; other++, change = change.from(6))
        out[other] += v3.dot(forces, change) + (link.isRow ? v3.dot(forces.from(3), change.from(3)) : 0);
    }
  }
}

function isLeftOut(body: Body): bool {
  return body.modeIndex < 0 && body.pinnedCount === 0;
}

function residualWrench(out: Doubles, body: Body): Doubles {
  const soft = changetype<SoftBody>(body);
  for (let mode = 0; mode < MODES; mode++) out[mode] = body.isRigid ? body.residual[mode] : 0;
  // At the end of the step, because that is where the internal forces have no torque.
  if (!body.isRigid) addWrench(out, body.residual, endPositions(soft), soft.endCentre, body.nodeCount);
  return out;
}

/** Writes how a link's probes change when a body moves in each of its six modes. */
function measureModes(out: Doubles, link: Link, body: Body): Doubles {
  for (let mode = 0; mode < MODES * 6; mode++) out[mode] = 0;
  for (let index = 0; index < link.entryCount; index++) {
    const entry = link.entries[index];
    if (entry.body !== body) continue;
    if (!body.isRigid) {
      v3.add(arm, v3.at(body.positions, entry.node), v3.at(body.step, entry.node));
      v3.subtract(arm, arm, changetype<SoftBody>(body).endCentre);
    }
    for (let mode = 0; mode < MODES; mode++)
      entry.addValue(v3.at(out.from(6 * mode), entry.probe), modeAt(body, entry.node, mode));
  }
  return out;
}

/** The motion of a node, which for a soft body is at `arm`. */
function modeAt(body: Body, node: i32, mode: i32): Vec3 {
  v3.clear(value)[mode % 3] = body.isRigid && mode / 3 !== node ? 0 : 1;
  return body.isRigid || mode < 3 ? value : v3.cross(value, value, arm);
}
