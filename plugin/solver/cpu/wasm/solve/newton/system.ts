import { Link } from "../../assemble/link";
import { dot } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Doubles, List, scratch, statics } from "../../memory";
import { Body, PRODUCT, SEARCH } from "../../state/body";
import { Island } from "../../state/island";
import { blockOf, linearise, multiply, updateCaps } from "./links";
import { RigidModes } from "./rigid-modes";
import { SoftSystem } from "./soft-system";

const changes = statics.doubles(6);
const value = v3.vec3();
const block = m3.mat3();

/**
 * An island's gradient, matrix and preconditioner. That sums three levels: each node's 3×3 block (or each line of a
 * beam or a shell), each solid's coarse space, and the rigid motions of all free bodies together. The first two take a
 * link's far end as fixed, and the last lets linked bodies move as one.
 */
@unmanaged
export class System {
  public island: Island;
  /** By the bodies' places in the island. */
  public softs: List<SoftSystem>;
  public thins: List<SoftSystem>;
  public links: List<Link>;
  public modes: RigidModes;
  public hasSheets: bool;

  public static create(island: Island): System {
    const own = scratch.make<System>();
    own.island = island;
    own.softs = scratch.list<SoftSystem>();
    own.thins = scratch.list<SoftSystem>();
    own.links = scratch.list<Link>();
    for (let index = 0; index < island.bodies.length; index++) allocateFields(island.bodies[index]);
    for (let index = 0; index < island.softs.length; index++) {
      own.softs.push(SoftSystem.create(island.softs[index], island.step));
      if (island.softs[index].model.thin) own.thins.push(own.softs[index]);
      if (island.softs[index].model.sheet) own.hasSheets = true;
    }
    for (let index = 0; index < island.rows.length; index++) own.links.push(island.rows[index]);
    for (let index = 0; index < island.contacts.length; index++) {
      island.contacts[index].matrix = scratch.doubles(9);
      own.links.push(island.contacts[index]);
    }
    own.modes = RigidModes.create(island, own.links);
    return own;
  }

  public evaluateGuess(): void {
    for (let index = 0; index < this.softs.length; index++) this.softs[index].evaluateGuess(this.island.step.h);
    this.evaluateRigids();
  }

  /** Writes each body's `gradient`, when it has just moved by `length` times its `direction`. */
  public evaluate(length: f64): void {
    for (let index = 0; index < this.softs.length; index++)
      this.softs[index].evaluate(this.softs[index].body.direction, length);
    this.evaluateRigids();
  }

  /** Writes each body's `residual`, and takes the links' matrices where they are. */
  public linearise(capShare: f64, wasWholeStep: bool): void {
    const island = this.island;
    const bodies = island.bodies;
    for (let index = 0; index < bodies.length; index++) {
      const body = bodies[index];
      for (let at = 0; at < body.size; at++) body.residual[at] = -body.gradient[at];
    }
    for (let index = 0; index < this.links.length; index++) this.links[index].measure();
    for (let index = 0; capShare > 0 && index < island.softs.length; index++)
      updateCaps(island.contacts, island.softs[index], capShare);
    for (let index = 0; index < this.links.length; index++) linearise(this.links[index], wasWholeStep);
    for (let index = 0; index < bodies.length; index++) bodies[index].clearPinned(bodies[index].residual);
  }

  /** Writes each body's `product` from its `search`, and returns their dot product. */
  public multiply(shift: f64): f64 {
    const island = this.island;
    for (let index = 0; index < this.softs.length; index++) this.softs[index].multiply(shift);
    for (let index = 0; index < island.rigids.length; index++) {
      const body = island.rigids[index];
      applyBlocks(body.product, body.diagonal, body.search);
    }
    for (let index = 0; index < this.links.length; index++) {
      const link = this.links[index];
      if (link.isActive) link.scatter(PRODUCT, multiply(link, link.gather(changes, SEARCH), shift === 0));
    }
    let curvature: f64 = 0;
    for (let index = 0; index < island.bodies.length; index++) {
      const body = island.bodies[index];
      body.clearPinned(body.product);
      curvature += dot(body.product, body.search, body.size);
    }
    return curvature;
  }

  /** Call it after `linearise`. */
  public updatePreconditioner(isFirst: bool): void {
    const island = this.island;
    for (let index = 0; index < this.softs.length; index++) this.softs[index].clearLinks();
    for (let index = 0; index < island.bodies.length; index++) clearLinks(island.bodies[index]);
    for (let index = 0; index < this.links.length; index++)
      if (this.links[index].isActive) this.addLink(this.links[index]);
    for (let index = 0; index < island.rigids.length; index++) {
      const body = island.rigids[index];
      for (let node = 0; node < 2; node++) {
        m3.addScaled(m3.copy(block, m3.at(body.diagonal, node)), m3.at(body.linkDiagonal, node), 1);
        m3.invert(m3.at(body.inverseDiagonal, node), block);
      }
    }
    let hasChanged = isFirst;
    for (let index = 0; index < this.softs.length; index++) if (this.softs[index].factor()) hasChanged = true;
    if (hasChanged && island.input.usesModes) this.modes.factor();
  }

  /** Writes each body's `preconditioned` from its `residual`, and returns their dot product. */
  public precondition(): f64 {
    const island = this.island;
    for (let index = 0; index < this.softs.length; index++) this.softs[index].precondition();
    for (let index = 0; index < island.rigids.length; index++) {
      const body = island.rigids[index];
      applyBlocks(body.preconditioned, body.inverseDiagonal, body.residual);
    }
    if (island.input.usesModes) this.modes.addCorrection();
    let sum: f64 = 0;
    for (let index = 0; index < island.bodies.length; index++) {
      const body = island.bodies[index];
      sum += dot(body.residual, body.preconditioned, body.size);
    }
    return sum;
  }

  private evaluateRigids(): void {
    for (let index = 0; index < this.island.rigids.length; index++) {
      const body = this.island.rigids[index];
      for (let node = 0; node < 2; node++) {
        v3.subtract(value, v3.at(body.step, node), v3.at(body.predicted, node));
        m3.apply(v3.at(body.gradient, node), m3.at(body.diagonal, node), value);
      }
    }
  }

  private addLink(link: Link): void {
    for (let index = 0; index < link.entryCount; index++) {
      const entry = link.entries[index];
      const body = entry.body;
      const own = blockOf(link, entry);
      m3.addScaled(m3.at(body.linkDiagonal, entry.node), own, 1);
      if (body.isLinked[entry.node] === 0) body.linkedNodes.push(entry.node);
      body.isLinked[entry.node] = 1;
      if (!body.isRigid) this.softs[body.index].addLink(link, entry, m3.trace(own));
    }
  }
}

export function allocateFields(body: Body): void {
  body.gradient = scratch.doubles(body.size);
  body.direction = scratch.doubles(body.size);
  body.search = scratch.doubles(body.size);
  body.residual = scratch.doubles(body.size);
  body.product = scratch.doubles(body.size);
  body.preconditioned = scratch.doubles(body.size);
  body.linkDiagonal = scratch.doubles(9 * body.nodeCount);
  body.linkedNodes = scratch.list<i32>();
  body.isLinked = scratch.ints(body.nodeCount);
}

function clearLinks(body: Body): void {
  for (let index = 0; index < body.linkedNodes.length; index++) {
    m3.clear(m3.at(body.linkDiagonal, body.linkedNodes[index]));
    body.isLinked[body.linkedNodes[index]] = 0;
  }
  body.linkedNodes.length = 0;
}

/** For the two nodes of a rigid body. */
function applyBlocks(out: Doubles, blocks: Doubles, field: Doubles): void {
  for (let node = 0; node < 2; node++) m3.apply(v3.at(out, node), m3.at(blocks, node), v3.at(field, node));
}
