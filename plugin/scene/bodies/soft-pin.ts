import type { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBodyError } from "../../errors";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { checkRotation, checkVector, toVector3, type AffineMap } from "../vectors";
import type { BodyHost } from "./body-host";
import { PinGroup } from "./pin-set";
import type { SimulatedBody } from "./simulated-body";

/** Chooses nodes by their rest position in the mesh's local space. */
export type SoftRegion = (restPosition: Vector3) => boolean;

export function selectNodes({ scaled }: SimulatedBody, name: string, region: SoftRegion): number[] {
  const { positions } = scaled.shape.mesh;
  const rest = Array.from({ length: positions.length / 3 }, (_, node) => toVector3(positions.subarray(3 * node)));
  const nodes = [...rest.keys()].filter((node) => region(rest[node].clone()));
  if (nodes.length === 0) {
    const min = rest.reduce((least, point) => least.minimizeInPlace(point), rest[0].clone());
    const max = rest.reduce((most, point) => most.maximizeInPlace(point), rest[0].clone());
    throw new SoftBodyError(
      `The region holds no node of "${name}", whose nodes lie from ${min} to ${max} in local space. Widen it.`,
    );
  }
  return nodes;
}

export function checkRegion(region: SoftRegion): void {
  if (typeof region !== "function") {
    throw new SoftBodyError(
      `The region is ${String(region)}, but it must be a function such as (point) => point.y > 0.4.`,
    );
  }
}

/** Holds some of a body's nodes. Made by `SoftBody.pin`. */
export class SoftPin {
  /** @internal */
  public readonly group: PinGroup;
  /** @internal */
  public isReleased = false;

  /** @internal */
  public constructor(
    private readonly host: BodyHost,
    region: SoftRegion,
    leader?: () => AffineMap,
  ) {
    checkRegion(region);
    this.group = new PinGroup(leader);
    host.whenMeshed((body) => {
      if (this.isReleased) return;
      this.group.nodes = selectNodes(body, host.node.name, region);
      body.pins.add(this.group);
      body.stillFor = 0;
    });
  }

  /** Zero until the body is meshed. */
  public get nodeCount(): number {
    return this.group.nodes.length;
  }

  /** Moves the nodes, in world space, during the next step. */
  public translate(offset: Vector3): void {
    this.move({ linear: m3.mat3(1), offset: checkVector("offset", offset) });
  }

  /** Turns the nodes about a point in world space, during the next step. */
  public rotate(rotation: Quaternion, pivot: Vector3): void {
    const linear = checkRotation("rotation", rotation);
    const centre = checkVector("pivot", pivot);
    this.move({ linear, offset: v3.subtract(centre, centre, m3.apply(v3.vec3(), linear, centre)) });
  }

  /** Lets the nodes go. Safe to repeat. */
  public release(): void {
    const body = this.host.simulated;
    if (body && !this.isReleased) {
      body.pins.remove(this.group);
      body.stillFor = 0;
    }
    this.isReleased = true;
  }

  private move(motion: AffineMap): void {
    this.host.checkAlive();
    if (this.isReleased) throw new SoftBodyError("This pin is released, so it cannot move. Pin the nodes again.");
    this.group.move(motion);
  }
}
