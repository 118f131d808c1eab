import { InspectableType } from "@babylonjs/core/Misc/iInspectable";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { formatQuantity } from "../../../plugin/scene/debug/format";
import { collectGarbage } from "../../support/collect-garbage";
import { createStage } from "../../support/stage";

test("a mesh has sliders while it is soft, beside the user's own, and its clones have none", async () => {
  const { scene } = await createStage();
  const mesh = SoftShape.CreateBox({ cells: [1, 1, 1] }).createMesh("box", scene);
  const own = { label: "Mine", propertyName: "visibility", type: InspectableType.Slider };
  mesh.inspectableCustomProperties = [own];
  const body = new SoftBody(mesh);
  const { label, propertyName } = mesh.inspectableCustomProperties[1];
  expect(label).toBe("Stiffness (log₁₀ Pa)");
  body.material = SoftMaterial.Foam();
  Reflect.set(mesh, propertyName, 5.5);
  expect(body.material.youngModulus).toBe(316000);

  const clone = mesh.clone();
  expect(clone.inspectableCustomProperties?.filter((control) => control.label !== "Mine") ?? []).toEqual([]);
  body.dispose();
  expect(mesh.inspectableCustomProperties).toEqual([own]);
  expect([propertyName in mesh, propertyName in clone]).toEqual([false, false]);
});

test("a slider's accessors, which V8 may keep in a hidden class, do not keep a disposed body in memory", async () => {
  const { softBox, step } = await createStage();
  const makeAndDispose = () => {
    const body = softBox([1, 1, 1], [1, 1, 1]);
    const mesh = body.transformNode;
    const accessors = Object.getOwnPropertyDescriptor(mesh, mesh.inspectableCustomProperties[0].propertyName);
    mesh.dispose();
    return { accessors, body: new WeakRef(body) };
  };
  const { accessors, body } = makeAndDispose();
  await step();
  await collectGarbage();
  expect([typeof accessors?.get, body.deref() === undefined]).toEqual(["function", true]);
});

test("quantities take an SI prefix", () => {
  expect([0, 1e-20, 0.00125, -40, 999.9, 2.5e6, Infinity].map((value) => formatQuantity(value, "Pa"))).toEqual([
    "0 Pa",
    "0 Pa",
    "1.25 mPa",
    "−40 Pa",
    "1 kPa",
    "2.5 MPa",
    "Infinity Pa",
  ]);
});
