import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { Stage } from "../gallery/stage";

export interface Model {
  readonly node: TransformNode;
  /** The file's own elements, or those that fill its surface. */
  readonly shape: SoftShape;
}

/** In metres: a model's longest side, whatever its file's units, and how far it falls. */
const SIZE = 1;
const DROP = 0.25;
const SURFACE_FILE = /\.(glb|gltf|obj|stl)$/i;

/** Reads a surface model or a volume mesh, and holds it over the middle of the floor. */
export async function importModelAsync(stage: Stage, files: File[]): Promise<Model> {
  const surface = files.find(({ name }) => SURFACE_FILE.test(name));
  const shape = surface ? undefined : await SoftShape.LoadAsync(files.length === 1 ? files[0] : files);
  const node = surface
    ? await importSurfaceAsync(stage, surface)
    : stage.meshOf(shape as SoftShape, files[0].name, COLORS.sky, [0, 0, 0]);

  const { min, max } = node.getHierarchyBoundingVectors();
  const scale = SIZE / Math.max(...max.subtract(min).asArray());
  const middle = Vector3.Center(min, max);
  node.scaling.setAll(scale);
  node.position.set(-scale * middle.x, DROP - scale * min.y, -scale * middle.z);
  try {
    return { node, shape: shape ?? (await SoftShape.FromMeshAsync(node)) };
  } catch (error) {
    node.dispose();
    throw error;
  }
}

async function importSurfaceAsync(stage: Stage, file: File): Promise<TransformNode> {
  // The loaders are as large as the rest of the gallery, so they wait until they are needed.
  const { loadSurfaceAsync } = await import("./surface-loader");
  const assets = await loadSurfaceAsync(file, stage.scene);
  const drawn = assets.meshes.filter((mesh) => mesh.getTotalVertices() > 0);
  if (drawn.length === 0) {
    assets.dispose();
    throw new Error("The file holds no triangles.");
  }
  assets.addAllToScene();
  const node = new TransformNode(file.name, stage.scene);
  for (const root of [...assets.meshes, ...assets.transformNodes]) root.parent ??= node;
  for (const mesh of drawn) {
    if (!mesh.material?.getActiveTextures().length) mesh.material = stage.studio.paint(COLORS.orange, "gloss");
    mesh.refreshBoundingInfo({ applySkeleton: true, applyMorph: true });
    stage.studio.castShadow(mesh);
  }
  node.onDisposeObservable.add(() => assets.dispose());
  return node;
}
