import { LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer";
import { Scene } from "@babylonjs/core/scene";
import { SoftBody, SoftConstraint, SoftJoint, SoftLoad } from "babylon-tlfea";
import { expect, onTestFinished, test } from "vitest";
import { getEngine } from "../../support/engine";
import { createStage, vec } from "../../support/stage";
import { append, collectLog, load, save } from "./round-trip";

async function saveSample(): Promise<string> {
  const stage = await createStage();
  const body = stage.softBox([1, 1, 1], [1, 1, 1]);
  body.pin((point) => point.y > 0.4);
  new SoftJoint("spherical", body, null, { pivot: vec() });
  SoftLoad.Pressure(body, 1, { faces: (_, normal) => normal.y > 0.9 });
  SoftConstraint.CD(vec(0, 1, 0), { body, point: vec() }, { body: null, point: vec() });
  return save(stage);
}

test("a scene with no SoftBodyPlugin is told what to do", async () => {
  const scene = new Scene(await getEngine());
  onTestFinished(() => scene.dispose());
  const errors = collectLog("Error");
  await append(await saveSample(), scene);
  expect(errors).toEqual([expect.stringMatching(/were not loaded.*need a SoftBodyPlugin.*AppendSceneAsync/)]);
});

test.each<[string, unknown, RegExp]>([
  ["version", 3, /saved in format version 3, but this babylon-tlfea reads up to version 2/],
  ["version", "one", /no format version one/],
  ["shapes.0", "AAAA", /not a baked shape/],
  ["materials.0.version", 7, /material was saved in format version 7/],
  ["bodies.0.shape", 3, /there is no shape 3/],
  ["bodies.0.node.id", "gone", /a node with the id "gone"/],
  ["bodies.0.home", [1], /home of "soft" is not 12 finite numbers/],
  ["bodies.0.state.velocities", [], /velocities must be \d+ finite numbers/],
  ["bodies.0.pins.0.nodes", [999], /a pin does not list nodes from 0 to \d+/],
  ["joints.0.sides.0.anchors.0.nodes", [-1], /an anchor does not list nodes/],
  ["joints.0.sides.1.anchors", [], /2 sides of 1 anchors/],
  ["bodies.0.loads.0.type", "gale", /no load of type "gale"/],
  ["bodies.0.loads.0.faces.0", [0, 0, 0], /not a face of its body/],
  [
    "bodies.0.loads.0.value",
    { function: "squall" },
    /pressure load on "soft" needs the function "squall". Call register/,
  ],
  ["constraints.0.value", { function: "winch" }, /CD constraint needs the function "winch"/],
  ["constraints.0.type", "DP1", /4 sides of 1 anchors/],
  ["joints", null, /damaged: a field is missing/],
])("%s = %j is refused by name, and leaves no body behind", async (path, value, message) => {
  const file = JSON.parse(await saveSample());
  const keys = path.split(".");
  keys.slice(0, -1).reduce((object, key) => object[key], file.softBodies)[keys.at(-1)!] = value;
  const { scene, plugin } = await createStage();
  const errors = collectLog("Error");
  await append(JSON.stringify(file), scene);
  expect(errors).toEqual([expect.stringMatching(message)]);
  await expect(plugin.whenReadyAsync()).rejects.toThrow(message);
  expect(plugin.softBodies).toEqual([]);
});

test("what cannot be saved is named, on saving and on loading", async () => {
  const stage = await createStage();
  const [kept, hidden] = [0, 1].map((x) => stage.softBox([1, 1, 1], [1, 1, 1], { at: [x, 0, 0] }));
  Object.assign(hidden.transformNode, { name: "secret", doNotSerialize: true });
  new SoftJoint("fixed", kept, hidden, { pivot: vec(0.5, 0, 0) });
  SoftConstraint.DIST({ body: kept, point: vec() }, { body: null, point: vec(0, 2, 0) }, (time) => 2 + time);
  SoftLoad.Pressure(kept, (time) => time);
  kept.grab(vec());
  const late = new SoftBody(CreateSphere("late", { segments: 4 }, stage.scene));

  const warnings = collectLog("Warn");
  const text = JSON.stringify(SceneSerializer.Serialize(stage.scene));
  late.dispose();
  const reports = [
    'soft body "secret": node "secret" is not in the file',
    'soft body "late": it is not ready',
    'grab of "soft"',
    'pressure load on "soft": its function has no name',
    'fixed joint of "soft" and "secret": "secret" is not saved',
    'DIST constraint of "soft" and the world: its function has no name',
  ].map((report) => expect.stringContaining(report));
  expect(warnings.splice(0)).toEqual(reports);
  expect((await load(text)).plugin.softBodies).toHaveLength(1);
  expect(warnings).toEqual(reports);
});

test("an asset container's bodies exist while it is in the scene", async () => {
  const text = await saveSample();
  const { scene, plugin } = await createStage();
  const container = await LoadAssetContainerAsync(`data:${text}`, scene, { pluginExtension: ".babylon" });
  const counts = () => [plugin.softBodies.length, plugin.softJoints.length];
  for (let round = 0; round < 2; round++) {
    expect(counts()).toEqual([0, 0]);
    container.addAllToScene();
    expect(counts()).toEqual([1, 1]);
    container.removeAllFromScene();
  }
});

test("a file that is appended twice gives each copy its own bodies", async () => {
  const text = await saveSample();
  const { scene, plugin } = await load(text);
  await append(text, scene);
  expect(new Set(plugin.softBodies.map(({ transformNode }) => transformNode)).size).toBe(2);
  expect(plugin.softJoints.map(({ a }) => plugin.softBodies.indexOf(a as SoftBody))).toEqual([0, 1]);
});
