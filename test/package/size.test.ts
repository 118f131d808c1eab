import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Rolldown } from "vite";
import { expect, test } from "vitest";
import { LIBRARY_ALIAS } from "../../vite.config.ts";
import { ROOT } from "./markdown";

const MOST_GZIPPED_BYTES = 120_000;
const ENTRY = join(ROOT, "game.js");

/** The least that a game with rigid bodies ships. */
const RIGID_GAME = `
  import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
  import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
  import "@babylonjs/core/Physics/joinedPhysicsEngineComponent";
  import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
  import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
  import { Scene } from "@babylonjs/core/scene";
  console.log(WebGPUEngine, CreateBox, PhysicsAggregate, HavokPlugin, Scene);`;

async function bundle(code: string): Promise<{ gzipped: number; modules: string[] }> {
  const { output } = (await build({
    configFile: false,
    root: ROOT,
    logLevel: "error",
    resolve: { alias: LIBRARY_ALIAS },
    plugins: [
      { name: "game", resolveId: (id) => (id === ENTRY ? id : null), load: (id) => (id === ENTRY ? code : null) },
    ],
    build: { write: false, target: "es2022", rolldownOptions: { input: ENTRY } },
  })) as Rolldown.RolldownOutput;
  const chunks = output.filter((file) => file.type === "chunk");
  return {
    gzipped: chunks.reduce((sum, chunk) => sum + gzipSync(chunk.code).length, 0),
    modules: chunks.flatMap(({ modules }) => Object.keys(modules).filter((id) => modules[id].renderedLength > 0)),
  };
}

test("soft bodies add under 120 kB gzipped to a game, with the parts of Babylon that they bring in", async () => {
  const rigid = await bundle(RIGID_GAME);
  const soft = await bundle(`${RIGID_GAME}
    import { SoftBody, SoftBodyPlugin, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
    console.log(SoftBody, SoftBodyPlugin, SoftJoint, SoftMaterial, SoftShape);`);
  console.log(`Soft bodies add ${soft.gzipped - rigid.gzipped} bytes, gzipped.`);
  expect(soft.modules.filter((id) => /plugin\/solver\/gpu\//.test(id))).not.toEqual([]);
  expect(
    soft.modules.filter((id) =>
      /\/(inspector|react)\/|plugin\/scene\/(debug\/soft-body-viewer|shapes\/scene-loader)/.test(id),
    ),
  ).toEqual([]);
  expect(soft.gzipped - rigid.gzipped).toBeLessThan(MOST_GZIPPED_BYTES);
});

test("a tool that uses only materials ships no solver or mesher", async () => {
  const { modules } = await bundle(`import { SoftMaterial } from "babylon-tlfea"; console.log(SoftMaterial);`);
  expect(modules.filter((id) => id.endsWith("soft-material.ts"))).toHaveLength(1);
  expect(modules.filter((id) => /plugin\/(solver|meshing|havok)\/|shaders\/(?!lib\/materials)/.test(id))).toEqual([]);
});
