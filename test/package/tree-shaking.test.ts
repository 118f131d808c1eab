import { expect, test } from "vitest";
import { bundle, SOFT_GAME } from "./bundle";

test("a game ships no inspector, viewer or scene loader", async () => {
  const { modules } = await bundle(SOFT_GAME);
  expect(modules.filter((id) => /plugin\/solver\/gpu\//.test(id))).not.toEqual([]);
  expect(
    modules.filter((id) =>
      /\/(inspector|react)\/|plugin\/scene\/(debug\/soft-body-viewer|shapes\/scene-loader)/.test(id),
    ),
  ).toEqual([]);
});

test("a tool that uses only materials ships no solver or mesher", async () => {
  const { modules } = await bundle(`import { SoftMaterial } from "babylon-tlfea"; console.log(SoftMaterial);`);
  expect(modules.filter((id) => id.endsWith("soft-material.ts"))).toHaveLength(1);
  expect(modules.filter((id) => /delaunator|constrainautor|robust-predicates/.test(id))).toEqual([]);
  expect(modules.filter((id) => /plugin\/(solver|meshing|havok)\/|shaders\/(?!assemble\/materials)/.test(id))).toEqual(
    [],
  );
});
