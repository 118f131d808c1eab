import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Rolldown } from "vite";
import { bundleHandlers } from "../../scripts/handlers-plugin.js";
import { buildKernels } from "../../scripts/kernels-plugin.js";
import { compactShaders, LIBRARY_ALIAS } from "../../vite.config.ts";
import { ROOT } from "./markdown";

const ENTRY = join(ROOT, "game.js");

/** The least that a game with rigid bodies ships. */
export const RIGID_GAME = `
  import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
  import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
  import "@babylonjs/core/Physics/joinedPhysicsEngineComponent";
  import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
  import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
  import { Scene } from "@babylonjs/core/scene";
  console.log(WebGPUEngine, CreateBox, PhysicsAggregate, HavokPlugin, Scene);`;

export const SOFT_GAME = `${RIGID_GAME}
  import { SoftBody, SoftBodyPlugin, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
  console.log(SoftBody, SoftBodyPlugin, SoftJoint, SoftMaterial, SoftShape);`;

export async function bundle(code: string): Promise<{ gzipped: number; gzippedAtStart: number; modules: string[] }> {
  const { output } = (await build({
    configFile: false,
    root: ROOT,
    logLevel: "error",
    resolve: { alias: LIBRARY_ALIAS },
    plugins: [
      compactShaders(),
      buildKernels(),
      bundleHandlers(),
      { name: "game", resolveId: (id) => (id === ENTRY ? id : null), load: (id) => (id === ENTRY ? code : null) },
    ],
    build: { write: false, target: "es2022", rolldownOptions: { input: ENTRY } },
  })) as Rolldown.RolldownOutput;
  const chunks = output.filter((file) => file.type === "chunk");
  const sizeOf = (some: Iterable<Rolldown.OutputChunk>) =>
    [...some].reduce((sum, { code }) => sum + gzipSync(code).length, 0);
  const atStart = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports } of atStart)
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) atStart.add(chunk);
  return {
    gzipped: sizeOf(chunks),
    gzippedAtStart: sizeOf(atStart),
    modules: chunks.flatMap(({ modules }) => Object.keys(modules).filter((id) => modules[id].renderedLength > 0)),
  };
}
