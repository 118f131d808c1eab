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
import { nextPairId } from "./pair-ids";
import { ContactSide } from "./pair-properties";

/** All of a body's contacts with one other, in one step. */
export class Touch {
  public other!: SoftProxy | RigidProxy;
  public readonly point = v3.vec3();
  public readonly normal = v3.vec3();
  public isTrigger = false;
  public force = 0;
}

/** A running body's broad-phase proxy: what it may touch in this step, and what it touched in the last. */
export class SoftProxy implements v3.Box, IslandNode {
  public readonly id = nextPairId();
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
  /** A number that changes when its neighbours do. */
  public surroundings = NaN;
  /** In its last reported step, and in the one before. */
  public touches = new Pool(() => new Touch());
  public earlierTouches = new Pool(() => new Touch());
  /** How many reports the world had had at its last. */
  public reportedAt = 0;
  public readonly side = new ContactSide();
  /** One for each of `parts`, which mostly keep their places from step to step. */
  public readonly featureSearches = new Pool(() => new FeatureSearch());
  /** Rounded, so that bodies of about one size share a shape's cached features. */
  public readonly featureSpacing: number;

  public constructor(
    public readonly host: BodyHost,
    public readonly body: SimulatedBody,
  ) {
    this.featureSpacing = 2 ** Math.round(Math.log2(body.model.featureSpacing));
  }
}
