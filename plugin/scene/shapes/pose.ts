import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { MorphTarget } from "@babylonjs/core/Morph/morphTarget";
import type { FloatArray, Nullable } from "@babylonjs/core/types";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { MeshPart } from "../rendering/skin";
import type { Affine } from "./affine";

const MATRIX_LENGTH = 16;
const BONES_PER_SET = 4;
const TANGENT_LENGTH = 4;
/** A Babylon matrix is the images of the three axes and then of the origin, four values each. */
const AXIS_STRIDE = 4;
const TRANSLATION = 12;

/** A copy of a mesh's vertices as its vertex shader would place them: morphed, skinned, then moved by `toRoot`. */
export function posedPart(mesh: Mesh, toRoot?: Affine): MeshPart {
  // Skinning on the CPU overwrites the vertex buffers, and keeps the bind pose aside.
  const isOverwritten = mesh.skeleton !== null && !mesh.computeBonesUsingShaders;
  const read = (kind: string, bindPose?: () => Nullable<Float32Array> | undefined): Float32Array | undefined => {
    if (!mesh.isVerticesDataPresent(kind)) return undefined;
    return new Float32Array((isOverwritten ? bindPose?.() : undefined) ?? mesh.getVerticesData(kind) ?? []);
  };
  const part: MeshPart = {
    mesh,
    positions: read("position", () => mesh.setPositionsForCPUSkinning()) ?? new Float32Array(),
    normals: read("normal", () => mesh.setNormalsForCPUSkinning()),
    tangents: read("tangent"),
  };
  morph(part);
  const skinAt = skinning(mesh);
  if (skinAt) transform(part, skinAt);
  const matrix = toRoot && Float64Array.from(toRoot.flatMap((image) => [...image, 0]));
  if (matrix) transform(part, () => matrix);
  return part;
}

function morph({ mesh, positions, normals, tangents }: MeshPart): void {
  const manager = mesh.morphTargetManager;
  if (!manager) return;
  const targets = Array.from({ length: manager.numTargets }, (_, index) => manager.getTarget(index));
  const blend = (values: Float32Array, stride: number, goalOf: (target: MorphTarget) => Nullable<FloatArray>): void => {
    const base = values.slice();
    for (const target of targets) {
      const goal = target.influence === 0 ? null : goalOf(target);
      for (let index = 0; goal && index < goal.length; index++) {
        const place = stride * Math.floor(index / 3) + (index % 3);
        values[place] += target.influence * (goal[index] - base[place]);
      }
    }
  };
  if (manager.enablePositionMorphing) blend(positions, 3, (target) => target.getPositions());
  if (normals && manager.enableNormalMorphing) blend(normals, 3, (target) => target.getNormals());
  if (tangents && manager.enableTangentMorphing) blend(tangents, TANGENT_LENGTH, (target) => target.getTangents());
}

/** Each vertex's blend of bone matrices, which the next call writes over. */
function skinning(mesh: Mesh): ((vertex: number) => Float64Array) | undefined {
  const sets = ["", "Extra"].flatMap((suffix) => {
    const bones = mesh.getVerticesData(`matricesIndices${suffix}`);
    const weights = mesh.getVerticesData(`matricesWeights${suffix}`);
    return bones && weights ? [{ bones, weights }] : [];
  });
  if (!mesh.skeleton || sets.length === 0) return undefined;
  mesh.skeleton.prepare(true);
  const matrices = mesh.skeleton.getTransformMatrices(mesh);
  const blended = new Float64Array(MATRIX_LENGTH);
  return (vertex) => {
    blended.fill(0);
    for (const { bones, weights } of sets) {
      for (let slot = BONES_PER_SET * vertex; slot < BONES_PER_SET * (vertex + 1); slot++) {
        if (weights[slot] === 0) continue;
        const first = MATRIX_LENGTH * bones[slot];
        for (let entry = 0; entry < MATRIX_LENGTH; entry++) blended[entry] += weights[slot] * matrices[first + entry];
      }
    }
    return blended;
  };
}

function transform({ positions, normals, tangents }: MeshPart, matrixAt: (vertex: number) => Float64Array): void {
  const [linear, cofactors, vector] = [m3.mat3(), m3.mat3(), v3.vec3()];
  const turn = (values: Float32Array, at: number, A: m3.Mat3, sign: number): void => {
    m3.apply(vector, A, v3.set(vector, values[at], values[at + 1], values[at + 2]));
    const factor = sign / (v3.length(vector) || 1);
    for (let axis = 0; axis < 3; axis++) values[at + axis] = factor * vector[axis];
  };
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const m = matrixAt(vertex);
    for (let row = 0; row < 3; row++)
      for (let column = 0; column < 3; column++) linear[3 * row + column] = m[AXIS_STRIDE * column + row];
    m3.apply(vector, linear, v3.load(vector, positions, vertex));
    for (let axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = vector[axis] + m[TRANSLATION + axis];
    const handedness = m3.determinant(linear) < 0 ? -1 : 1;
    if (normals) turn(normals, 3 * vertex, m3.cofactor(cofactors, linear), handedness);
    if (!tangents) continue;
    turn(tangents, TANGENT_LENGTH * vertex, linear, 1);
    // The fourth value is the frame's handedness.
    tangents[TANGENT_LENGTH * vertex + 3] *= handedness;
  }
}
