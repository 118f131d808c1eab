import { expect } from "vitest";
import { fillSurfaceAsync, type SurfaceInput } from "../../../plugin/meshing/fill";
import { leastJacobian, volumeOf } from "../measures";
import { floorGap, leastDihedralAngle, pieceCount } from "./fit";

export async function expectSoundFill(input: SurfaceInput, volume: number) {
  const filled = await fillSurfaceAsync(input);
  const { mesh } = filled;
  expect(Math.abs(filled.enclosedVolume / volume - 1)).toBeLessThan(0.02);
  expect(Math.abs(volumeOf(mesh) / volume - 1)).toBeLessThan(0.03);
  expect(mesh.positions.length / 3).toBeGreaterThan(300);
  expect(mesh.positions.length / 3).toBeLessThan(1250);
  expect(leastJacobian(mesh)).toBeGreaterThan(0);
  expect(leastDihedralAngle(mesh)).toBeGreaterThan(10);
  expect(floorGap(mesh, input.positions)).toBeLessThan(0.02);
  expect(pieceCount(mesh)).toBe(1);
  return filled;
}
