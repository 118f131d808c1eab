import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Observable } from "@babylonjs/core/Misc/observable";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { composeJoint, JOINT_TYPES, type JointType } from "../../constraints/joints";
import { checkChoice, checkNonNegative, checkOptionNames, checkPositive, SoftBodyError } from "../../errors";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { JointFrame, Primitive, RowTraits } from "../../solver/rows";
import type { RowStep } from "../../solver/step";
import type { SoftBody } from "../bodies/soft-body";
import { checkDirection, checkPlace } from "../vectors";
import type { SoftWorld } from "../world/soft-world";
import {
  all,
  anchoringAt,
  SAVED_ANCHORS,
  whenBothKnown,
  whenKnown,
  withBody,
  type Anchor,
  type Eventually,
  type StepContext,
} from "./anchor";
import { connect } from "./connect";
import type { AddRow, Connection } from "./connection";
import { checkLimits, checkMotor, JointDrive, type SoftJointLimits, type SoftJointMotor } from "./joint-drive";
import { isSoftParty, partyOf, type Party } from "./party";

export type SoftJointType = JointType;

/** Points and axes are in world space, at the moment when the joint is made. */
export interface SoftJointOptions {
  readonly pivot: Vector3;
  /** Distance joints only: the end on `b`. `pivot` is the end on `a`. */
  readonly pivotB?: Vector3;
  /** Distance joints only, in metres. By default, the distance between the two pivots. */
  readonly distance?: number;
  /** What the joint turns about or slides along. A universal joint's first axis, which is fixed in `a`. */
  readonly axis?: Vector3;
  /** A universal joint's second axis, which is fixed in `b`. By default, some axis at right angles to the first. */
  readonly axisB?: Vector3;
  /** The joint grips the material within this many metres of the pivot. By default about one element; 0 is a point. */
  readonly radius?: number;
  /** Which thin instance of the rigid body is joined. */
  readonly instanceIndex?: number;
  /** Whether the two bodies collide with each other. Off by default, as in Babylon. */
  readonly collision?: boolean;
  readonly motor?: SoftJointMotor;
  readonly limits?: SoftJointLimits;
  /** The joint breaks when its reaction passes this many newtons, or newton metres. */
  readonly breakForce?: number;
  readonly breakTorque?: number;
  /** @internal */
  readonly [SAVED_ANCHORS]?: readonly Anchor[][];
}

const COMMON_OPTIONS = ["pivot", "radius", "instanceIndex", "collision", "breakForce", "breakTorque"];
const OWN_OPTIONS: Readonly<Record<JointType, readonly string[]>> = {
  spherical: ["axis"],
  universal: ["axis", "axisB"],
  revolute: ["axis", "motor", "limits"],
  fixed: ["axis"],
  cylindrical: ["axis"],
  prismatic: ["axis", "motor", "limits"],
  distance: ["pivotB", "distance"],
};

/** Joins a soft body to another, to a Havok body, or to the world (`null`). It goes when either body is disposed. */
export class SoftJoint {
  /** The joint has broken, and is about to be disposed. */
  public readonly onBreakObservable: Observable<SoftJoint> = new Observable();
  /** What the joint did to `a` in the last reported step: a force in N, and a torque about the pivot in N·m. */
  public readonly reactionForce: Vector3 = Vector3.Zero();
  public readonly reactionTorque: Vector3 = Vector3.Zero();
  /** @internal */
  public readonly connection: Connection;
  /** @internal */
  public readonly drive: JointDrive | undefined;
  private readonly strengths = { breakForce: Infinity, breakTorque: Infinity };
  /** @internal */
  public readonly length: number;

  public constructor(
    public readonly type: SoftJointType,
    a: SoftBody | PhysicsBody | null,
    b: SoftBody | PhysicsBody | null,
    options: SoftJointOptions,
  ) {
    checkChoice("The joint's type", type, JOINT_TYPES);
    checkOptionNames(`A ${type} joint`, options ?? {}, [...COMMON_OPTIONS, ...OWN_OPTIONS[type]]);
    const pivot = checkPlace("pivot", options?.pivot);
    const pivots = [pivot, type === "distance" ? checkPlace("pivotB", options.pivotB as Vector3) : pivot];
    const axes = axesOf(type, options);
    const radius = options.radius === undefined ? undefined : checkNonNegative("radius", options.radius, "m");
    this.length =
      type === "distance" ? checkPositive("distance", options.distance ?? v3.distance(pivots[0], pivots[1]), "m") : 0;
    const parties = [partyOf("a", a, options.instanceIndex), partyOf("b", b, options.instanceIndex)];
    this.connection = connect(parties, () => this.onBreakObservable.clear());
    this.connection.owner = this;
    if (a === b && type !== "distance")
      throw new SoftBodyError('a and b are the same body. Only a "distance" joint can join a body to itself.');
    this.drive = OWN_OPTIONS[type].includes("motor") ? new JointDrive(type === "revolute") : undefined;
    if (options.motor) this.motor = options.motor;
    if (options.limits) this.limits = options.limits;
    this.breakForce = options.breakForce ?? Infinity;
    this.breakTorque = options.breakTorque ?? Infinity;
    this.connection.collides = options.collision ?? false;
    this.connection.carryOwn = (tape) => this.drive?.carryOver(tape);
    this.connection.isRestless = () => Boolean(this.drive?.motor?.speed);
    const findSides = (): Eventually<readonly Anchor[][]> =>
      whenBothKnown(
        all(parties.map((party) => checkGrip(type, party))),
        all(parties.map((party, side) => anchoringAt(this.connection.world, party, pivots[side], radius))),
        (_, anchorings) => anchorings.map((fix, side) => [fix(pivots[side], 1), ...axes.map((axis) => fix(axis, 0))]),
      );
    this.connection.open(() =>
      whenKnown(options[SAVED_ANCHORS] ?? findSides(), (sides) => {
        this.connection.sides = sides;
        this.connection.describe = (context, add) => this.describe(sides, context, add);
      }),
    );
  }

  /** When a soft body is cut, its place is taken by the piece that has the pivot. */
  public get a(): SoftBody | PhysicsBody | null {
    return bodyOf(this.connection.parties[0]);
  }

  public get b(): SoftBody | PhysicsBody | null {
    return bodyOf(this.connection.parties[1]);
  }

  /** Revolute and prismatic joints only. Assign a new one to change it, or `undefined` to coast. */
  public get motor(): SoftJointMotor | undefined {
    return this.drive?.motor;
  }
  public set motor(motor: SoftJointMotor | undefined) {
    this.editDrive("motor").motor = motor && checkMotor(motor);
  }

  /** Revolute and prismatic joints only. */
  public get limits(): SoftJointLimits | undefined {
    return this.drive?.limits;
  }
  public set limits(limits: SoftJointLimits | undefined) {
    this.editDrive("limits").limits = limits && checkLimits(limits);
  }

  /** How far `b` has turned (revolute, radians) or slid (prismatic, metres) against `a`. Zero for other joints. */
  public get position(): number {
    return this.drive?.position ?? 0;
  }

  public get breakForce(): number {
    return this.strengths.breakForce;
  }
  public set breakForce(force: number) {
    this.strengths.breakForce = force === Infinity ? force : checkPositive("breakForce", force, "N");
    this.connection.wake();
  }

  public get breakTorque(): number {
    return this.strengths.breakTorque;
  }
  public set breakTorque(torque: number) {
    this.strengths.breakTorque = torque === Infinity ? torque : checkPositive("breakTorque", torque, "N·m");
    this.connection.wake();
  }

  /** Whether the two bodies collide with each other. */
  public get collision(): boolean {
    return this.connection.collides;
  }
  public set collision(collision: boolean) {
    this.connection.collides = collision;
  }

  public get isDisposed(): boolean {
    return this.connection.isDisposed || this.connection.isBroken;
  }

  /** Safe to repeat. */
  public dispose(): void {
    this.connection.dispose();
  }

  private editDrive(what: string): JointDrive {
    this.connection.checkAlive("joint");
    if (!this.drive) throw new SoftBodyError(`A ${this.type} joint has no ${what}. Use a revolute or a prismatic one.`);
    this.connection.wake();
    return this.drive;
  }

  private describe(sides: readonly Anchor[][], context: StepContext, addRow: AddRow): () => void {
    const [a, b] = sides.map((anchors): JointFrame => {
      const [point, ...axes] = anchors.map((anchor) => anchor(context));
      return { point, axes };
    });
    const rows: [Primitive, RowStep][] = [];
    const add = (name: string, primitive: Primitive, traits?: RowTraits): RowStep => {
      const row = addRow(name, primitive, traits);
      rows.push([primitive, row]);
      return row;
    };
    composeJoint(this.type, a, b, this.length || Math.abs(this.position)).forEach((primitive, index) =>
      add(String(index), primitive),
    );
    const receiveDrive = this.drive?.describe(a, b, context.timing.h, add);
    return () => {
      receiveDrive?.();
      this.receive(rows);
    };
  }

  private receive(rows: readonly [Primitive, RowStep][]): void {
    const [force, torque] = [v3.vec3(), v3.vec3()];
    for (const [{ pull, twist }, { result }] of rows) {
      if (!result) continue;
      v3.addScaled(force, result.a, pull * result.force);
      v3.addScaled(torque, v3.cross(v3.vec3(), result.a, result.b), -twist * result.force);
    }
    this.reactionForce.set(force[0], force[1], force[2]);
    this.reactionTorque.set(torque[0], torque[1], torque[2]);
    if (v3.length(force) <= this.breakForce && v3.length(torque) <= this.breakTorque) return;
    this.connection.world.defer(() => {
      // Several reports may arrive together.
      if (this.connection.isDisposed) return;
      this.connection.hosts[0].fault.notify("onBreakObservable", this.onBreakObservable, this);
      this.dispose();
    });
  }
}

/** @internal Those that are not disposed, in the order of their making. */
export function jointsIn({ connections }: SoftWorld): SoftJoint[] {
  return [...connections].flatMap(({ owner }) => (owner instanceof SoftJoint && !owner.isDisposed ? owner : []));
}

/** Cloth would crumple round a joint, where a solid resists its turning. */
function checkGrip(type: JointType, party: Party): Eventually<void> {
  if (!isSoftParty(party) || type === "spherical" || type === "distance") return;
  return withBody(party, ({ model }) => {
    if (!model.sheet) return;
    throw new SoftBodyError(
      `"${party.node.name}" is a sheet, which cannot hold a ${type} joint's axis. Use "spherical" or "distance" joints, or pins.`,
    );
  });
}

function bodyOf(party: Party): SoftBody | PhysicsBody | null {
  return isSoftParty(party) ? (party.owner as SoftBody) : (party?.body ?? null);
}

/** The joint's axis, and two more at right angles. */
function axesOf(type: JointType, { axis, axisB }: SoftJointOptions): Vec3[] {
  if (type === "distance") return [];
  const needsAxis = type !== "spherical" && type !== "fixed";
  const first = needsAxis || axis ? checkDirection("axis", axis as Vector3) : v3.vec3(1, 0, 0);
  const second = axisB
    ? v3.reject(v3.vec3(), checkDirection("axisB", axisB), first)
    : v3.perpendicular(v3.vec3(), first);
  if (v3.length(second) < 1e-3)
    throw new SoftBodyError(`axisB ${axisB} lies along axis ${axis}, but it must cross it.`);
  v3.normalize(second, second);
  return type === "spherical" ? [] : [first, second, v3.cross(v3.vec3(), first, second)];
}
