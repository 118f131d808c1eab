import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { MorphTarget } from "@babylonjs/core/Morph/morphTarget";
import type { FloatArray, Nullable } from "@babylonjs/core/types";
import { normalize, pointAt } from "../../math/tuple";
import type { MeshPart } from "../rendering/skin";
import { affineOf, mapDirection, mapPoint, normalMap, volumeScale, type Affine } from "./affine";

const MATRIX_LENGTH = 16;
const BONES_PER_SET = 4;
const TANGENT_LENGTH = 4;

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
  if (toRoot) transform(part, () => toRoot);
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

/** Each vertex's blend of bone matrices. */
function skinning(mesh: Mesh): ((vertex: number) => Affine) | undefined {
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
    return affineOf(blended);
  };
}

function transform({ positions, normals, tangents }: MeshPart, mapAt: (vertex: number) => Affine): void {
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const map = mapAt(vertex);
    positions.set(mapPoint(map, pointAt(positions, vertex)), 3 * vertex);
    normals?.set(normalize(mapDirection(normalMap(map), pointAt(normals, vertex))), 3 * vertex);
    if (!tangents) continue;
    const first = TANGENT_LENGTH * vertex;
    tangents.set(normalize(mapDirection(map, [tangents[first], tangents[first + 1], tangents[first + 2]])), first);
    // The fourth value is the frame's handedness.
    if (volumeScale(map) < 0) tangents[first + 3] *= -1;
  }
}
