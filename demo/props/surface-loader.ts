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
import { FILE_KINDS } from "./model-files";

/** "glTF", as the first four bytes of a .glb. Its whole length follows the version. */
const GLB_MAGIC = 0x46546c67;
const GLB_LENGTH_OFFSET = 8;
const GLB_HEADER_BYTES = 12;

/** Reads glTF, OBJ or STL. Compressed glTF is left out, since Babylon fetches its decoders from the network. */
export async function loadSurfaceAsync(file: File, others: readonly File[], scene: Scene): Promise<AssetContainer> {
  await checkWholeAsync(file);
  const assets = await readAsync(file, others, scene);
  if (!assets.meshes.some((mesh) => mesh.getTotalVertices() > 0)) {
    assets.dispose();
    throw new Error(`The file holds no triangles. The page takes ${FILE_KINDS}.`);
  }
  for (const material of assets.materials) {
    if (!(material instanceof PBRMaterial)) continue;
    // The studio has no environment for a metal to reflect, and its lights are set for standard materials.
    material.metallic = 0;
    material.directIntensity = 1.4;
  }
  return assets;
}

async function checkWholeAsync(file: File): Promise<void> {
  const header = new DataView(await file.slice(0, GLB_HEADER_BYTES).arrayBuffer());
  if (header.byteLength < GLB_HEADER_BYTES || header.getUint32(0, true) !== GLB_MAGIC) return;
  const length = header.getUint32(GLB_LENGTH_OFFSET, true);
  if (file.size < length)
    throw new Error(`The file is cut off, at ${file.size} of its ${length} bytes. Copy or download it again.`);
}

/** What the file refers to is looked for among the others, by name, and nowhere else. */
async function readAsync(file: File, others: readonly File[], scene: Scene): Promise<AssetContainer> {
  const urls: string[] = [];
  const missing = new Set<string>();
  const preprocessUrlAsync = async (url: string): Promise<string> => {
    const name = decodeURIComponent(url.replace(/^file:|.*\//g, ""));
    const found = others.find((other) => other.name.toLowerCase() === name.toLowerCase());
    if (!found) {
      missing.add(name);
      throw new Error(`${name} was not dropped.`);
    }
    urls.push(URL.createObjectURL(found));
    return urls[urls.length - 1];
  };
  try {
    return await LoadAssetContainerAsync(file, scene, {
      pluginOptions: {
        gltf: { animationStartMode: GLTFLoaderAnimationStartMode.NONE, preprocessUrlAsync },
        obj: { skipMaterials: true, computeNormals: true, optimizeNormals: true },
      },
    });
  } catch (cause) {
    const problem =
      missing.size > 0
        ? `It needs ${[...missing].join(" and ")}. Drop the files together.`
        : `The file is damaged, compressed, or not what its name says. The page takes ${FILE_KINDS}.`;
    throw new Error(problem, { cause });
  } finally {
    for (const url of urls) URL.revokeObjectURL(url);
  }
}
