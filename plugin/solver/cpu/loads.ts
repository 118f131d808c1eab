/** Force fields, and the surface loads inside the implicit solve. `shaders/lib/loads.wgsl` is the twin. */
import { differentiate, interpolate } from "../../fem/element-geometry";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Loading, LoadPoint, LoadTable, SurfaceLoad } from "../loading";
import { Tuning } from "../settings";
import type { Body } from "./body";

const [offset, value, force] = [v3.vec3(), v3.vec3(), v3.vec3()];
const [change, stress] = [m3.mat3(), m3.mat3()];

export function addFields(out: Float64Array, { fields, accelerations }: Loading, positions: Float64Array): void {
  accelerations?.forEach((acceleration, at) => (out[at] += acceleration));
  for (const { uniform, centre, axis, radial, swirl, radius } of fields) {
    for (let node = 0; node < positions.length / 3; node++) {
      v3.reject(offset, v3.subtract(offset, v3.load(offset, positions, node), centre), axis);
      const fade = Math.max(1 - v3.length(offset) / radius, 0);
      v3.scale(offset, v3.normalize(offset, offset), fade);
      v3.scatter(out, node, v3.addCross(v3.addScaled(v3.copy(value, uniform), offset, radial), swirl, offset), 1);
    }
  }
}

interface PointState {
  /** The air's force is `drag` times its velocity past the point. Both are fixed when the step begins. */
  readonly drag: Mat3;
  readonly startPosition: Vec3;
  readonly startGradient: Mat3;
  /** F, and the normal times the area, at the last evaluation. */
  F: Mat3;
  readonly area: Vec3;
}

export class SurfaceLoads {
  private loads: readonly SurfaceLoad[] = [];
  private states: PointState[] = [];
  private h = 0;
  /** For each load, at the last evaluation. */
  private pressures: number[] = [];
  private volumes: number[] = [];

  public constructor(
    public readonly table: LoadTable,
    private readonly body: Body,
  ) {}

  public begin(loads: readonly SurfaceLoad[], h: number): void {
    const { positions, velocities } = this.body;
    this.loads = loads;
    this.h = h;
    this.states = this.table.points.map((point) => {
      const { wind, drag } = loads[point.load];
      const F = differentiate(point, positions);
      const area = m3.apply(v3.vec3(), m3.cofactor(change, F), point.area);
      const gain = drag * v3.length(area) * v3.distance(wind, interpolate(point, velocities));
      v3.normalize(value, area);
      const matrix = m3.addOuter(m3.mat3(gain * Tuning.SKIN_DRAG), value, value, gain * (1 - Tuning.SKIN_DRAG));
      return { drag: matrix, startPosition: interpolate(point, positions), startGradient: F, F, area };
    });
  }

  /** Adds the opposite of the loads, at the body's present `step`. */
  public addForces(gradient: Float64Array): void {
    const { points } = this.table;
    const steps = points.map((point) => interpolate(point, this.body.step));
    const volumes = this.loads.map(() => 0);
    points.forEach((point, index) => {
      const state = this.states[index];
      state.F = m3.addScaled(differentiate(point, this.body.step), state.startGradient, 1);
      m3.apply(state.area, m3.cofactor(change, state.F), point.area);
      volumes[point.load] -= v3.dot(v3.add(value, state.startPosition, steps[index]), state.area) / 3;
    });
    this.volumes = this.loads.map(({ gasVolume }, load) => Math.max(volumes[load], Tuning.LEAST_GAS * gasVolume));
    this.pressures = this.loads.map(({ pressure, gasVolume }, load) =>
      gasVolume > 0 ? (pressure * gasVolume) / this.volumes[load] : pressure,
    );
    points.forEach((point, index) => {
      const { perRestArea, perPresentArea, wind } = this.loads[point.load];
      const { drag, area } = this.states[index];
      m3.apply(force, drag, v3.addScaled(v3.copy(value, wind), steps[index], -1 / this.h));
      v3.addScaled(v3.addScaled(force, perRestArea, v3.length(point.area)), perPresentArea, v3.length(area));
      spread(gradient, point, v3.addScaled(force, area, -this.pressures[point.load]), -1);
    });
  }

  /** With `isCurved` it has the symmetric part of how a pressure turns with its face, which is all on a closed surface. */
  public addProduct(out: Float64Array, field: Float64Array, isCurved: boolean): void {
    const { points } = this.table;
    const motions = points.map((point) => interpolate(point, field));
    const shrinkages = this.loads.map(() => 0);
    points.forEach(({ load }, index) => (shrinkages[load] += v3.dot(motions[index], this.states[index].area)));
    points.forEach((point, index) => {
      const { load } = point;
      const { drag, area, F } = this.states[index];
      const pressure = this.pressures[load];
      v3.scale(force, m3.apply(force, drag, motions[index]), 1 / this.h);
      if (this.loads[load].gasVolume > 0) v3.addScaled(force, area, (pressure * shrinkages[load]) / this.volumes[load]);
      if (isCurved && pressure !== 0) {
        m3.apply(value, cofactorChange(F, differentiate(point, field)), point.area);
        v3.addScaled(force, value, pressure / 2);
        cofactorChange(F, m3.addOuter(m3.clear(stress), motions[index], point.area, pressure / 2));
        point.nodes.forEach((node, local) =>
          v3.scatter(out, node, m3.apply(value, change, v3.load(value, point.gradients, local)), 1),
        );
      }
      spread(out, point, force, 1);
    });
  }
}

function spread(out: Float64Array, { nodes, values }: LoadPoint, load: Vec3, factor: number): void {
  for (let local = 0; local < nodes.length; local++) v3.scatter(out, nodes[local], load, factor * values[local]);
}

/** Writes the change of cof A along B to `change`. */
function cofactorChange(A: Mat3, B: Mat3): Mat3 {
  for (let row = 0; row < 3; row++) {
    const [next, last] = [(row + 1) % 3, (row + 2) % 3];
    v3.cross(value, v3.load(value, A, next), v3.load(offset, B, last));
    v3.store(change, row, value);
    v3.scatter(change, row, v3.cross(value, v3.load(value, B, next), v3.load(offset, A, last)), 1);
  }
  return change;
}
