import { AssetContainer } from "@babylonjs/core/assetContainer";
import { RegisterSceneLoaderPlugin } from "@babylonjs/core/Loading/sceneLoader";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { LoadFile } from "@babylonjs/core/Misc/fileTools";
import type { Scene } from "@babylonjs/core/scene";
import { asBytes } from "./shape-files";
import { SoftShape } from "./soft-shape";

/**
 * Lets `ImportMeshAsync`, `AppendSceneAsync` and `LoadAssetContainerAsync` read .msh, .vtk and .softshape files. Each
 * gives one mesh of the shape's boundary, ready for `new SoftBody(mesh)`.
 */
export function registerSoftShapeLoader(): void {
  RegisterSceneLoaderPlugin({
    name: "softshape",
    extensions: { ".msh": { isBinary: true }, ".vtk": { isBinary: true }, ".softshape": { isBinary: true } },

    // Without this, Babylon refuses bytes as a source.
    loadFile(scene, source, _rootUrl, onSuccess, onProgress, _useArrayBuffer, onError) {
      if (!ArrayBuffer.isView(source))
        return LoadFile(source, onSuccess, onProgress, scene.offlineProvider, true, onError);
      onSuccess(source);
      return null;
    },

    async importMeshAsync(_meshNames, scene, data, _rootUrl, _onProgress, fileName) {
      const mesh = await loadMeshAsync(scene, data, fileName);
      return {
        meshes: [mesh],
        geometries: mesh.geometry ? [mesh.geometry] : [],
        particleSystems: [],
        skeletons: [],
        animationGroups: [],
        transformNodes: [],
        lights: [],
        spriteManagers: [],
      };
    },

    async loadAsync(scene, data, _rootUrl, _onProgress, fileName) {
      await loadMeshAsync(scene, data, fileName);
    },

    async loadAssetContainerAsync(scene, data, _rootUrl, _onProgress, fileName) {
      const mesh = await loadMeshAsync(scene, data, fileName);
      const container = new AssetContainer(scene);
      container.meshes.push(mesh);
      if (mesh.geometry) container.geometries.push(mesh.geometry);
      container.removeAllFromScene();
      return container;
    },
  });
}

async function loadMeshAsync(scene: Scene, data: unknown, fileName?: string): Promise<Mesh> {
  // For a data URL, Babylon passes the URL itself as the name.
  const name = fileName && !/^data:|;base64,/.test(fileName) ? fileName.split("?")[0] : "shape";
  const shape = await SoftShape.LoadAsync(new File([asBytes(data, "bytes").slice()], name));
  return shape.createMesh(name.replace(/\.[^.]*$/, ""), scene);
}
