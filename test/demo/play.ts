import { NullEngine } from "@babylonjs/core/Engines/nullEngine";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Logger } from "@babylonjs/core/Misc/logger";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine";
import { SoftBody } from "babylon-tlfea";
import { expect, onTestFinished, vi } from "vitest";
import { Controls } from "../../demo/gallery/controls";
import { element } from "../../demo/gallery/page";
import { Player } from "../../demo/gallery/player";
import { SCENES } from "../../demo/scenes";
import { loadFreshHavok } from "../support/engine";
import { seededRandom } from "../support/measures";
import { vec } from "../support/stage";
import { clearPage } from "./blank-page";

vi.mock("../../demo/gallery/page", () => import("./blank-page"));
vi.mock("../../demo/game/skins", () => ({ paintSkin: () => ({ getContext: () => ({}), width: 1, height: 1 }) }));

export type Play = Awaited<ReturnType<typeof playScene>>;
type Check = () => unknown;

/** Seconds between looks at the scene. */
const GLANCE = 0.25;

/** Opens a scene in the gallery's own player, with no page and no drawing, at so many frames a second. */
export async function playScene(id: string, rate: number) {
  const definition = SCENES.find((entry) => entry.id === id)!.scene;
  const keyboard = new EventTarget();
  vi.stubGlobal("addEventListener", keyboard.addEventListener.bind(keyboard));
  vi.stubGlobal("Element", class {});
  const random = vi.spyOn(Math, "random").mockImplementation(seededRandom(1));
  const errors = vi.spyOn(Logger, "Error");

  // The window that shows least: a wider one shows more at the sides, and a narrower one more above and below.
  const size = { renderWidth: 1000 * (definition.view.aspect ?? 1.2), renderHeight: 1000 };
  const engine = new NullEngine({ ...size, textureSize: 1, deterministicLockstep: false, lockstepMaxSteps: 1 });
  engine.getDeltaTime = () => 1000 / rate;
  const player = new Player(engine, await loadFreshHavok(), new Controls(element("pad")));
  onTestFinished(() => {
    engine.dispose();
    clearPage();
    vi.unstubAllGlobals();
    for (const spy of [random, errors]) spy.mockRestore();
  });

  let frames = 0;
  const watched = new WeakSet<SoftBody>();
  const failures: string[] = [];
  const when = () => `at ${(frames / rate).toFixed(2)} s`;
  const bodies = () => player.stage!.plugin.softBodies;
  const movingRigids = () =>
    (player.stage!.scene.getPhysicsEngine() as PhysicsEngine)
      .getBodies()
      .filter((body) => body.getMotionType() !== PhysicsMotionType.STATIC && !SoftBody.Of(body.transformNode));

  async function open() {
    await player.openAsync(definition, "cpu", []);
    const { scene } = player.stage!;
    scene.customRenderFunction = () => void scene.onBeforeRenderObservable.notifyObservers(scene);
    frames = 0;
  }

  async function frame() {
    for (const body of bodies().filter((each) => !watched.has(each))) {
      watched.add(body);
      body.onFailureObservable.add(() => failures.push(`${body.transformNode.name} ${when()}`));
    }
    player.render();
    frames++;
    // What a scene has set going, such as a read or a new body, goes on between frames.
    await new Promise(setImmediate);
  }

  /** Plays, and calls `check` at each glance. No step may fail, and nothing may be logged. */
  async function run(seconds: number, check?: Check, everyFrame?: Check) {
    for (let count = Math.round(seconds * rate); count > 0; count--) {
      await everyFrame?.();
      await frame();
      if (Math.floor(frames / rate / GLANCE) === Math.floor((frames - 1) / rate / GLANCE)) continue;
      try {
        expect(failures, "failed steps").toEqual([]);
        expect(errors.mock.calls, "logged errors").toEqual([]);
        await check?.();
      } catch (error) {
        if (error instanceof Error) error.message = `${when()}: ${error.message}`;
        throw error;
      }
    }
  }

  async function expectWholeAndInView() {
    const { scene, camera } = player.stage!;
    const eye = scene.activeCamera ?? camera;
    const transform = eye.getViewMatrix(true).multiply(eye.getProjectionMatrix(true));
    // A first-person player is behind the camera.
    const seen = movingRigids().filter(({ transformNode }) => transformNode.name !== "CCTransformNode");
    const centres = seen.map(({ transformNode }) => [transformNode.name, transformNode.position] as const);
    for (const body of bodies()) {
      const { centerOfMass, minJacobian } = await body.readAsync();
      expect(minJacobian, `${body.transformNode.name}'s least Jacobian`).toBeGreaterThan(0);
      centres.push([body.transformNode.name, centerOfMass]);
    }
    for (const [name, centre] of centres) {
      const { x, y, z } = Vector3.TransformCoordinates(centre, transform);
      expect(Math.max(...[x, y, z].map(Math.abs)), `${name} is in view, at ${centre}`).toBeLessThan(1);
    }
  }

  const key = (type: "keydown" | "keyup", code: string) =>
    keyboard.dispatchEvent(Object.assign(new Event(type), { code }));
  const at = async (body: SoftBody, restPoint: Vector3) => (await body.readAsync()).positionAt(restPoint);
  await open();

  return {
    player,
    rate,
    run,
    key,
    at,
    /** As the gallery's Reset does. */
    reset: open,
    get stage() {
      return player.stage!;
    },
    get time() {
      return frames / rate;
    },
    get bodies() {
      return bodies();
    },
    text: (elementId = "status") => element(elementId).textContent,
    soft: (name: string) => bodies().find(({ transformNode }) => transformNode.name === name)!,
    rigids: (name: string) => movingRigids().filter(({ transformNode }) => transformNode.name === name),
    centreOf: async (body: SoftBody) => (await body.readAsync()).centerOfMass,

    /** Hands off until the scene is 30 s old. Its bodies must stay in view, and the right way out. */
    async watch(check?: Check, everyFrame?: Check) {
      await run(30 - frames / rate, () => expectWholeAndInView().then(check), everyFrame);
      expect(player.stage!.time, "the scene's clock").toBeCloseTo(30, 6);
    },

    async hold(code: string, seconds: number, check?: Check) {
      key("keydown", code);
      await run(seconds, check);
      key("keyup", code);
    },

    /** Takes a point with the grab that the mouse uses, and moves it evenly. The caller lets go. */
    async pull(body: SoftBody, restPoint: Vector3, [x, y, z]: readonly number[], seconds: number) {
      const grab = body.grab(restPoint, { target: await at(body, restPoint) });
      await run(seconds, undefined, () => grab.target.addInPlace(vec(x, y, z).scale(1 / Math.round(seconds * rate))));
      return grab;
    },
  };
}
