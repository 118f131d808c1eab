import { Camera } from "@babylonjs/core/Cameras/camera";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBodyViewer } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";

test.each([
  { distance: 3, mode: Camera.PERSPECTIVE_CAMERA, rightHanded: false },
  { distance: 60, mode: Camera.PERSPECTIVE_CAMERA, rightHanded: true },
  { distance: 3, mode: Camera.ORTHOGRAPHIC_CAMERA, rightHanded: false },
])("a small body's pin is ten pixels across: %o", async ({ distance, mode, rightHanded }) => {
  const { scene, softBox, plugin } = await createStage({ rightHanded });
  const engine = scene.getEngine();
  const camera = Object.assign(new FreeCamera("camera", vec(0, 0, -distance), scene), { mode });
  camera.setTarget(vec());
  const body = softBox([0.02, 0.02, 0.02], [1, 1, 1]);
  body.pin(({ x, y, z }) => Math.min(x, y, z) > 0.009);
  await plugin.whenReadyAsync();
  new SoftBodyViewer(scene).showBody(body);
  scene.physicsEnabled = false;
  scene.render();

  const markers = engine._virtualScenes.map((layer) => layer.getMeshByName("markers")).find(Boolean)!;
  const positions = markers.getVerticesData("position")!;
  const viewport = camera.viewport.toGlobal(engine.getRenderWidth(), engine.getRenderHeight());
  const rows = Array.from({ length: positions.length / 3 }, (_, index) => {
    const corner = Vector3.FromArray(positions, 3 * index);
    return Vector3.Project(corner, Matrix.Identity(), scene.getTransformMatrix(), viewport).y;
  });
  expect(Math.max(...rows) - Math.min(...rows)).toBeCloseTo(10, 1);
});
