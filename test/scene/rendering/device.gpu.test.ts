import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { Matrix } from "@babylonjs/core/Maths/math.vector";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import { expect, onTestFinished, test } from "vitest";
import { Q27 } from "../../../plugin/fem/elements/q27";
import { ball, bend, by, createStage, cube, embed, missOf, still, weigh } from "./puppet";

test("bodies at rest survive the buffers' growth, and freed ranges are used again", async () => {
  const { scene, skinning, createNodes, soften, frame } = await createStage("gpu");
  const first = soften(ball(scene, 2));
  first.nodes.move(bend);
  frame();
  const small = skinning.gpuBytes;

  const rest = cube();
  const source = { parts: [weigh(embed(ball(scene, 8), rest), rest)], nodes: createNodes(rest) };
  let skin = skinning.add(source);
  const last = soften(ball(scene, 2));
  frame();
  const grown = skinning.gpuBytes;
  expect(grown).toBeGreaterThan(small);
  for (let cycle = 0; cycle < 20; cycle++) {
    skin.dispose();
    skin = skinning.add(source);
    frame();
  }
  expect(skinning.gpuBytes).toBe(grown);
  expect(await missOf(first.part, bend)).toBeLessThan(1e-5);
  for (const part of [source.parts[0], last.part]) expect(await missOf(part, still)).toBeLessThan(1e-5);
});

test("the nodes may come late, and move to another buffer and offset", async () => {
  const { scene, skinning, newNodeBuffer, soften, frame } = await createStage("gpu");
  const { part, nodes } = soften(ball(scene));
  nodes.device = undefined;
  frame();
  expect(skinning.dispatches).toBe(0);
  for (const [offset, motion] of [bend, by(Matrix.RotationZ(1))].entries()) {
    nodes.device = { buffer: newNodeBuffer(), offset };
    nodes.move(motion);
    frame();
    expect(await missOf(part, motion)).toBeLessThan(1e-5);
  }
});

test("two updates before one submission both take effect", async () => {
  const { scene, skinning, soften, frame } = await createStage("gpu");
  const bodies = [soften(ball(scene)), soften(ball(scene))];
  frame();
  bodies[0].nodes.move(bend);
  frame(() => {
    bodies[1].nodes.move(bend);
    skinning.update();
  });
  for (const { part } of bodies) expect(await missOf(part, bend)).toBeLessThan(1e-5);
});

test("a mesh that does not fit is refused, and the others carry on", async () => {
  const { scene, soften, frame } = await createStage("gpu");
  const { part, nodes } = soften(ball(scene));
  const count = 300_000;
  const positions = new Float32Array(3 * count);
  const mesh = new Mesh("huge", scene);
  mesh.setVerticesData("position", positions);
  const huge = { mesh, positions, coordinates: positions, elements: new Uint32Array(count) };
  expect(() => soften(mesh, cube(Q27), huge)).toThrow(/300000 vertices of mesh "huge" do not fit in the 128 MiB/);
  nodes.move(bend);
  frame();
  expect(await missOf(part, bend)).toBeLessThan(1e-5);
});

test("after the device is lost, meshes wait at rest for the shader and then carry on", async () => {
  const engine = new WebGPUEngine(document.createElement("canvas"), { antialias: false });
  await engine.initAsync();
  onTestFinished(() => engine.dispose());
  const stage = await createStage("gpu", engine);
  const { part, nodes } = stage.soften(ball(stage.scene));
  nodes.move(bend);
  stage.frame();

  engine._device.destroy();
  await new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  stage.skinning.rebuild();
  nodes.move(bend);
  stage.frame();
  expect(stage.skinning.dispatches).toBe(0);
  expect(await missOf(part, still)).toBeLessThan(1e-7);
  await stage.skinning.whenReadyAsync();
  stage.frame();
  expect(await missOf(part, bend)).toBeLessThan(1e-5);
});
