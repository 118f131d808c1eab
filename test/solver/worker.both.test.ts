import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { Logger } from "@babylonjs/core/Misc/logger";
import { SoftMaterial, SoftShape, type SoftMaterialLaw } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { STIFFENING } from "../scene/custom-law";
import { createStage, G, vec, type StageOptions } from "../support/stage";

async function pile(options: StageOptions) {
  const stage = await createStage(options);
  stage.floor();
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1] });
  const bodies = [0, 1, 2].map((level) =>
    stage.soft(shape, {
      at: [0.02 * level, 0.16 + 0.33 * level, 0],
      material: SoftMaterial.Silicone({ damping: 0.5 }),
    }),
  );
  return { ...stage, bodies };
}

test("the worker gives the CPU backend's answer to the bit, through edits, pins and disposal", async () => {
  const states = [];
  for (const backend of ["cpu", "worker"] as const) {
    const { plugin, bodies, run } = await pile({ backend });
    expect(plugin.backend).toBe(backend);
    await run(0.3);
    bodies[2].applyImpulse(vec(3, 0, 0), bodies[2].transformNode.position.add(vec(0, 0.1, 0)));
    bodies[1].pin((point) => point.y > 0.14);
    await run(0.2);
    bodies[0].dispose();
    await run(0.2);
    states.push(await Promise.all(bodies.slice(1).map(async (body) => (await body.readAsync()).toJSON())));
  }
  expect(states[1]).toEqual(states[0]);
});

test.each([0, 3])(
  "a heap comes to rest with the worker's reports %d frames late, and is drawn there",
  async (delay) => {
    const { bodies, run } = await pile({ backend: "worker", delay });
    const impulses: number[] = [];
    bodies[0].onCollisionObservable.add(({ normal, impulse }) => normal.y > 0.9 && impulses.push(impulse));
    await run(3);
    expect((impulses.at(-1)! * 60) / (3 * bodies[0].mass * G)).toBeCloseTo(1, 1);
    for (const body of bodies) {
      const mesh = body.transformNode as Mesh;
      const { y } = mesh.computeWorldMatrix(true).getTranslation();
      const heights = [...mesh.getVerticesData("position")!].filter((_, at) => at % 3 === 1).map((local) => local + y);
      const middle = (Math.min(...heights) + Math.max(...heights)) / 2;
      expect(Math.abs(middle - (await body.readAsync()).centerOfMass.y)).toBeLessThan(0.02);
    }
  },
);

/** St. Venant–Kirchhoff with no Poisson effect, in functions that need nothing from outside themselves. */
const SELF_CONTAINED: SoftMaterialLaw = {
  energy(F, [mu]) {
    const strain = (i: number, j: number) => (F[i] * F[j] + F[i + 3] * F[j + 3] + F[i + 6] * F[j + 6] - +(i === j)) / 2;
    return F.reduce((sum, _, at) => sum + mu * strain(Math.floor(at / 3), at % 3) ** 2, 0);
  },
  stress: (F, [mu], out) => {
    const metric = (i: number, j: number) => F[i] * F[j] + F[i + 3] * F[j + 3] + F[i + 6] * F[j + 6] - +(i === j);
    for (let at = 0; at < 9; at++) for (let k = 0; k < 3; k++) out[at] += mu * F[at - (at % 3) + k] * metric(k, at % 3);
  },
  tangent: function (F, [mu], dF, out) {
    const dot = (A: Float64Array, i: number, B: Float64Array, j: number) =>
      A[i] * B[j] + A[i + 3] * B[j + 3] + A[i + 6] * B[j + 6];
    for (let at = 0; at < 9; at++) {
      for (let k = 0, j = at % 3; k < 3; k++) {
        out[at] += mu * dF[at - j + k] * (dot(F, k, F, j) - +(k === j));
        out[at] += mu * F[at - j + k] * (dot(dF, k, F, j) + dot(F, k, dF, j));
      }
    }
  },
};

test("a registered law is sent to the worker, and a bar of it stretches as its modulus says", async () => {
  SoftMaterial.RegisterModel("self-contained", SELF_CONTAINED);
  const { softBox, run } = await createStage({ backend: "worker" });
  const material = { model: "self-contained", youngModulus: 1e6, poissonRatio: 0, density: 1000, damping: 1 };
  const bar = softBox([0.1, 1, 0.1], [1, 3, 1], { material });
  bar.pin((point) => point.y > 0.49);
  await run(1);
  const stretch = -0.5 - (await bar.readAsync()).positionAt(vec(0, -0.5, 0)).y;
  expect(Math.abs(stretch / ((1000 * G) / (2 * 1e6)) - 1)).toBeLessThan(0.02);
});

test("a law that needs its module is refused with the cure, and the other bodies carry on", async () => {
  const logged = vi.spyOn(Logger, "Error").mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  SoftMaterial.RegisterModel("needs-helpers", STIFFENING);
  const { plugin, softBox, run } = await createStage({ backend: "worker" });
  const bystander = softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [2, 0, 0] });
  softBox([0.2, 0.2, 0.2], [1, 1, 1], { material: { model: "needs-helpers" } });
  await expect(plugin.whenReadyAsync()).rejects.toThrow(
    /"needs-helpers" cannot be sent.*is not defined.*backend: "cpu"/,
  );
  await run(0.5);
  expect(bystander.getLinearVelocity().y).toBeCloseTo(-G / 2, 3);
});
