import type { ElementMesh } from "../../fem/elements/element";
import { T10 } from "../../fem/elements/t10";
import { boxMesh, defaultBoxCells, sphereMesh } from "../primitives";
import { forEachIndex, type Task } from "../task";
import { add, distance, pointAt, scale } from "../../math/tuple";
import { boxCells, elementBudget, type FillDetail } from "./budget";
import { mapPoints } from "./frame";
import type { Solid } from "./solid";

/** No vertex of a ball is further than this part of its radius from the sphere that has its volume. */
const BALL_ROUGHNESS = 0.02;
/** A ball has this many elements times the cube of its resolution. */
const BALL_SECTORS = 20;

/** The mesh of a primitive, if the solid is a box or a ball. It has exact faces, and fewer and better elements. */
export function* fillRegular(solid: Solid, detail: FillDetail): Task<ElementMesh | undefined> {
  const centred = solid.isBox ? fillBox(solid, detail) : yield* fillBall(solid, detail);
  if (!centred) return undefined;
  const centre = scale(solid.extents, 0.5);
  return { ...centred, positions: yield* mapPoints(centred.positions, (point) => add(point, centre)) };
}

function fillBox(solid: Solid, detail: FillDetail): ElementMesh {
  const { extents } = solid;
  const [width, height, depth] = extents;
  const isDefault = detail.resolution === undefined && detail.maxElements === undefined;
  const cells = isDefault ? defaultBoxCells(extents) : boxCells(extents, elementBudget(solid, detail), detail);
  return boxMesh({ width, height, depth, cells, element: T10 });
}

function* fillBall(solid: Solid, detail: FillDetail): Task<ElementMesh | undefined> {
  const { surface, extents, volume } = solid;
  const diameter = Math.cbrt((6 * volume) / Math.PI);
  const centre = scale(extents, 0.5);
  let roughness = 0;
  yield* forEachIndex(surface.positions.length / 3, (vertex) => {
    roughness = Math.max(
      roughness,
      Math.abs((2 * distance(pointAt(surface.positions, vertex), centre)) / diameter - 1),
    );
  });
  const resolution = Math.floor(Math.cbrt(elementBudget(solid, detail) / BALL_SECTORS));
  return roughness <= BALL_ROUGHNESS && resolution >= 1 ? sphereMesh({ diameter, resolution }) : undefined;
}
