import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { callUser, SoftBodyError } from "../../errors";
import { placeNodes } from "../../fem/place-nodes";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { BodyModel } from "../../solver/body-model";
import { measureMotion } from "../../solver/motion";
import { checkPlace, toVector3 } from "../vectors";
import type { PlacedState } from "./placed-state";
import type { ScaledShape } from "./scaled-shape";

/** A body cannot be squeezed to less than this share of its girth, or stretched to more than its inverse. */
const THINNEST = 1e-3;

export function checkPlacing(place: unknown): void {
  if (typeof place !== "function")
    throw new SoftBodyError(`place is ${String(place)}, but it must be a function such as (rest) => rest.scale(1.2).`);
}

/** The body at rest, with each material point at the world position that `place` gives for its rest position. */
export function deformedState({ shape, model }: ScaledShape, place: (restPosition: Vector3) => Vector3): PlacedState {
  const places = placeNodes(shape.mesh, (rest) =>
    checkPlace(
      "A position",
      callUser("deform's function", () => place(toVector3(rest))),
    ),
  );
  const origin = places.reduce((sum, point) => v3.addScaled(sum, point, 1 / places.length), v3.vec3());
  const displacements = model.mesh.positions.map(
    (rest, at) => places[Math.floor(at / 3)][at % 3] - origin[at % 3] - rest,
  );
  const state = { origin, displacements, velocities: new Float64Array(displacements.length) };
  checkExtent(model, state);
  return state;
}

/** On a point or a line a body has no inertia to turn by, so no step could be solved. */
function checkExtent(model: BodyModel, state: PlacedState): void {
  const rest = gyrationsOf(model, { ...state, displacements: state.velocities });
  const now = gyrationsOf(model, state);
  if (!(now.least > THINNEST * rest.least)) {
    throw new SoftBodyError(
      "deform's function puts the whole body on one point or line, from which it cannot recover. Return a position " +
        "that depends on the rest position, such as rest.scale(0.5).add(center).",
    );
  }
  if (now.overall > rest.overall / THINNEST)
    throw new SoftBodyError(
      `deform's function stretches the body over ${1 / THINNEST} times. Return places in metres.`,
    );
}

/** Radii of gyration, near enough. */
function gyrationsOf(model: BodyModel, state: PlacedState): { least: number; overall: number } {
  const { inertia } = measureMotion(model, state);
  const least = m3.determinant(inertia) / m3.trace(m3.cofactor(m3.mat3(), inertia));
  return { least: Math.sqrt(least), overall: Math.sqrt(m3.trace(inertia)) };
}
