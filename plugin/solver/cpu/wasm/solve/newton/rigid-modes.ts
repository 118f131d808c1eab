// The preconditioner's third level: the translations and the turns of an island's free bodies, solved together.
import { Link } from "../../assemble/link";
import { endPositions, findEndCentre, moveRigidly } from "../../integrate/motion";
import { factorDense, solveDense } from "../../math/dense";
import { addAffine, addWrench, combine } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { Doubles, List, scratch, statics } from "../../memory";
import { Body } from "../../state/body";
import { Island } from "../../state/island";
import { SoftBody } from "../../state/soft-body";
import { multiply } from "./links";
import { groupFreeBodies, ModeGroup } from "./mode-groups";

const MODES = 6;

const value = v3.vec3();
const arm = v3.vec3();
const swing = m3.mat3();
/** For each mode of one group, the change of a link's probes. */
const changes = statics.doubles(MODES * 6);
const otherChanges = statics.doubles(MODES * 6);

@unmanaged
export class RigidModes {
  private island: Island;
  private groups: List<ModeGroup>;
  private links: List<Link>;
  private width: i32;
  private matrix: Doubles;
  private vector: Doubles;

  public static create(island: Island, links: List<Link>): RigidModes {
    const own = scratch.make<RigidModes>();
    own.island = island;
    own.groups = groupFreeBodies(island);
    own.links = links;
    own.width = MODES * own.groups.length;
    own.matrix = scratch.doubles(own.width * own.width);
    own.vector = scratch.doubles(own.width);
    return own;
  }

  public factor(): void {
    const width = this.width;
    if (width === 0) return;
    this.matrix.clear(width * width);
    for (let index = 0; index < this.island.softs.length; index++) findEndCentre(this.island.softs[index]);
    for (let index = 0; index < this.groups.length; index++) {
      const group = this.groups[index];
      const block = this.matrix.from(MODES * index * (width + 1));
      group.measure();
      for (let axis = 0; axis < 3; axis++) {
        block[axis * (width + 1)] = group.massTerm;
        v3.copy(block.from((3 + axis) * width + 3), v3.at(group.inertiaTerm, axis));
      }
    }
    for (let index = 0; index < this.links.length; index++)
      if (this.links[index].isActive) this.addLink(this.links[index]);
    factorDense(this.matrix, width);
  }

  /** Adds the answer for the bodies' `residual` to their `preconditioned`. */
  public addCorrection(): void {
    this.solve();
    for (let index = 0; index < this.island.bodies.length; index++) {
      const body = this.island.bodies[index];
      const mode = this.vector.from(MODES * body.modeIndex);
      const soft = changetype<SoftBody>(body);
      if (body.isRigid) combine(body.preconditioned, body.preconditioned, mode, 1, MODES);
      else if (body.modeIndex >= 0) {
        m3.addCrossing(m3.clear(swing), mode.from(3), 1);
        v3.add(value, mode, m3.apply(value, swing, body.modeOffset));
        addAffine(body.preconditioned, endPositions(soft), soft.endCentre, swing, value, body.nodeCount);
      }
    }
  }

  /** Solves exactly for the bodies' rigid motions, so that an unfinished solve loses no momentum. */
  public balanceMomentum(): void {
    this.factor();
    this.solve();
    for (let index = 0; index < this.island.bodies.length; index++) {
      const body = this.island.bodies[index];
      const mode = this.vector.from(MODES * body.modeIndex);
      if (body.isRigid) combine(body.step, body.step, mode, 1, MODES);
      else if (body.modeIndex >= 0) {
        m3.addIdentity(rotation.fromVector(swing, mode.from(3)), -1);
        moveRigidly(
          changetype<SoftBody>(body),
          v3.add(value, mode, m3.apply(value, swing, body.modeOffset)),
          mode.from(3),
        );
      }
    }
  }

  private solve(): void {
    this.vector.clear(this.width);
    for (let index = 0; index < this.island.bodies.length; index++) {
      const body = this.island.bodies[index];
      const wrench = this.vector.from(MODES * body.modeIndex);
      const soft = changetype<SoftBody>(body);
      if (body.isRigid) combine(wrench, wrench, body.residual, 1, MODES);
      // At the end of the step, because that is where the internal forces have no torque.
      else if (body.modeIndex >= 0) addWrench(wrench, body.residual, endPositions(soft), pivotOf(soft), body.nodeCount);
    }
    solveDense(this.matrix, this.width, this.vector);
  }

  /** A link joins two bodies at most. */
  private addLink(link: Link): void {
    let high = -1;
    let low = i32.MAX_VALUE;
    for (let index = 0; index < link.entryCount; index++) {
      high = max(high, link.entries[index].body.modeIndex);
      low = min(low, link.entries[index].body.modeIndex);
    }
    if (high >= 0) this.addBlock(link, high, measureModes(changes, link, high), high, changes);
    if (low < 0 || low >= high) return;
    this.addBlock(link, low, measureModes(otherChanges, link, low), low, otherChanges);
    this.addBlock(link, high, changes, low, otherChanges);
  }

  private addBlock(link: Link, row: i32, rowChanges: Doubles, column: i32, columnChanges: Doubles): void {
    for (let mode = 0; mode < MODES; mode++) {
      const forces = multiply(link, rowChanges.from(6 * mode), false);
      const out = this.matrix.from((MODES * row + mode) * this.width + MODES * column);
      for (let other = 0, change = columnChanges; other < MODES; other++, change = change.from(6))
        out[other] += v3.dot(forces, change) + (link.isRow ? v3.dot(forces.from(3), change.from(3)) : 0);
    }
  }
}

/** The point that the body's group turns about. */
function pivotOf(body: SoftBody): Vec3 {
  return v3.subtract(arm, body.endCentre, body.modeOffset);
}

/** Writes how a link's probes change when a group moves in each of its six modes. */
function measureModes(out: Doubles, link: Link, group: i32): Doubles {
  for (let mode = 0; mode < MODES * 6; mode++) out[mode] = 0;
  for (let index = 0; index < link.entryCount; index++) {
    const entry = link.entries[index];
    const body = entry.body;
    if (body.modeIndex !== group) continue;
    if (!body.isRigid) {
      v3.add(value, v3.at(body.positions, entry.node), v3.at(body.step, entry.node));
      v3.subtract(arm, value, pivotOf(changetype<SoftBody>(body)));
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
