import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { cd, dist, dp1, dp2 } from "../../constraints/primitives";
import { between } from "../../constraints/probe";
import { checkNumber, checkOptionNames, checkPositive, SoftBodyError } from "../../errors";
import * as v3 from "../../math/vec3";
import type { Primitive } from "../../solver/rows";
import type { Probe } from "../../solver/step";
import type { SoftBody } from "../bodies/soft-body";
import { checkDirection, checkVector } from "../vectors";
import { all, anchorOf, whenKnown } from "./anchor";
import { connect } from "./connect";
import type { Connection } from "./connection";
import { partyOf } from "./party";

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

/** `spans` are the vectors between successive pairs of the points, and `lengths` about how long they are. */
type Form = (spans: readonly Probe[], value: number, lengths: readonly [number, number]) => Primitive;

/** One scalar equation between material points: the primitives that every `SoftJoint` is composed of. */
export class SoftConstraint {
  /** The Lagrange multiplier at the last report. For DIST it is the tension, and for CD the pull on `p`, in newtons. */
  public force: number = 0;
  private readonly connection: Connection;
  private time = 0;

  private constructor(
    points: readonly SoftPoint[],
    value: SoftConstraintValue,
    form: Form,
    check: (value: number) => number,
  ) {
    const parties = points.map((point, index) => {
      checkOptionNames("A SoftPoint", point ?? {}, ["body", "point", "radius", "instanceIndex"]);
      checkVector(`Point ${index + 1}'s point`, point?.point);
      return partyOf(`The body of point ${index + 1}`, point?.body, point?.instanceIndex);
    });
    if (
      new Set(
        points.flatMap(({ body, instanceIndex }) =>
          body ? [`${body.transformNode.uniqueId} ${instanceIndex ?? 0}`] : [],
        ),
      ).size > 2
    ) {
      throw new SoftBodyError("The points lie in more than two bodies. Use a constraint for each pair.");
    }
    for (const first of points.length === 4 ? [0, 2] : []) {
      const [from, to] = [points[first], points[first + 1]];
      if (from.body === to.body && from.instanceIndex === to.instanceIndex && from.point.equals(to.point))
        throw new SoftBodyError(`Points ${first + 1} and ${first + 2} are the same point. A fibre needs two.`);
    }
    const valueAt = (time: number): number => check(typeof value === "function" ? value(time) : value);
    let target = valueAt(0);
    const last = points.length - 1;
    let lengths: [number, number] = [
      points[0].point.subtract(points[1].point).length(),
      points[last - 1].point.subtract(points[last].point).length(),
    ];
    this.connection = connect(parties);
    this.connection.isRestless = () => typeof value === "function";
    this.connection.open(() =>
      whenKnown(all(points.map(({ point, radius }, index) => anchorOf(parties[index], point, radius))), (anchors) => {
        this.connection.describe = (context, add) => {
          this.time += context.timing.h;
          this.connection.world.attempt(() => (target = valueAt(this.time)));
          const probes = anchors.map((anchor) => anchor(context));
          const row = add(
            "row",
            form([between(probes[0], probes[1]), between(probes[last - 1], probes[last])], target, lengths),
          );
          return () => {
            this.force = row.result?.force ?? 0;
            if (row.result) lengths = [v3.length(row.result.a), v3.length(row.result.b)];
          };
        };
      }),
    );
  }

  /** (q − p)·(t − r) = `value`, for a fibre p→q in one body and a fibre r→t in another. */
  public static DP1(
    p: SoftPoint,
    q: SoftPoint,
    r: SoftPoint,
    t: SoftPoint,
    value: SoftConstraintValue = 0,
  ): SoftConstraint {
    return new SoftConstraint([p, q, r, t], value, ([a, b], target, lengths) => dp1(a, b, target, lengths), checkValue);
  }

  /** (q − p)·(t − r) = `value`, for a fibre p→q in one body and a vector r→t from that body to another. */
  public static DP2(
    p: SoftPoint,
    q: SoftPoint,
    r: SoftPoint,
    t: SoftPoint,
    value: SoftConstraintValue = 0,
  ): SoftConstraint {
    return new SoftConstraint([p, q, r, t], value, ([a, b], target, lengths) => dp2(a, b, target, lengths), checkValue);
  }

  /** |q − p| = `distance`, in metres. */
  public static DIST(p: SoftPoint, q: SoftPoint, distance: SoftConstraintValue): SoftConstraint {
    return new SoftConstraint(
      [p, q],
      distance,
      ([span], length) => dist(span, length),
      (length) => checkPositive("distance", length, "m"),
    );
  }

  /** `direction`·(q − p) = `value`, in metres, for a direction that is fixed in the world. */
  public static CD(direction: Vector3, p: SoftPoint, q: SoftPoint, value: SoftConstraintValue = 0): SoftConstraint {
    const unit = checkDirection("direction", direction);
    return new SoftConstraint([p, q], value, ([span], target) => cd(unit, span, target), checkValue);
  }

  public get isDisposed(): boolean {
    return this.connection.isDisposed || this.connection.isBroken;
  }

  /** Safe to repeat. */
  public dispose(): void {
    this.connection.dispose();
  }
}

function checkValue(value: number): number {
  return checkNumber("The constraint's value", value, "a finite number");
}
