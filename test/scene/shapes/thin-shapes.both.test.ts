import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { Ray } from "@babylonjs/core/Culling/ray";
import { SoftBody, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, vec } from "../../support/stage";

const circle = (count: number, place: (cosine: number, sine: number) => ReturnType<typeof vec>) =>
  Array.from({ length: count + 1 }, (_, at) =>
    place(Math.cos((2 * Math.PI * at) / count), Math.sin((2 * Math.PI * at) / count)),
  );
const helix = Array.from({ length: 301 }, (_, at) => vec(Math.cos(at / 50), at / 300, Math.sin(at / 50)));
const torus = circle(12, vec).map((way) =>
  circle(8, (cosine, sine) => way.scale(1 + 0.3 * cosine).add(vec(0, 0, 0.3 * sine))),
);

test.each([
  ["helix", () => SoftShape.CreateBeam({ path: helix, radius: 0.05 }), Math.hypot(6, 1) * Math.PI * 0.05 ** 2],
  ["upright bar", () => SoftShape.CreateBeam({ path: [vec(), vec(0, 2)], width: 0.1, height: 0.2 }), 0.04],
  ["torus", () => SoftShape.CreateShell({ grid: torus, thickness: 0.02 }), 4 * Math.PI ** 2 * 0.3 * 0.02],
])("a %s has its volume, and comes back from baking", async (_, create, volume) => {
  const shape = create();
  expect(relativeError(shape.volume, volume)).toBeLessThan(0.003);
  const baked = SoftShape.FromBaked(shape.bake());
  expect(baked.mesh.element.thin).toEqual(shape.mesh.element.thin);
  expect(baked.mesh.positions).toEqual(shape.mesh.positions);
});

test("a beam's height is upward, and it is drawn at its true size", async () => {
  const { scene } = await createStage();
  const mesh = SoftShape.CreateBeam({ path: [vec(), vec(0, 0, 2)], width: 0.1, height: 0.3 }).createMesh("beam", scene);
  const { minimum, maximum } = mesh.getBoundingInfo();
  expect(
    maximum
      .subtract(minimum)
      .subtract(vec(0.1, 0.3, 2))
      .length(),
  ).toBeLessThan(1e-6);
});

test("a shell carries a user's own flat mesh, mirrored too, into a pre-stressed curve", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const mesh = CreateGround("sheet", { width: 2, height: 1, subdivisions: 40 }, stage.scene);
  mesh.scaling.z = -1;
  const shape = SoftShape.CreateShell({ width: 2, depth: 1, cells: [6, 1] });
  const body = new SoftBody(mesh, { shape });
  body.deform(({ x, y, z }) => vec((1 + y) * Math.sin(x), (1 + y) * Math.cos(x), -z));
  body.pin(() => true);

  await stage.step();
  const { youngModulus, poissonRatio } = body.material;
  const plateStiffness = (youngModulus * 0.01 ** 3) / (12 * (1 - poissonRatio ** 2));
  const snapshot = await body.readAsync();
  expect(snapshot.minJacobian).toBeCloseTo(1, 3);
  expect(relativeError(snapshot.elasticEnergy, plateStiffness)).toBeLessThan(0.05);
  const pick = stage.scene.pickWithRay(new Ray(vec(0.5, 5, 0.01), vec(0, -1, 0)), (other) => other === mesh)!;
  expect(pick.pickedPoint!.y).toBeCloseTo(Math.sqrt(0.75), 2);
});

test.each<[RegExp, () => unknown]>([
  [/path is undefined/, () => SoftShape.CreateBeam({} as never)],
  [/length of path is 0/, () => SoftShape.CreateBeam({ path: [vec(), vec()] })],
  [/either radius, or width/, () => SoftShape.CreateBeam({ path: helix, radius: 0.1, width: 0.1 })],
  [/bends too sharply/, () => SoftShape.CreateBeam({ path: [vec(), vec(1), vec(0, 0.01)], radius: 0.2 })],
  [/same length/, () => SoftShape.CreateShell({ grid: [helix, helix.slice(1)] })],
  [/Leave out width/, () => SoftShape.CreateShell({ grid: torus, width: 1 })],
  [/two whole numbers/, () => SoftShape.CreateShell({ cells: [1, 2, 3] as never })],
])("bad input is refused with %s", (message, create) => expect(create).toThrow(message));
