import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";
import { checkDrape, checkRopeSwing, CLOTH } from "./scenes";

test.each([12, 24])("a sheet of %d² cells drapes over a ball", (cells) => checkDrape(cells, 1));

test.each([
  [1e8, undefined],
  [1e9, "varying"],
  [1e11, undefined],
] as const)("a rope of E = %d swings its weight for 12 s, with a delay of %s", (youngModulus, delay) =>
  checkRopeSwing(youngModulus, 12, { delay }),
);

test("the four elements rest on one another, each of another material", async () => {
  const stage = await createStage();
  stage.floor();
  const material = { youngModulus: 2e6, damping: 0.3 };
  const box = (element: "t10" | "q27") =>
    SoftShape.CreateBox({ width: 0.6, height: 0.2, depth: 0.6, cells: [2, 1, 2], element });
  const beam = SoftShape.CreateBeam({ path: [vec(-0.2), vec(0.2)], width: 0.04, segments: 4 });
  const bodies = [
    stage.soft(box("t10"), { at: [0, 0.1, 0], material }),
    stage.soft(box("q27"), { at: [0.02, 0.305, 0.01], material: { ...material, model: "svk" } }),
    stage.soft(SoftShape.CreateShell({ width: 0.5, depth: 0.5, cells: [2, 2] }), {
      at: [0, 0.42, 0],
      material: { ...CLOTH, model: "neo-hookean" },
    }),
    stage.soft(beam, { at: [0, 0.46, 0.03], material: { mu10: 3e5, mu01: 1e5, damping: 0.3 } }),
  ];
  await stage.run(1);
  [0.1, 0.3, 0.405, 0.43].forEach((height, index) =>
    expect(bodies[index].transformNode.position.y).toBeCloseTo(height, 2),
  );
});
