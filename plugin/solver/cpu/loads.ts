/** Force fields, and the surface loads inside the implicit solve. `shaders/lib/loads.wgsl` is the twin. */

import { combine } from "../../math/field";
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
  if (accelerations) combine(out, out, accelerations, 1);
  for (const { uniform, centre, axis, radial, swirl, radius } of fields) {
    for (let node = 0; node < positions.length / 3; node++) {
      v3.reject(offset, v3.subtract(offset, v3.load(offset, positions, node), centre), axis);
      const fade = Math.max(1 - v3.length(offset) / radius, 0);
      v3.scale(offset, v3.normalize(offset, offset), fade);
      v3.scatter(out, node, v3.addCross(v3.addScaled(v3.copy(value, uniform), offset, radial), swirl, offset), 1);
    }
  }
}

class PointState {
  /** The air's force is `drag` times its velocity past the point. It is fixed when the step begins. */
  public readonly drag = m3.mat3();
  public readonly startPosition = v3.vec3();
  public readonly startGradient = m3.mat3();
  /** F, and the normal times the area, at the last evaluation. */
  public readonly F = m3.mat3();
  public readonly area = v3.vec3();
  /** The value and the gradient of the field that was sampled last. */
  public readonly motion = v3.vec3();
  public readonly gradient = m3.mat3();

  public constructor(public readonly point: LoadTable["points"][number]) {}

  // prettier-ignore
  public sample(field: Float64Array): void {
    const { motion, gradient: G, point: { nodes, values, gradients } } = this;
    v3.set(motion, 0, 0, 0);
    m3.clear(G);
    for (let local = 0; local < nodes.length; local++) {
      const at = 3 * nodes[local], x = field[at], y = field[at + 1], z = field[at + 2];
      const s = values[local], u = gradients[3 * local], v = gradients[3 * local + 1], w = gradients[3 * local + 2];
      motion[0] += x * s; G[0] += x * u; G[1] += x * v; G[2] += x * w;
      motion[1] += y * s; G[3] += y * u; G[4] += y * v; G[5] += y * w;
      motion[2] += z * s; G[6] += z * u; G[7] += z * v; G[8] += z * w;
    }
  }
}

export class SurfaceLoads {
  private readonly states: readonly PointState[];
  private loads: readonly SurfaceLoad[] = [];
  private h = 0;
  /** For each load, at the last evaluation. */
  private pressures: number[] = [];
  private volumes: number[] = [];

  public constructor(
    public readonly table: LoadTable,
    private readonly body: Body,
  ) {
    this.states = table.points.map((point) => new PointState(point));
  }

  public begin(loads: readonly SurfaceLoad[], h: number): void {
    this.loads = loads;
    this.h = h;
    for (const state of this.states) {
      const { wind, drag } = loads[state.point.load];
      state.sample(this.body.positions);
      v3.copy(state.startPosition, state.motion);
      m3.apply(value, m3.cofactor(change, m3.load(state.startGradient, state.gradient, 0)), state.point.area);
      state.sample(this.body.velocities);
      const gain = drag * v3.length(value) * v3.distance(wind, state.motion);
      m3.addIdentity(m3.clear(state.drag), gain * Tuning.SKIN_DRAG);
      m3.addOuter(state.drag, v3.normalize(value, value), value, gain * (1 - Tuning.SKIN_DRAG));
    }
  }

  /** Adds the opposite of the loads, at the body's present `step`. */
  public addForces(gradient: Float64Array): void {
    const volumes = this.loads.map(() => 0);
    for (const state of this.states) {
      const { point, F, area, startPosition, motion } = state;
      state.sample(this.body.step);
      m3.addScaled(m3.load(F, state.startGradient, 0), state.gradient, 1);
      m3.apply(area, m3.cofactor(change, F), point.area);
      volumes[point.load] -= v3.dot(v3.add(value, startPosition, motion), area) / 3;
    }
    this.volumes = this.loads.map(({ gasVolume }, load) => Math.max(volumes[load], Tuning.LEAST_GAS * gasVolume));
    this.pressures = this.loads.map(({ pressure, gasVolume }, load) =>
      gasVolume > 0 ? (pressure * gasVolume) / this.volumes[load] : pressure,
    );
    for (const { point, drag, area, motion } of this.states) {
      const { perRestArea, perPresentArea, wind } = this.loads[point.load];
      m3.apply(force, drag, v3.addScaled(v3.copy(value, wind), motion, -1 / this.h));
      v3.addScaled(v3.addScaled(force, perRestArea, v3.length(point.area)), perPresentArea, v3.length(area));
      spread(gradient, point, v3.addScaled(force, area, -this.pressures[point.load]), -1);
    }
  }

  /** With `isCurved` it has the symmetric part of how a pressure turns with its face, which is all on a closed surface. */
  public addProduct(out: Float64Array, field: Float64Array, isCurved: boolean): void {
    const shrinkages = this.loads.map(() => 0);
    for (const state of this.states) {
      state.sample(field);
      shrinkages[state.point.load] += v3.dot(state.motion, state.area);
    }
    for (const { point, drag, area, F, motion, gradient } of this.states) {
      const { load, nodes } = point;
      const pressure = this.pressures[load];
      v3.scale(force, m3.apply(force, drag, motion), 1 / this.h);
      if (this.loads[load].gasVolume > 0) v3.addScaled(force, area, (pressure * shrinkages[load]) / this.volumes[load]);
      if (isCurved && pressure !== 0) {
        v3.addScaled(force, m3.apply(value, cofactorChange(F, gradient), point.area), pressure / 2);
        cofactorChange(F, m3.addOuter(m3.clear(stress), motion, point.area, pressure / 2));
        for (let local = 0; local < nodes.length; local++)
          v3.scatter(out, nodes[local], m3.apply(value, change, v3.load(value, point.gradients, local)), 1);
      }
      spread(out, point, force, 1);
    }
  }
}

function spread(out: Float64Array, { nodes, values }: LoadPoint, load: Vec3, factor: number): void {
  for (let local = 0; local < nodes.length; local++) v3.scatter(out, nodes[local], load, factor * values[local]);
}

/** Writes the change of cof A along B to `change`. */
function cofactorChange(A: Mat3, B: Mat3): Mat3 {
  for (let row = 0; row < 3; row++) {
    const next = (row + 1) % 3;
    const last = (row + 2) % 3;
    v3.cross(value, v3.load(value, A, next), v3.load(offset, B, last));
    v3.store(change, row, value);
    v3.scatter(change, row, v3.cross(value, v3.load(value, B, next), v3.load(offset, A, last)), 1);
  }
  return change;
}
