import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { Engine } from "@babylonjs/core/Engines/engine";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture";
import { Color3 } from "@babylonjs/core/Maths/math.color";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import type { Scene } from "@babylonjs/core/scene";
import { expect, onTestFinished, test } from "vitest";
import { ball, by, createStage } from "./puppet";

type Stage = Awaited<ReturnType<typeof createStage>>;

const SIZE = 128;
/** Of 255. Rounding differs between a vertex that is moved by the shader and one that is moved by a matrix. */
const COLOUR_TOLERANCE = 6;

function createCanvas(): HTMLCanvasElement {
  return Object.assign(document.createElement("canvas"), { width: SIZE, height: SIZE });
}

/** With a tilted normal map, so that wrong tangents show. */
function bumpy(scene: Scene): StandardMaterial {
  const material = new StandardMaterial("standard", scene);
  material.diffuseColor = Color3.Red();
  material.bumpTexture = RawTexture.CreateRGBATexture(new Uint8Array([170, 160, 240, 255]), 1, 1, scene, false);
  return material;
}

function glossy(scene: Scene): PBRMaterial {
  return Object.assign(new PBRMaterial("pbr", scene), { albedoColor: Color3.Green(), metallic: 0, roughness: 0.5 });
}

/** Two shadow casters far from where they were made, each soft and with a hidden rigid twin. */
function furnish({ scene, soften }: Stage) {
  new FreeCamera("camera", new Vector3(100, 3.5, -4), scene).setTarget(new Vector3(100, 0.5, 0));
  const light = new DirectionalLight("sun", new Vector3(0.3, -1, 0.4), scene);
  light.position.set(98.5, 5, -2);
  light.shadowFrustumSize = 6;
  const shadows = new ShadowGenerator(256, light);
  const ground = CreateGround("ground", { width: 6, height: 6 }, scene);
  ground.position.x = 100;
  ground.receiveShadows = true;

  return [ball(scene), CreateBox("box", { size: 0.8 }, scene)].map((mesh, index) => {
    mesh.material = index === 0 ? bumpy(scene) : glossy(scene);
    const twin = mesh.clone("twin");
    twin.position.set(99.2 + 1.5 * index, 1.2, 0);
    twin.rotation.set(0.5, Math.PI, 0.3);
    twin.scaling.setAll(1.2);
    twin.isVisible = false;
    shadows.addShadowCaster(mesh).addShadowCaster(twin);
    const { nodes } = soften(mesh);
    const pose = (): void => nodes.move(by(twin.computeWorldMatrix(true)));
    pose();
    return { mesh, twin, pose };
  });
}

async function photograph({ engine, scene, frame }: Stage): Promise<Uint8ClampedArray> {
  frame();
  await scene.whenReadyAsync(true);
  frame(() => scene.render());
  const context = createCanvas().getContext("2d")!;
  context.drawImage(engine.getRenderingCanvas()!, 0, 0, SIZE, SIZE);
  return context.getImageData(0, 0, SIZE, SIZE).data;
}

function differingShare(a: Uint8ClampedArray, b: Uint8ClampedArray): number {
  return a.filter((value, index) => Math.abs(value - b[index]) > COLOUR_TOLERANCE).length / a.length;
}

async function expectLikeTwins(stage: Stage, pairs: ReturnType<typeof furnish>): Promise<void> {
  const soft = await photograph(stage);
  for (const { mesh } of pairs) mesh.isVisible = false;
  expect(differingShare(soft, await photograph(stage))).toBeGreaterThan(0.05);
  for (const { twin } of pairs) twin.isVisible = true;
  expect(differingShare(soft, await photograph(stage))).toBeLessThan(0.002);
}

test.each(["gpu", "cpu"] as const)("%s: shading and shadows match rigid twins on WebGPU", async (backend) => {
  const stage = await createStage(backend);
  await expectLikeTwins(stage, furnish(stage));
});

test("cpu: shading and shadows match rigid twins on WebGL", async () => {
  const engine = new Engine(createCanvas(), false);
  onTestFinished(() => engine.dispose());
  const stage = await createStage("cpu", engine);
  const pairs = furnish(stage);
  await photograph(stage);
  for (const { twin, pose } of pairs) {
    twin.rotation.x += 1;
    pose();
  }
  await expectLikeTwins(stage, pairs);
});
