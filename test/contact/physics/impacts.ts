import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { SoftShape, type SoftCollisionEvent, type SoftMaterial } from "babylon-tlfea";
import { createStage, G, vec, type StageOptions } from "../../support/stage";

/** A ball's first bounce, after a fall from `drop` metres, of which it takes the last `flight`. */
export async function bounce(
  material: SoftMaterial,
  diameter: number,
  drop: number,
  rate: number,
  { flight = 0.1, resolution = 1, ...options }: StageOptions & { flight?: number; resolution?: number } = {},
) {
  const stage = await createStage(options);
  stage.floor();
  const ball = stage.soft(SoftShape.CreateSphere({ diameter, resolution }), {
    at: [0, diameter / 2 + flight, 0],
    material,
  });
  const launch = -Math.sqrt(2 * G * (drop - flight));
  ball.setLinearVelocity(vec(0, launch));
  const events: SoftCollisionEvent[] = [];
  ball.onCollisionObservable.add((event) => events.push(event));
  let time = 0;
  for (; time < 1 && events.at(-1)?.type !== PhysicsEventType.COLLISION_FINISHED; time += 1 / rate)
    await stage.step(1 / rate);
  const { centerOfMass, linearMomentum, mass } = await ball.readAsync();
  stage.scene.dispose();
  return {
    events,
    mass,
    height: centerOfMass.y - diameter / 2 + (linearMomentum.y / mass) ** 2 / (2 * G),
    /** What the floor gave it. */
    impulse: linearMomentum.y - mass * launch + mass * G * time,
  };
}
