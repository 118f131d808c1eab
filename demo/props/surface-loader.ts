import type { AssetContainer } from "@babylonjs/core/assetContainer";
import { LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial";
import type { Scene } from "@babylonjs/core/scene";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_mesh_quantization";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_texture_transform";
import "@babylonjs/loaders/glTF/2.0/glTFLoader";
import { GLTFLoaderAnimationStartMode } from "@babylonjs/loaders/glTF/glTFFileLoader";
import "@babylonjs/loaders/OBJ/objFileLoader";
import "@babylonjs/loaders/STL/stlFileLoader";

/** Reads glTF, OBJ or STL. Compressed glTF is left out, since Babylon fetches its decoders from the network. */
export async function loadSurfaceAsync(file: File, scene: Scene): Promise<AssetContainer> {
  const assets = await LoadAssetContainerAsync(file, scene, {
    pluginOptions: {
      gltf: { animationStartMode: GLTFLoaderAnimationStartMode.NONE },
      obj: { skipMaterials: true, computeNormals: true, optimizeNormals: true },
    },
  });
  for (const material of assets.materials) {
    if (!(material instanceof PBRMaterial)) continue;
    // The studio has no environment for a metal to reflect, and its lights are set for standard materials.
    material.metallic = 0;
    material.directIntensity = 1.4;
  }
  return assets;
}
