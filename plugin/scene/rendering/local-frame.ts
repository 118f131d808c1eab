import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";

/** Babylon stores a matrix as the images of the three axes and then the translation, four values each. */
const AXIS_STRIDE = 4;
const TRANSLATION = 12;

const centre = v3.vec3();
const half = v3.vec3();
const magnitudes = m3.mat3();

/** The map from node positions to a mesh's local space. It is in f64, so large coordinates cancel without loss. */
export class LocalFrame {
  public readonly linear: m3.Mat3 = m3.mat3(1);
  public readonly shift: v3.Vec3 = v3.vec3();
  private readonly translation: v3.Vec3 = v3.vec3();
  private readonly axes: m3.Mat3 = m3.mat3();

  /** `m` is a world matrix. Returns false, and changes nothing, if it is not finite or scales the mesh to nothing. */
  public set(m: v3.Numbers, origin: v3.Numbers): boolean {
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 3; column++) this.axes[3 * row + column] = m[AXIS_STRIDE * column + row];
    }
    const reach = m[TRANSLATION] + m[TRANSLATION + 1] + m[TRANSLATION + 2];
    if (!Number.isFinite(reach + 1 / m3.determinant(this.axes))) return false;
    m3.invert(this.linear, this.axes);
    v3.set(this.translation, m[TRANSLATION], m[TRANSLATION + 1], m[TRANSLATION + 2]);
    m3.apply(this.shift, this.linear, v3.subtract(this.shift, origin, this.translation));
    return true;
  }

  /** The local box around a world-space one that is first widened by `margin` on every side. */
  public boxToRef(min: v3.Numbers, max: v3.Numbers, margin: number, localMin: Vector3, localMax: Vector3): void {
    for (let axis = 0; axis < 3; axis++) {
      centre[axis] = (min[axis] + max[axis]) / 2 - this.translation[axis];
      half[axis] = (max[axis] - min[axis]) / 2 + margin;
    }
    for (let entry = 0; entry < magnitudes.length; entry++) magnitudes[entry] = Math.abs(this.linear[entry]);
    m3.apply(centre, this.linear, centre);
    m3.apply(half, magnitudes, half);
    localMin.set(centre[0] - half[0], centre[1] - half[1], centre[2] - half[2]);
    localMax.set(centre[0] + half[0], centre[1] + half[1], centre[2] + half[2]);
  }
}
