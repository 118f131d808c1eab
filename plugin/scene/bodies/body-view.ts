import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { LiveNodes } from "../rendering/skin";
import { affineMapOf, rotationOf, toVector3 } from "../vectors";
import type { SimulatedBody } from "./simulated-body";

const fitted = /* @__PURE__ */ m3.mat3();

/** Keeps a body's node and picture where the body is, and the body where the user has put its node. */
export class BodyView implements LiveNodes {
  public readonly origin = v3.vec3();
  public readonly min = v3.vec3();
  public readonly max = v3.vec3();
  public revision = 0;
  /** Something has asked for the nodes, so the host's copy of them should be refreshed. */
  public isWatched = false;
  private shownRevision = -1;
  private positions: Float64Array | undefined;
  private readonly lead = v3.vec3();

  public constructor(
    private readonly node: TransformNode,
    private readonly body: SimulatedBody,
    private seen: LocalPose,
  ) {}

  public get isStale(): boolean {
    return this.body.revision !== this.shownRevision;
  }

  public get device(): LiveNodes["device"] {
    return this.body.devicePositions?.device;
  }

  public hostPositions(): Float64Array {
    const exact = this.body.devicePositions?.host;
    if (exact) return exact;
    this.isWatched = true;
    const rest = this.body.model.mesh.positions;
    return (this.positions ??= this.body.guessState().displacements.map((value, at) => value + rest[at]));
  }

  /** Puts the mesh's local origin at `position`. */
  public teleport(position: Vec3, orientation: Mat3 | undefined): void {
    this.body.teleport(v3.subtract(v3.vec3(), position, this.originFromCentre(orientation)), orientation);
  }

  /** Moving or turning the node teleports the body. */
  public followNode(): void {
    const now = localPoseOf(this.node);
    const isTurned = now.rotation.some((value, index) => value !== this.seen.rotation[index]);
    if (!isTurned && now.position.equals(this.seen.position)) return;
    const { linear, offset } = affineMapOf(this.node.computeWorldMatrix(true));
    // A world matrix is f32, which is too coarse far from the origin.
    const position = this.node.parent ? offset : Float64Array.from(now.position.asArray());
    this.teleport(position, isTurned ? rotationOf(linear) : undefined);
    this.seen = now;
  }

  /** With `leading`, allows for what the body is attached to having moved since the step. */
  public show(leading: boolean): void {
    const { body, node } = this;
    const { centre } = body.whereabouts;
    const lead = (leading && body.pins.groups.map((group) => group.leadAt(centre)).find(Boolean)) || v3.vec3();
    if (body.revision !== this.shownRevision || v3.distance(lead, this.lead) > 0) this.revision++;
    this.shownRevision = body.revision;
    this.positions = undefined;
    v3.copy(this.lead, lead);
    v3.add(this.origin, body.origin, lead);
    body.whereabouts.bound(this.min, this.max, 0, body.gravity, v3.length(lead));

    const position = toVector3(v3.add(centre, v3.add(centre, centre, lead), this.originFromCentre(undefined)));
    if (node.parent) node.setAbsolutePosition(position);
    else node.position.copyFrom(position);
    this.seen = localPoseOf(node);
  }

  private originFromCentre(orientation: Mat3 | undefined): Vec3 {
    return m3.apply(
      v3.vec3(),
      orientation ?? rotationOf(this.body.whereabouts.motion.fit, fitted),
      this.body.scaled.toModel.offset,
    );
  }
}

export interface LocalPose {
  readonly position: Vector3;
  readonly rotation: readonly number[];
}

export function localPoseOf({ position, rotation, rotationQuaternion }: TransformNode): LocalPose {
  return { position: new Vector3().copyFrom(position), rotation: (rotationQuaternion ?? rotation).asArray() };
}
