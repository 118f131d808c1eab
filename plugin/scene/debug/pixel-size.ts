import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Scene } from "@babylonjs/core/scene";
import type { Vec3 } from "../../math/vec3";

/** The metres that one of the page's pixels covers at a point, as the scene's camera sees it now. */
export function pixelSizeIn(scene: Scene): (point: Vec3) => number {
  const camera = scene.activeCameras?.at(-1) ?? scene.activeCamera;
  if (!camera) return () => 0;
  const engine = scene.getEngine();
  const height = camera.viewport.height * (engine.getRenderingCanvas()?.clientHeight || engine.getRenderHeight());
  const [view, { m }] = [camera.getViewMatrix(), camera.getProjectionMatrix()];
  return ([x, y, z]) => {
    const depth = Vector3.TransformCoordinates(new Vector3(x, y, z), view).z;
    // The clip space's w, which an orthographic camera keeps at 1.
    return (2 * Math.max(m[11] * depth + m[15], 0)) / (Math.abs(m[5]) * height);
  };
}
