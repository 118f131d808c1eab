import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { MorphTarget } from "@babylonjs/core/Morph/morphTarget";
import type { FloatArray, Nullable } from "@babylonjs/core/types";
import type { MeshPart } from "../rendering/mesh-part";
import type { Affine } from "./affine";

const MATRIX_LENGTH = 16;
const BONES_PER_SET = 4;
const TANGENT_LENGTH = 4;

/** A copy of a mesh's vertices as its vertex shader would place them: morphed, skinned, then moved by `toRoot`. */
export function posedPart(mesh: Mesh, toRoot?: Affine): MeshPart {
  // Skinning on the CPU overwrites the vertex buffers, and keeps the bind pose aside.
  const isOverwritten = mesh.skeleton !== null && !mesh.computeBonesUsingShaders;
  const read = (kind: string, bindPose?: () => Nullable<Float32Array> | undefined): Float32Array | undefined => {
    if (!mesh.isVerticesDataPresent(kind)) return undefined;
    const source = (isOverwritten ? bindPose?.() : undefined) ?? mesh.getVerticesData(kind) ?? [];
    // The constructor would first copy a plain array to another.
    const values = new Float32Array(source.length);
    values.set(source);
    return values;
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

/** `matrixAt` gives a Babylon matrix. It is in scalars, because a large mesh waits for it on the main thread. */
// prettier-ignore
function transform({ positions, normals, tangents }: MeshPart, matrixAt: (vertex: number) => Float64Array): void {
  for (let vertex = 0, at = 0; at < positions.length; vertex++, at += 3) {
    const m = matrixAt(vertex);
    const a = m[0], b = m[4], c = m[8], d = m[1], e = m[5], f = m[9], g = m[2], h = m[6], i = m[10];
    let x = positions[at], y = positions[at + 1], z = positions[at + 2];
    positions[at] = a * x + b * y + c * z + m[12];
    positions[at + 1] = d * x + e * y + f * z + m[13];
    positions[at + 2] = g * x + h * y + i * z + m[14];
    // The capitals are the cofactors.
    const A = e * i - f * h, B = f * g - d * i, C = d * h - e * g;
    const handedness = a * A + b * B + c * C < 0 ? -1 : 1;
    if (normals) {
      const D = h * c - i * b, E = i * a - g * c, F = g * b - h * a;
      const G = b * f - c * e, H = c * d - a * f, I = a * e - b * d;
      x = handedness * normals[at]; y = handedness * normals[at + 1]; z = handedness * normals[at + 2];
      writeUnit(normals, at, A * x + B * y + C * z, D * x + E * y + F * z, G * x + H * y + I * z);
    }
    if (tangents) {
      const first = TANGENT_LENGTH * vertex;
      x = tangents[first]; y = tangents[first + 1]; z = tangents[first + 2];
      writeUnit(tangents, first, a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z);
      // The fourth value is the frame's handedness.
      tangents[first + 3] *= handedness;
    }
  }
}

function writeUnit(out: Float32Array, at: number, x: number, y: number, z: number): void {
  const length = Math.sqrt(x * x + y * y + z * z) || 1;
  out[at] = x / length;
  out[at + 1] = y / length;
  out[at + 2] = z / length;
}
