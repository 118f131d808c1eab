import { dot } from "../../math/field";
import * as m3 from "../../math/mat3";
import type { Vec3 } from "../../math/vec3";
import type { Body } from "./body";
import type { IslandParts } from "./island-parts";
import type { Link } from "./link";
import { RigidModes } from "./rigid-modes";
import { Row } from "./row";
import { SoftBody } from "./soft-body";
import { ThinBody } from "./thin-body";

/**
 * The sum of three levels: each node's 3×3 block (or each line of a beam or a shell), each soft body's coarse space,
 * and the rigid motions of all free bodies together. The first two take a link's far end as fixed, and the last lets
 * linked bodies move as one.
 */
export class Preconditioner {
  private readonly bodies: readonly Body[];
  private readonly softs: readonly SoftBody[];
  private readonly links: readonly Link[];
  private readonly modes: RigidModes;

  public constructor(private readonly parts: IslandParts) {
    ({ bodies: this.bodies, softs: this.softs, links: this.links } = parts);
    this.modes = new RigidModes(parts);
  }

  /** Takes up a new island. */
  public begin(): void {
    this.modes.begin();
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
    if (hasChanged && this.parts.usesModes) this.modes.factor();
  }

  /** Writes each body's `preconditioned` from its `residual`, and returns their dot product. */
  public apply(): number {
    for (const body of this.bodies) body.precondition();
    if (this.parts.usesModes) this.modes.solve(addModeCorrection);
    let sum = 0;
    for (const { residual, preconditioned } of this.bodies) sum += dot(residual, preconditioned);
    return sum;
  }

  /** Solves exactly for the bodies' rigid motions, so that an unfinished solve loses no momentum. */
  public balanceMomentum(): void {
    this.modes.factor();
    this.modes.solve(moveRigidly);
    this.modes.end();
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
}

function moveRigidly(body: Body, translation: Vec3, turn: Vec3): void {
  body.moveRigidly(translation, turn);
}

function addModeCorrection(body: Body, translation: Vec3, turn: Vec3): void {
  body.addModeCorrection(translation, turn);
}
