/** References to Babylon's nodes that hold through saving and loading. */
import type { IAssetContainer } from "@babylonjs/core/IAssetContainer";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import type { Scene } from "@babylonjs/core/scene";
import { damage, type SavedNode, type SceneFile } from "./format";

export type NodeReferences = ReadonlyMap<TransformNode, SavedNode>;

/** The nodes that are in the file, counted in the order in which the loader will make them. */
export function referencesIn(file: SceneFile, scene: Scene): NodeReferences {
  const saved = new Set([...file.transformNodes, ...file.meshes].map(({ uniqueId }) => uniqueId));
  const nodes = [...scene.transformNodes, ...scene.meshes]
    .filter(({ uniqueId }) => saved.has(uniqueId))
    .flatMap((node) => [node, ...(node instanceof Mesh ? node.instances.filter((copy) => !copy.doNotSerialize) : [])]);
  const counts = new Map<string, number>();
  return new Map(
    nodes.map((node) => {
      const occurrence = counts.get(node.id) ?? 0;
      counts.set(node.id, occurrence + 1);
      return [node, { id: node.id, occurrence }];
    }),
  );
}

export function findNode({ transformNodes, meshes }: IAssetContainer, { id, occurrence }: SavedNode): TransformNode {
  const node = [...transformNodes, ...meshes].filter((candidate) => candidate.id === id)[occurrence];
  if (!node) throw damage(`they need a node with the id "${id}", which the file lacks`);
  return node;
}
