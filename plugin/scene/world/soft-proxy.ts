import { Pool } from "../../collections";
import { FeatureSearch } from "../../contact/shapes/feature-search";
import type { PlacedPart } from "../../havok/placed-part";
import type { RigidProxy } from "../../havok/rigid-proxy";
import { OverlapQuery } from "../../havok/rigid-world";
import * as v3 from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import type { BodyStep } from "../bodies/body-step";
import type { SimulatedBody } from "../bodies/simulated-body";
import type { IslandNode } from "./island-node";
import { ContactSide } from "./pair-properties";
import type { Touch } from "./touches";

export type BodyTouch = Touch<SoftProxy | RigidProxy>;

let lastId = 0;

/** A running body's broad-phase proxy: what it may touch in this step, and what it touched in the last. */
export class SoftProxy implements v3.Box, IslandNode {
  public readonly id = ++lastId;
  /** Where it may be during the step. */
  public readonly min = v3.vec3();
  public readonly max = v3.vec3();
  public readonly query = new OverlapQuery();
  public readonly parts: PlacedPart[] = [];
  public readonly neighbours: SoftProxy[] = [];
  public membershipMask = 0;
  public collideMask = 0;
  /** Its place among the step's soft proxies, or −1. */
  public index = -1;
  public parent: IslandNode = this;
  public island = -1;
  /** Its part of the step that is being built. */
  public step!: BodyStep;
  /** In its last reported step. */
  public readonly touches: BodyTouch[] = [];
  public readonly side = new ContactSide();
  /** One for each of `parts`, which mostly keep their places from step to step. */
  public readonly featureSearches = new Pool(() => new FeatureSearch());

  public constructor(
    public readonly host: BodyHost,
    public readonly body: SimulatedBody,
  ) {}

  /** Rounded, so that bodies of about one size share a shape's cached features. */
  public get featureSpacing(): number {
    return 2 ** Math.round(Math.log2(this.body.model.featureSpacing));
  }

  /** What holds it up or back, without triggers, and without what has been moved or removed since the last report. */
  public get solidTouches(): BodyTouch[] {
    const holds = (other: SoftProxy | RigidProxy): boolean =>
      other instanceof SoftProxy ? other.body.isRunning && other.body.estimate.isReported : other.isAlive;
    return holds(this) ? this.touches.filter(({ other, isTrigger }) => !isTrigger && holds(other)) : [];
  }
}
