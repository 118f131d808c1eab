import { empty } from "../../collections";
import { factorCholesky, solveCholesky } from "../../math/cholesky";
import { dot } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Tuning } from "../settings";
import type { Body } from "./body";
import type { IslandParts } from "./island-parts";
import { probes, type Link } from "./link";
import { Row } from "./row";
import { SoftBody } from "./soft-body";
import { ThinBody } from "./thin-body";

const [value, translation, turn] = [v3.vec3(), v3.vec3(), v3.vec3()];
const [changes, forces] = [probes(), probes()];
const modeVectors = [translation, turn, ...changes];
const MODES = 6;

/**
 * The sum of three levels: each node's 3×3 block (or each line of a beam or a shell), each soft body's coarse space,
 * and the rigid motions of all free bodies together. The first two take a link's far end as fixed, and the last lets
 * linked bodies move as one.
 */
export class Preconditioner {
  private readonly bodies: readonly Body[];
  private readonly softs: readonly SoftBody[];
  private readonly links: readonly Link[];
  private readonly free: Body[] = [];
  /** Of the rigid-mode level. The arrays may be longer than it needs. */
  private width = 0;
  private matrix = new Float64Array();
  private values = new Float64Array();

  public constructor(private readonly parts: IslandParts) {
    ({ bodies: this.bodies, softs: this.softs, links: this.links } = parts);
  }

  /** Takes up a new island. */
  public begin(): void {
    const free = empty(this.free);
    for (const body of this.bodies) {
      const hasModes = body.pinnedNodes.length === 0 && free.length < Tuning.MAX_RIGID_MODE_BODIES;
      body.modeIndex = hasModes ? free.push(body) - 1 : -1;
    }
    this.width = MODES * free.length;
    if (this.values.length >= this.width) return;
    this.values = new Float64Array(this.width);
    this.matrix = new Float64Array(this.width ** 2);
  }

  /** Call it after the links have been linearised. */
  public update(isFirst: boolean): void {
    for (const body of this.softs) {
      body.coarse.clearLinks();
      if (body instanceof ThinBody) body.lines.assemble();
    }
    for (const body of this.bodies) body.clearLinks();
    for (const link of this.links) if (link.isActive) this.addLink(link);
    for (const body of this.bodies) body.invertDiagonal();
    let hasChanged = isFirst;
    for (const body of this.softs) {
      if (body instanceof ThinBody) body.lines.factor();
      hasChanged = body.coarse.refresh() || hasChanged;
    }
    if (hasChanged && this.parts.usesModes) this.factorModes();
  }

  /** Writes each body's `preconditioned` from its `residual`, and returns their dot product. */
  public apply(): number {
    for (const body of this.bodies) body.precondition();
    if (this.parts.usesModes) this.solveModes(addModeCorrection);
    let sum = 0;
    for (const { residual, preconditioned } of this.bodies) sum += dot(residual, preconditioned);
    return sum;
  }

  /** Solves exactly for the bodies' rigid motions, so that an unfinished solve loses no momentum. */
  public balanceMomentum(): void {
    if (this.width === 0) return;
    this.factorModes();
    this.solveModes(moveRigidly);
    // Or it would keep a disposed body alive.
    empty(this.free);
  }

  private addLink(link: Link): void {
    for (let index = 0; index < link.entryCount; index++) {
      const entry = link.entries[index];
      const { body, node } = entry;
      const block = link.blockOf(entry);
      body.addLink(node, block);
      if (!(body instanceof SoftBody)) continue;
      body.coarse.noteLink(node, m3.trace(block));
      if (body instanceof ThinBody) body.lines.addEntry(link, entry);
      else if (link instanceof Row && link.isWide) body.coarse.wideRows.add(link);
      else body.coarse.lump(node, link.stiffness(entry.probe), Math.abs(entry.weight));
    }
  }

  private factorModes(): void {
    const { width } = this;
    const matrix = this.matrix.fill(0, 0, width * width);
    for (const { massTerm, inertiaTerm, modeIndex: index } of this.free) {
      for (let axis = 0; axis < 3; axis++) {
        const row = MODES * index + axis;
        matrix[row * width + row] = massTerm;
        v3.store(matrix, ((row + 3) * width) / 3 + 2 * index + 1, v3.load(value, inertiaTerm, axis));
      }
    }
    for (const link of this.links) {
      if (!link.isActive) continue;
      const first = link.entries[0].body;
      let other = 1;
      while (other < link.entryCount && link.entries[other].body === first) other++;
      this.addModeRows(link, first);
      if (other < link.entryCount) this.addModeRows(link, link.entries[other].body);
    }
    factorCholesky(matrix, width);
  }

  /** Moves one body in each of its six modes, and adds up what the link then does to every body. */
  private addModeRows(link: Link, moved: Body): void {
    for (let mode = 0; moved.modeIndex >= 0 && mode < MODES; mode++) {
      for (const vector of modeVectors) v3.set(vector, 0, 0, 0);
      (mode < 3 ? translation : turn)[mode % 3] = 1;
      for (let index = 0; index < link.entryCount; index++) {
        const entry = link.entries[index];
        if (entry.body === moved)
          entry.addValue(changes[entry.probe], moved.modeAt(value, entry.node, translation, turn));
      }
      link.multiply(forces, changes, false);
      const row = ((MODES * moved.modeIndex + mode) * this.width) / 3;
      for (let index = 0; index < link.entryCount; index++) {
        const entry = link.entries[index];
        const { body } = entry;
        if (body.modeIndex >= 0)
          body.addWrench(this.matrix, row + 2 * body.modeIndex, entry.node, entry.load(value, forces[entry.probe]));
      }
    }
  }

  /** Calls `use` for each free body, with its answer in `translation` and `turn`. */
  private solveModes(use: (body: Body) => void): void {
    const values = this.values.fill(0, 0, this.width);
    for (const body of this.free) body.addResidualWrench(values, 2 * body.modeIndex);
    solveCholesky(this.matrix, this.width, values);
    for (const body of this.free) {
      v3.load(translation, values, 2 * body.modeIndex);
      v3.load(turn, values, 2 * body.modeIndex + 1);
      use(body);
    }
  }
}

function moveRigidly(body: Body): void {
  body.moveRigidly(translation, turn);
}

function addModeCorrection(body: Body): void {
  body.addModeCorrection(translation, turn);
}
