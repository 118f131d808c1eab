import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { cd, dist, dp1, dp2 } from "../../constraints/primitives";
import { between } from "../../constraints/probe";
import { callUser, checkNumber, checkOptionNames, checkPositive, SoftBodyError } from "../../errors";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Primitive } from "../../solver/rows";
import type { Probe } from "../../solver/step";
import type { SoftBody } from "../bodies/soft-body";
import { checkDirection, checkPlace, FARTHEST } from "../vectors";
import type { SoftWorld } from "../world/soft-world";
import { all, anchorOf, whenKnown, type Anchor, type Eventually } from "./anchor";
import { connect } from "./connect";
import type { Connection } from "./connection";
import { partyOf, type Party } from "./party";

/** A material point. */
export interface SoftPoint {
  /** `null` is the world. */
  readonly body: SoftBody | PhysicsBody | null;
  /** The rest position in a soft body's local space, a position in a rigid body's frame, or one in the world. */
  readonly point: Vector3;
  /** On a soft body, the metres around it that are averaged. By default about one element; 0 is the point itself. */
  readonly radius?: number;
  readonly instanceIndex?: number;
}

/** A number, or a function of the simulated seconds since the constraint was made. */
export type SoftConstraintValue = number | ((time: number) => number);

/** Which of `SoftConstraint`'s static methods made a constraint. */
export type SoftConstraintType = "DP1" | "DP2" | "DIST" | "CD";

/** @internal What a constraint is, besides its points. A loaded scene makes one from this. */
export interface ConstraintRecipe {
  readonly type: SoftConstraintType;
  readonly value: SoftConstraintValue;
  /** Of a CD constraint. It has unit length. */
  readonly direction?: Vec3;
  /** Simulated seconds since it was made. */
  time: number;
  /** About how long the vectors between its first two points, and its last two, are. */
  lengths: readonly [number, number];
}

/** One scalar equation between material points: the primitives that every `SoftJoint` is composed of. */
export class SoftConstraint {
  public readonly type: SoftConstraintType;
  /** The Lagrange multiplier at the last report. For DIST it is the tension, and for CD the pull on `p`, in newtons. */
  public force: number = 0;
  /** @internal */
  public readonly connection: Connection;
  /** @internal */
  public readonly recipe: ConstraintRecipe;

  private constructor(recipe: ConstraintRecipe, parties: readonly Party[], findAnchors: () => Eventually<Anchor[]>) {
    const { type, value } = recipe;
    const valueAt = (time: number): number =>
      checkValue(type, typeof value === "function" ? callUser("A constraint's function", () => value(time)) : value);
    let target = valueAt(recipe.time);
    this.type = type;
    this.recipe = recipe;
    this.connection = connect(parties);
    this.connection.owner = this;
    this.connection.isRestless = () => typeof value === "function";
    this.connection.carryOwn = (tape) => {
      recipe.time = tape.value("time", recipe.time);
      recipe.lengths = tape.value("lengths", recipe.lengths);
      this.force = tape.value("force", this.force);
    };
    this.connection.open(() =>
      whenKnown(findAnchors(), (anchors) => {
        this.connection.sides = anchors.map((anchor) => [anchor]);
        let earlier = target;
        this.connection.evaluate = (h) => ([earlier, target] = [target, valueAt((recipe.time += h))]);
        this.connection.describe = (context, add) => {
          const probes = anchors.map((anchor) => anchor(context));
          const left = context.hasMoreSubsteps ? 1 - context.start - context.share : 0;
          const row = add("row", primitiveOf(recipe, probes, target + left * (earlier - target)));
          return () => {
            this.force = row.result?.force ?? 0;
            if (row.result) recipe.lengths = [v3.length(row.result.a), v3.length(row.result.b)];
          };
        };
      }),
    );
  }

  /** @internal */
  public static FromSaved(recipe: ConstraintRecipe, parties: readonly Party[], anchors: Anchor[]): SoftConstraint {
    return new SoftConstraint(recipe, parties, () => anchors);
  }

  /** (q − p)·(t − r) = `value`, for a fibre p→q in one body and a fibre r→t in another. */
  public static DP1(
    p: SoftPoint,
    q: SoftPoint,
    r: SoftPoint,
    t: SoftPoint,
    value: SoftConstraintValue = 0,
  ): SoftConstraint {
    return SoftConstraint.Between("DP1", [p, q, r, t], value);
  }

  /** (q − p)·(t − r) = `value`, for a fibre p→q in one body and a vector r→t from that body to another. */
  public static DP2(
    p: SoftPoint,
    q: SoftPoint,
    r: SoftPoint,
    t: SoftPoint,
    value: SoftConstraintValue = 0,
  ): SoftConstraint {
    return SoftConstraint.Between("DP2", [p, q, r, t], value);
  }

  /** |q − p| = `distance`, in metres. */
  public static DIST(p: SoftPoint, q: SoftPoint, distance: SoftConstraintValue): SoftConstraint {
    return SoftConstraint.Between("DIST", [p, q], distance);
  }

  /** `direction`·(q − p) = `value`, in metres, for a direction that is fixed in the world. */
  public static CD(direction: Vector3, p: SoftPoint, q: SoftPoint, value: SoftConstraintValue = 0): SoftConstraint {
    return SoftConstraint.Between("CD", [p, q], value, checkDirection("direction", direction));
  }

  private static Between(
    type: SoftConstraintType,
    points: readonly SoftPoint[],
    value: SoftConstraintValue,
    direction?: Vec3,
  ): SoftConstraint {
    const parties = partiesOf(points);
    const lengthFrom = (first: number): number => points[first].point.subtract(points[first + 1].point).length();
    const lengths = [lengthFrom(0), lengthFrom(points.length - 2)] as const;
    return new SoftConstraint({ type, value, direction, time: 0, lengths }, parties, () =>
      all(points.map(({ point, radius }, index) => anchorOf(parties[index], point, radius))),
    );
  }

  public get isDisposed(): boolean {
    return this.connection.isDisposed || this.connection.isBroken;
  }

  /** Safe to repeat. */
  public dispose(): void {
    this.connection.dispose();
  }
}

/** @internal Those that are not disposed, in the order of their making. */
export function constraintsIn({ connections }: SoftWorld): SoftConstraint[] {
  return [...connections].flatMap(({ owner }) => (owner instanceof SoftConstraint && !owner.isDisposed ? owner : []));
}

function partiesOf(points: readonly SoftPoint[]): Party[] {
  const parties = points.map((point, index) => {
    checkOptionNames("A SoftPoint", point ?? {}, ["body", "point", "radius", "instanceIndex"]);
    checkPlace(`Point ${index + 1}'s point`, point?.point);
    return partyOf(`The body of point ${index + 1}`, point?.body, point?.instanceIndex);
  });
  const bodies = points.flatMap(({ body, instanceIndex }) =>
    body ? [`${body.transformNode.uniqueId} ${instanceIndex ?? 0}`] : [],
  );
  if (new Set(bodies).size > 2)
    throw new SoftBodyError("The points lie in more than two bodies. Use a constraint for each pair.");
  for (const first of points.length === 4 ? [0, 2] : []) {
    const [from, to] = [points[first], points[first + 1]];
    if (from.body === to.body && from.instanceIndex === to.instanceIndex && from.point.equals(to.point))
      throw new SoftBodyError(`Points ${first + 1} and ${first + 2} are the same point. A fibre needs two.`);
  }
  return parties;
}

function primitiveOf({ type, direction, lengths }: ConstraintRecipe, probes: Probe[], value: number): Primitive {
  const span = between(probes[0], probes[1]);
  if (type === "DIST") return dist(span, value);
  if (type === "CD") return cd(direction as Vec3, span, value);
  return (type === "DP1" ? dp1 : dp2)(span, between(probes[2], probes[3]), value, lengths);
}

function checkValue(type: SoftConstraintType, value: number): number {
  if (type === "DIST") checkPositive("distance", value, "m");
  return checkNumber(
    "The constraint's value",
    value,
    `a finite number, below ${FARTHEST}`,
    (size) => Math.abs(size) < FARTHEST,
  );
}
