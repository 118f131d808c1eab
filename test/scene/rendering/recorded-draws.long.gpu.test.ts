import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial";
import { Color3 } from "@babylonjs/core/Maths/math.color";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, onTestFinished, test } from "vitest";
import { ball, by, createStage } from "./puppet";

const SIZE = 48;
const PLACES = [-1.2, 0, 1.2];

/** Three places for a green ball, before a camera. */
async function createStudio() {
  const canvas = () => Object.assign(document.createElement("canvas"), { width: SIZE, height: SIZE });
  const engine = new WebGPUEngine(canvas(), { antialias: false });
  await engine.initAsync();
  const stage = await createStage("gpu", engine);
  onTestFinished(() => engine.dispose());
  const errors: string[] = [];
  engine._device.addEventListener("uncapturederror", (event) =>
    errors.push((event as GPUUncapturedErrorEvent).error.message),
  );
  const { scene, frame } = stage;
  const camera = new FreeCamera("camera", new Vector3(0, 0, -5), scene);
  new HemisphericLight("light", new Vector3(0, 0, -1), scene);
  const material = Object.assign(new PBRMaterial("pbr", scene), {
    albedoColor: Color3.Green(),
    metallic: 0,
    roughness: 1,
  });

  const addBall = (x: number, isSoft: boolean, segments?: number) => {
    const mesh = Object.assign(ball(scene, segments), { material });
    if (!isSoft) return void (mesh.position.x = x);
    const softened = stage.soften(mesh);
    softened.nodes.move(by(Matrix.Translation(x, 0, 0)));
    return softened;
  };
  /** Whether each place is green, once a recording has had the time to be made and played. */
  const look = async () => {
    await scene.whenReadyAsync();
    for (let count = 0; count < 4; count++) frame(() => scene.render());
    const context = canvas().getContext("2d")!;
    context.drawImage(engine.getRenderingCanvas()!, 0, 0, SIZE, SIZE);
    return PLACES.map((x) => {
      const column = Math.round((SIZE / 2) * (1 + x / (5 * Math.tan(camera.fov / 2))));
      return context.getImageData(column, SIZE / 2, 1, 1).data[1] > 128;
    });
  };
  return { ...stage, engine, errors, addBall, look };
}

test("snapshot rendering draws bodies that come, move and go after it has begun", async () => {
  const { engine, errors, addBall, look } = await createStudio();
  const first = addBall(PLACES[0], true)!;
  await look();
  engine.snapshotRendering = true;
  expect(await look()).toEqual([true, false, false]);
  const second = addBall(PLACES[1], true, 16)!;
  expect(await look()).toEqual([true, true, false]);
  first.nodes.move(by(Matrix.Translation(PLACES[2], 0, 0)));
  expect(await look()).toEqual([false, true, true]);
  second.skin.dispose();
  second.mesh.dispose();
  expect(await look()).toEqual([false, false, true]);
  expect(errors).toEqual([]);
});

test("out of compatibility mode, a PBR body looks as it did before the device was lost", async () => {
  const { engine, skinning, addBall, look } = await createStudio();
  engine.compatibilityMode = false;
  const { nodes } = addBall(PLACES[0], true)!;
  addBall(PLACES[2], false);
  expect(await look()).toEqual([true, false, true]);
  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  engine._device.destroy();
  await restored;
  skinning.rebuild();
  nodes.move(by(Matrix.Translation(PLACES[0], 0, 0)));
  // Every PBR mesh, the rigid one too, is black until Babylon has decoded its BRDF texture again.
  await expect.poll(look, { timeout: 60_000 }).toEqual([true, false, true]);
});
