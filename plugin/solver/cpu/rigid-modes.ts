import { empty } from "../../collections";
import { PIVOT_FLOOR } from "../../math/cholesky";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { Tuning } from "../settings";
import type { Body } from "./body";
import type { IslandParts } from "./island-parts";
import { probes, type Link } from "./link";
import { Doubles, simd } from "./simd";

const [value, translation, turn] = [v3.vec3(), v3.vec3(), v3.vec3()];
const [changes, forces] = [probes(), probes()];
const modeVectors = [translation, turn, ...changes];
const MODES = 6;
const WIDEST = MODES * Tuning.MAX_RIGID_MODE_BODIES;

/** Islands are solved one at a time, so all share these. */
let shared: Record<"matrix" | "vector", Doubles> | undefined;

function room(): Record<"matrix" | "vector", Doubles> {
  return (shared ??= { matrix: new Doubles(WIDEST ** 2), vector: new Doubles(WIDEST) });
}

/** The preconditioner's third level: the translations and the turns of an island's free bodies, solved together. */
export class RigidModes {
  private readonly free: Body[] = [];

  public constructor(private readonly parts: IslandParts) {}

  private get width(): number {
    return MODES * this.free.length;
  }

  /** Takes up a new island. */
  public begin(): void {
    const free = empty(this.free);
    for (const body of this.parts.bodies) {
      const hasModes = body.pinnedNodes.length === 0 && free.length < Tuning.MAX_RIGID_MODE_BODIES;
      body.modeIndex = hasModes ? free.push(body) - 1 : -1;
    }
  }

  /** Or it would keep a disposed body alive. */
  public end(): void {
    empty(this.free);
  }

  public factor(): void {
    const { width } = this;
    if (width === 0) return;
    const matrix = room().matrix.values.fill(0, 0, width * width);
    for (const { massTerm, inertiaTerm, modeIndex: index } of this.free) {
      for (let axis = 0; axis < 3; axis++) {
        const row = MODES * index + axis;
        matrix[row * width + row] = massTerm;
        v3.store(matrix, ((row + 3) * width) / 3 + 2 * index + 1, v3.load(value, inertiaTerm, axis));
      }
    }
    for (const link of this.parts.links) {
      if (!link.isActive) continue;
      const first = link.entries[0].body;
      let other = 1;
      while (other < link.entryCount && link.entries[other].body === first) other++;
      this.addRows(matrix, link, first);
      if (other < link.entryCount) this.addRows(matrix, link, link.entries[other].body);
    }
    simd().kernels.factorDense(width, room().matrix.address, PIVOT_FLOOR);
  }

  /** Solves for the bodies' `residual`, and calls `use` with the answer of each. */
  public solve(use: (body: Body, translation: Vec3, turn: Vec3) => void): void {
    const { matrix, vector } = room();
    const values = vector.values.fill(0, 0, this.width);
    for (const body of this.free) body.addResidualWrench(values, 2 * body.modeIndex);
    simd().kernels.solveDense(this.width, matrix.address, vector.address);
    for (const body of this.free)
      use(
        body,
        v3.load(translation, vector.values, 2 * body.modeIndex),
        v3.load(turn, vector.values, 2 * body.modeIndex + 1),
      );
  }

  /** Moves one body in each of its six modes, and adds up what the link then does to it and to the bodies before it. */
  private addRows(matrix: Float64Array, link: Link, moved: Body): void {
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
        if (body.modeIndex >= 0 && body.modeIndex <= moved.modeIndex)
          body.addWrench(matrix, row + 2 * body.modeIndex, entry.node, entry.load(value, forces[entry.probe]));
      }
    }
  }
}
