import { SoftShape } from "babylon-tlfea";
import { createStage, G, type StageOptions } from "../../support/stage";

/** A level floor under tilted gravity, so that downhill is +x. */
async function slope(
  degrees: number,
  friction: { friction: number; staticFriction?: number },
  options: StageOptions = {},
) {
  const angle = (degrees * Math.PI) / 180;
  const stage = await createStage({ gravity: [G * Math.sin(angle), -G * Math.cos(angle), 0], ...options });
  stage.floor(friction);
  return { stage, sine: Math.sin(angle), cosine: Math.cos(angle) };
}

async function blockOnSlope(
  degrees: number,
  cells: number,
  friction: { friction: number; staticFriction?: number },
  options?: StageOptions,
) {
  const { stage, ...angle } = await slope(degrees, friction, options);
  const body = stage.softBox([0.4, 0.2, 0.4], [cells, Math.ceil(cells / 2), cells], {
    at: [0, 0.1, 0],
    material: { youngModulus: 1e6, damping: 0.3, ...friction },
  });
  return { stage, body, ...angle };
}

/** How far a block moves after it has had half a second to settle. */
export async function creep(
  degrees: number,
  cells: number,
  seconds: number,
  friction = { friction: 0.5, staticFriction: 0.5 },
  options?: StageOptions,
) {
  const { stage, body } = await blockOnSlope(degrees, cells, friction, options);
  await stage.run(0.5);
  const start = (await body.readAsync()).centerOfMass;
  await stage.run(seconds);
  return (await body.readAsync()).centerOfMass.subtract(start).length();
}

/** A sliding block's acceleration on 35°, over g·(sin θ − μ cos θ). */
export async function slidingRatio(cells: number, options?: StageOptions) {
  const { stage, body, sine, cosine } = await blockOnSlope(35, cells, { friction: 0.5 }, options);
  await stage.run(0.4);
  const before = (await body.readAsync()).linearMomentum.x;
  await stage.run(0.5);
  return ((await body.readAsync()).linearMomentum.x - before) / body.mass / 0.5 / (G * (sine - 0.5 * cosine));
}

/** A stiff ball's acceleration on 15°, over 5/7·g·sin θ. */
export async function rollingRatio(resolution?: number, options?: StageOptions) {
  const { stage, sine } = await slope(15, { friction: 0.8 }, options);
  const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.5, resolution }), {
    at: [0, 0.25, 0],
    material: { youngModulus: 1e7, friction: 0.8 },
  });
  await stage.run(1);
  return (await ball.readAsync()).linearMomentum.x / ball.mass / ((5 / 7) * G * sine);
}
