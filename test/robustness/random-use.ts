import { Logger } from "@babylonjs/core/Misc/logger";
import { SoftBodyError } from "babylon-tlfea";
import fc from "fast-check";
import { expect, vi } from "vitest";
import { createStage, vec, type StageOptions } from "../support/stage";
import { Arguments, CALLS, CUBE, Playground } from "./random-calls";

const STEPS = 12;
/** Metres. No body that the calls throw can get there, so whatever reaches it has leaked. */
const FAR = 2e4;
/** What JavaScript says when the library has tripped over its own feet. */
const INTERNAL =
  /Cannot (read|set|use|convert|destructure)|is not (a function|iterable|defined)|Maximum call|CPU solver/;

interface Call {
  readonly name: string;
  readonly seed: number;
  /** It is made before this step, or from the first of the game's functions that the library calls after then. */
  readonly step: number;
  readonly isInCallback: boolean;
}

const CALL: fc.Arbitrary<Call> = fc.record({
  name: fc.noShrink(fc.constantFrom(...Object.keys(CALLS))),
  seed: fc.noShrink(fc.noBias(fc.nat(1e6))),
  step: fc.nat(STEPS - 3),
  isInCallback: fc.boolean(),
});

/** Makes the calls, and returns where a tumbling bystander was after each step, and all that went wrong. */
async function play(calls: readonly Call[], options: StageOptions) {
  const stage = await createStage(options);
  const wrongs: string[] = [];
  const judge = (name: string, error: unknown) => {
    if (!(error instanceof SoftBodyError) || INTERNAL.test(error.message))
      wrongs.push(`${name}: ${(error as Error)?.stack ?? error}`);
  };
  const logged = vi.spyOn(Logger, "Error").mockImplementation((message) => {
    if (INTERNAL.test(String(message))) wrongs.push(String(message));
  });
  const warned = vi.spyOn(Logger, "Warn").mockImplementation(() => {});
  const waiting: Call[] = [];
  const answers: Promise<unknown>[] = [];
  const make = (call: Call | undefined) => {
    if (!call) return;
    try {
      const answer = CALLS[call.name](new Arguments(ground, call.seed), ground);
      if (answer instanceof Promise) answers.push(answer.catch((error) => judge(call.name, error)));
    } catch (error) {
      judge(call.name, error);
    }
  };
  const ground: Playground = new Playground(stage, () => make(waiting.shift()));
  stage.rigidBox([4, 1, 4], { at: [FAR, -0.5, FAR] });
  const bystander = stage.soft(CUBE, { at: [FAR, 0.25, FAR] });
  bystander.setAngularVelocity(vec(1, 2, 3));
  const path: number[][] = [];
  try {
    for (let step = 0; step < STEPS; step++) {
      for (const call of calls) if (call.step === step && call.isInCallback) waiting.push(call);
      for (const call of calls) if (call.step === step && !call.isInCallback) make(call);
      // A call that had to wait for its body is refused here, and not in place of the step.
      while (stage.plugin.worldIn(stage.scene).isPreparing)
        await stage.plugin.whenReadyAsync().catch((error) => judge("whenReadyAsync", error));
      await stage.step();
      stage.plugin.worldIn(stage.scene).draw();
      path.push(bystander.transformNode.position.asArray());
    }
    await Promise.all(answers);
    waiting.length = 0;
    path.push([...(await bystander.readAsync()).toJSON().displacements]);
    for (const body of ground.bodies.filter(({ isReady }) => isReady)) {
      const { centerOfMass } = await body.readAsync();
      if (!centerOfMass.asArray().every(Number.isFinite)) wrongs.push(`A body is at ${centerOfMass}.`);
    }
    stage.scene.dispose();
  } finally {
    logged.mockRestore();
    warned.mockRestore();
  }
  return { path, wrongs };
}

/** Every call works or throws a `SoftBodyError`, and the bystander moves, to the bit, as if there were no calls. */
export async function checkRandomUse(seed: number, runs: number, options: StageOptions = {}) {
  const alone = await play([], options);
  const property = fc.asyncProperty(fc.array(CALL, { maxLength: 60, size: "max" }), async (calls) => {
    const { path, wrongs } = await play(calls, options);
    expect(wrongs).toEqual([]);
    expect(path).toEqual(alone.path);
  });
  await fc.assert(property, { seed, numRuns: runs });
}
