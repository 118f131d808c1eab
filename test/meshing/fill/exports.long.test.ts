/** The faults that modelling programs leave in a surface, one at a time. */
import { CreateCylinderVertexData } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import { describe, test } from "vitest";
import { pointAt } from "../../../plugin/math/tuple";
import type { SurfaceInput } from "../../../plugin/meshing/fill";
import { pointsOf } from "../measures";
import { expectSoundFill } from "./sound-fill";
import { moved, surfaceOf } from "./surfaces";

const cylinder = surfaceOf(CreateCylinderVertexData({}));

describe("a cylinder is filled", () => {
  const { positions, indices } = cylinder;
  const reversed = [...indices].reverse();
  const triangles = pointsOf(indices);
  const exports: Record<string, SurfaceInput> = {
    "with vertices split at its seams": cylinder,
    "with no indices": { positions: indices.flatMap((vertex) => pointAt(positions, vertex)) },
    "with degenerate faces": { positions, indices: [0, 0, 0, 1, 1, 5, ...indices, 2, 3, 2] },
    "wound the other way": { positions, indices: reversed },
    "wound both ways at once": { positions, indices: [...indices, ...reversed] },
    "wound at random": { positions, indices: triangles.flatMap(([a, b, c], n) => (n % 3 ? [a, b, c] : [a, c, b])) },
    "with missing faces": { positions, indices: triangles.filter((_, n) => n % 17 > 0).flat() },
    "with open ends": surfaceOf(CreateCylinderVertexData({ cap: 0 })),
    "far from the origin": moved(cylinder, [1e4, -2e4, 3e4]),
  };
  // A prism on a regular 24-gon.
  const volume = 2 * 12 * 0.25 * Math.sin(Math.PI / 12);
  test.each(Object.keys(exports))("%s", async (name) => {
    await expectSoundFill(exports[name], volume);
  });
});
