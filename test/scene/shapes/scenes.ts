import { NullEngine } from "@babylonjs/core/Engines/nullEngine";
import { Scene } from "@babylonjs/core/scene";
import { expect, onTestFinished } from "vitest";
import { SoftBodyError } from "../../../plugin/errors";

/** A scene that is disposed when the test ends. */
export function testScene(): Scene {
  const engine = new NullEngine();
  onTestFinished(() => engine.dispose());
  return new Scene(engine);
}

export async function expectRefusal(action: () => unknown, message: RegExp): Promise<void> {
  const result = (async () => action())();
  await expect(result).rejects.toThrow(SoftBodyError);
  await expect(result).rejects.toThrow(message);
}
