import { SoftLoad, SoftMaterial } from "babylon-tlfea";
import { expect, test } from "vitest";
import { BACKEND, takeGpuErrors } from "../support/engine";
import { createStage, vec } from "../support/stage";
import { STIFFENING } from "./custom-law";

async function pulledCube(model?: string) {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const body = stage.softBox([0.1, 0.1, 0.1], [1, 1, 1], {
    material: { model, youngModulus: 2e5, poissonRatio: 0, damping: 0.3 },
  });
  return { stage, body };
}

test("a body of a registered model stretches as its law says", async () => {
  SoftMaterial.RegisterModel("stiffening", STIFFENING);
  const { stage, body } = await pulledCube("stiffening");
  const strain = (1.3 ** 2 - 1) / 2;
  const pull = 2e5 * (1 + 10 * strain ** 2) * 1.3 * strain;
  for (const side of [1, -1])
    SoftLoad.Traction(body, vec(side * pull), { faces: (_, normal) => side * normal.x > 0.9 });
  await stage.run(0.3);
  expect((await body.readAsync()).strainAt(vec()).xx).toBeCloseTo(strain, 3);
});

if (BACKEND === "gpu") {
  test.each([
    ["absent", undefined, /has no wgsl/],
    ["wrong", STIFFENING.wgsl!.replace("20 *", "10 *"), /WGSL tangent of model "wrong" differs/],
    ["broken", "fn energy(", /did not compile/],
  ])("WGSL that is %s is refused, and the body carries on as it was", async (name, wgsl, message) => {
    SoftMaterial.RegisterModel(name, { ...STIFFENING, wgsl });
    const { stage, body } = await pulledCube();
    await stage.step();
    body.material.model = name;
    await expect(stage.plugin.whenReadyAsync()).rejects.toThrow(message);
    body.setLinearVelocity(vec(1));
    await stage.run(0.1);
    expect(body.transformNode.position.x).toBeCloseTo(0.1, 3);
    if (name === "broken") await takeGpuErrors();
  });
}
