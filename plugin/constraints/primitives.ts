/** The paper's four primitives (section 2.2), each as the row a·b − f. */
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { combine, constantProbe, Turning, type ProbeOf, type TermOf } from "./probe";

export interface PrimitiveOf<Body> {
  readonly a: ProbeOf<Body>;
  readonly b: ProbeOf<Body>;
  readonly target: number;
  /** About how long a and b are. They play the part of the paper's row weights. */
  readonly lengths: readonly [number, number];
  /** The force that the first body feels is `pull`·λ·a, and the torque −`twist`·λ·a × b. */
  readonly pull: number;
  readonly twist: number;
}

/** DP1: two fibres, one in each body, keep a dot product. */
export function dp1<Body>(
  a: ProbeOf<Body>,
  b: ProbeOf<Body>,
  target: number = 0,
  lengths: PrimitiveOf<Body>["lengths"] = [1, 1],
): PrimitiveOf<Body> {
  return { a, b, target, lengths, pull: 0, twist: 1 };
}

/** DP2: a fibre of the first body and a vector from it to the second keep a dot product. */
export function dp2<Body>(
  a: ProbeOf<Body>,
  span: ProbeOf<Body>,
  target: number,
  lengths: PrimitiveOf<Body>["lengths"],
): PrimitiveOf<Body> {
  return { a, b: span, target, lengths, pull: 1, twist: 1 };
}

/** DIST, divided by twice the length, so that it is in metres and its multiplier is the tension. */
export function dist<Body>(span: ProbeOf<Body>, length: number): PrimitiveOf<Body> {
  return {
    a: combine([1 / (2 * length), span]),
    b: span,
    target: length / 2,
    lengths: [1, 2 * length],
    pull: 2,
    twist: 0,
  };
}

/** CD: the vector from the first body to the second keeps one coordinate. */
export function cd<Body>(direction: Vec3, span: ProbeOf<Body>, target: number = 0): PrimitiveOf<Body> {
  return { a: constantProbe(direction), b: span, target, lengths: [1, 0], pull: 1, twist: 0 };
}

/**
 * CD for two points that are to meet. A probe turns a rigid body's `arm` along its tangent, which lengthens it, and a
 * stiff body would feel that as a blow. Cayley's form of the turn θ is exact, and still a product of two probes:
 * (e + θ × e/2)·(L − 2·arm) + 2·e·arm, where L is the span without the turn. The solver moves the target
 * with the arm's coasting.
 */
export function coincide<Body>(direction: Vec3, span: ProbeOf<Body>): PrimitiveOf<Body> {
  const reachOf = (term: TermOf<Body> | undefined): number => (term?.arm ? v3.length(term.arm) : 0);
  const turn = span.terms.reduce<TermOf<Body> | undefined>(
    (longest, term) => (reachOf(term) > reachOf(longest) ? term : longest),
    undefined,
  );
  const arm = turn?.arm;
  if (!arm) return cd(direction, span);
  return {
    a: {
      ...constantProbe(direction),
      terms: [{ ...turn, arm: v3.scale(v3.vec3(), direction, 0.5), turning: Turning.change }],
    },
    b: {
      constant: v3.addScaled(span.constant.slice(), arm, -2),
      travel: span.travel,
      terms: span.terms.map((term) =>
        term === turn ? { ...turn, arm: v3.scale(v3.vec3(), arm, -1), turning: Turning.coast } : term,
      ),
    },
    target: -2 * v3.dot(direction, arm),
    lengths: [1, 2 * reachOf(turn)],
    pull: 1,
    twist: 0,
  };
}

export const WORLD_AXES: readonly Vec3[] = [v3.vec3(1, 0, 0), v3.vec3(0, 1, 0), v3.vec3(0, 0, 1)];
