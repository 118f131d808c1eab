import { SoftMaterial, SoftShape, type SerializedSoftState, type SoftBody } from "babylon-tlfea";
import { expect } from "vitest";
import type { Stage } from "../../support/stage";

export async function textsOf({ plugin }: Stage): Promise<string[]> {
  return (await Promise.all(plugin.softBodies.map((body) => body.readAsync()))).map((state) => JSON.stringify(state));
}

export function restoreAll({ plugin }: Stage, texts: readonly string[]): void {
  plugin.softBodies.forEach((body, index) => body.restore(texts[index]));
}

/** Compares every bit of the states, and first says how far apart the nodes are. */
export function expectSameStates(actual: readonly string[], expected: readonly string[]): void {
  const [first, second] = [actual, expected].map((texts) => texts.map((text): SerializedSoftState => JSON.parse(text)));
  const gaps = first.map(({ displacements }, body) =>
    Math.max(...displacements.map((value, at) => Math.abs(value - second[body].displacements[at]))),
  );
  expect(gaps).toEqual(expected.map(() => 0));
  expect(first).toEqual(second);
}

/** A narrow one, whose walls are alike. */
export function buildBin({ floor, rigidBox }: Stage): void {
  floor();
  for (const side of [-1, 1]) {
    rigidBox([0.5, 12, 1.6], { at: [side * 0.55, 6, 0] });
    rigidBox([1.6, 12, 0.5], { at: [0, 6, side * 0.55] });
  }
}

export function buildPile(stage: Stage): SoftBody[] {
  buildBin(stage);
  const shape = SoftShape.CreateSphere({ diameter: 0.36, resolution: 1 });
  const material = SoftMaterial.Jelly({ youngModulus: 6e4 });
  return [0, 1, 2, 3].map((level) =>
    stage.soft(shape, { material, at: [0.04 * (-1) ** level, 0.2 + 0.37 * level, 0.01 * level] }),
  );
}
