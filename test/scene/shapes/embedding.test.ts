import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { expect, test } from "vitest";
import { ElementMap } from "../../../plugin/meshing/element-map";
import { runToEnd } from "../../../plugin/meshing/task";
import { distance, pointAt } from "../../../plugin/math/tuple";
import { embedParts } from "../../../plugin/scene/shapes/embedding";
import { gatherParts } from "../../../plugin/scene/shapes/mesh-source";
import { SoftShape } from "../../../plugin/scene/shapes/soft-shape";
import { pointsOf } from "../../meshing/measures";
import { expectRefusal, testScene } from "./scenes";

/** Embeds a node's meshes, and checks that each vertex's material point is at the vertex. */
function embedExactly(shape: SoftShape, root: TransformNode) {
  const parts = runToEnd(embedParts(shape, gatherParts(root)));
  const map = new ElementMap(shape.mesh);
  for (const { positions, elements, coordinates } of parts) {
    const misses = pointsOf(positions).map((point, vertex) =>
      distance(map.position(elements[vertex], pointAt(coordinates, vertex)), point),
    );
    expect(Math.max(...misses)).toBeLessThan(1e-6);
  }
  return parts;
}

test("MeshBuilder's default meshes lie in the default primitives", () => {
  const scene = testScene();
  embedExactly(SoftShape.CreateBox(), CreateBox("box", {}, scene));
  embedExactly(SoftShape.CreateBox({ element: "q27" }), CreateSphere("inside", { segments: 4 }, scene));
  embedExactly(SoftShape.CreateSphere(), CreateSphere("sphere", {}, scene));
  embedExactly(SoftShape.CreateCylinder(), CreateCylinder("cylinder", {}, scene));
});

test("vertices stay with their own limb, also after baking, and another mesh still finds its place", async () => {
  const scene = testScene();
  const root = CreateBox("base", { width: 0.81, height: 0.4, depth: 0.4 }, scene);
  for (const side of [-1, 1]) {
    const limb = CreateCylinder("limb", { diameter: 0.4, subdivisions: 20 }, scene);
    limb.parent = root;
    limb.position.set(0.205 * side, 1, 0);
  }
  const filled = await SoftShape.FromMeshAsync(root);
  const map = new ElementMap(filled.mesh);
  root.position.set(7, 8, 9);
  root.rotation.set(1, 2, 3);
  for (const shape of [filled, SoftShape.FromBaked(filled.bake())]) {
    const parts = embedExactly(shape, root);
    expect(parts.flatMap(({ elements }) => [...elements])).toEqual([...filled.embedding!.elements]);
    for (const { positions, elements } of parts) {
      pointsOf(positions).forEach(([x, y], vertex) => {
        if (y > 0.6) expect(Math.sign(map.position(elements[vertex], map.centre)[0])).toBe(Math.sign(x));
      });
    }
  }
  embedExactly(filled, CreateBox("other", { size: 0.3 }, scene));
});

test("a mesh of the wrong size is refused", async () => {
  const mesh = CreateSphere("large", { diameter: 2 }, testScene());
  await expectRefusal(() => embedExactly(SoftShape.CreateSphere(), mesh), /"large" lies 0.50\d outside.*own size/);
});
