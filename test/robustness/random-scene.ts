import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftJoint, SoftLoad, SoftShape, type SoftBody, type SoftJointType } from "babylon-tlfea";
import { expect } from "vitest";
import { COLLIDERS } from "../contact/physics/colliders";
import { seededRandom, totalEnergy } from "../support/measures";
import { createStage, G, vec } from "../support/stage";

const SHAPES = [
  SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1] }),
  SoftShape.CreateBox({ width: 0.5, height: 0.15, depth: 0.2, cells: [2, 1, 1] }),
  SoftShape.CreateSphere({ diameter: 0.35, resolution: 1 }),
  SoftShape.CreateCylinder({ diameter: 0.3, height: 0.3, resolution: 1 }),
  SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1], element: "q27" }),
  SoftShape.CreateBeam({ path: [vec(-0.3), vec(0.3)], radius: 0.04, segments: 3 }),
  SoftShape.CreateShell({ width: 0.4, depth: 0.3, thickness: 0.04, cells: [2, 1] }),
];
const MODELS = ["stable-neo-hookean", "svk", "neo-hookean", "mooney-rivlin"] as const;
const JOINTS: SoftJointType[] = ["spherical", "universal", "revolute", "fixed", "cylindrical", "prismatic"];

/**
 * A scene drawn from the public API, edited as it runs. Its state must stay finite, and no body may move as if it had
 * far more energy than it was given. Without `isVaried` it keeps to T10 and one model, whose shaders other tests compile.
 */
export async function runRandomScene(seed: number, seconds: number, isVaried: boolean) {
  const random = seededRandom(seed);
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)];
  const spread = (size: number) => vec(random() - 0.5, random() - 0.5, random() - 0.5).scale(2 * size);
  const stage = await createStage({
    delay: pick([undefined, 1, "varying"] as const),
    integrator: pick(["bdf2", "bdf2", "backward-euler"] as const),
    quality: pick(["fast", "balanced"] as const),
    sleeping: random() < 0.5,
  });
  stage.rigidBox([400, 1, 400], { at: [0, -1, 0] });
  stage.rigid(pick(Object.values(COLLIDERS))[0](stage.scene));
  const bodies: SoftBody[] = [];
  let failures = 0;

  function spawn() {
    const at = vec(0, 0.4 + 0.3 * bodies.length, 0).add(spread(0.2));
    const body = stage.soft(pick(isVaried ? SHAPES : SHAPES.slice(0, 4)), {
      at: at.asArray(),
      rotation: Quaternion.FromEulerVector(spread(3)),
      selfCollision: random() < 0.2,
      material: {
        model: isVaried ? pick(MODELS) : MODELS[0],
        youngModulus: 10 ** (4.5 + 4 * random()),
        poissonRatio: 0.48 * random(),
        damping: 0.5 * random(),
        friction: random(),
        restitution: 0.7 * random(),
      },
    });
    body.onFailureObservable.add(() => failures++);
    const partner = pick(["none", "world", "rigid"]);
    const type = pick(JOINTS);
    if (partner !== "none") {
      const other =
        partner === "rigid"
          ? stage.rigidBall(0.08, {
              at: at.add(vec(0, 0.25, 0)).asArray(),
              mass: body.mass * 10 ** (2 * random() - 1.5),
            })
          : null;
      // A rail in the world is level, so that nothing slides down it for ever.
      new SoftJoint(type, body, other, { pivot: at, axis: other ? spread(1) : vec(1, 0, random()) });
      if (other) body.onDisposeObservable.add(() => other.transformNode.dispose());
    }
    bodies.push(body);
  }

  const edits: ((body: SoftBody) => unknown)[] = [
    (body) => body.applyImpulse(spread(body.mass), body.transformNode.position.add(spread(0.1))),
    (body) => body.setAngularVelocity(spread(4)),
    (body) => (body.material.youngModulus = 10 ** (4.5 + 2 * random())),
    (body) => body.applyForce(spread(20 * body.mass)),
    (body) => SoftLoad.Wind(body, spread(1)),
    (body) => {
      bodies.splice(bodies.indexOf(body), 1);
      body.transformNode.dispose();
      spawn();
    },
  ];
  for (let count = 1 + Math.floor(3 * random()); count > 0; count--) spawn();
  for (let time = 0; time < seconds; time += 0.2) {
    await stage.run(0.2, undefined, pick([1 / 30, 1 / 60, 1 / 60]));
    for (const body of bodies) {
      const snapshot = await body.readAsync();
      // As much as a fall from 6 m, which is several times what the drops and the kicks add up to.
      expect(totalEnergy(snapshot) / snapshot.mass, `seed ${seed} at ${time} s`).toBeLessThan(6 * G);
    }
    pick(edits)(pick(bodies));
  }
  expect(failures).toBe(0);
}
