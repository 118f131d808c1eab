import type { Scene } from "@babylonjs/core/scene";
import { SoftBodyError } from "../../errors";
import type { SoftWorld } from "./soft-world";

export function pluginOf(scene: Scene): unknown {
  return scene.getPhysicsEngine?.()?.getPhysicsPlugin();
}

export function worldOf(scene: Scene): SoftWorld {
  const plugin = pluginOf(scene) as { name: string; worldIn?(scene: Scene): SoftWorld } | undefined;
  if (plugin?.worldIn) return plugin.worldIn(scene);
  throw new SoftBodyError(
    `The scene's physics plugin is ${plugin?.name ?? "missing"}, but soft bodies need a SoftBodyPlugin. ` +
      "First call scene.enablePhysics(gravity, new SoftBodyPlugin(true, await HavokPhysics())).",
  );
}
