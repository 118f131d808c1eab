import type { Material } from "../../fem/materials/material";
import * as v3 from "../../math/vec3";
import type { BodyModel } from "../../solver/body-model";
import { NO_LOADING } from "../../solver/loading";
import type { Makeup } from "../../solver/makeup";
import { noMotion } from "../../solver/motion";
import type { Edit, Key, NodeTargets, Pair, PinMove, Pinning, SoftStep } from "../../solver/step";
import type { ScaledShape } from "./scaled-shape";

/** A `SoftStep` that is filled anew for one step after another, so that a frame makes no garbage. */
export class BodyStep<OwnPair extends Pair = Pair> implements SoftStep {
  public key!: Key;
  public scaled!: ScaledShape;
  public model!: BodyModel;
  public material!: Material;
  public pins!: Pinning;
  public density = 0;
  public makeup: Makeup | undefined;
  public readonly gravity = v3.vec3();
  public readonly pinMoves: PinMove[] = [];
  public targets: NodeTargets | undefined;
  public readonly origin = v3.vec3();
  public readonly originShift = v3.vec3();
  public readonly edits: Edit[] = [];
  public loading = NO_LOADING;
  public agitation = 0;
  public speed = 0;
  public historyScale = 1;
  public bounceStep = 0;
  public readonly pairs: OwnPair[] = [];
  public readonly result = Object.assign(noMotion(), { contactCount: 0, droppedContacts: 0, absorbed: v3.vec3() });
  /** The shares of its linear and its angular velocity that damping leaves the body after the step. */
  public readonly keptShares = v3.vec3();
  /** How many steps the body has been sent into, with this one. */
  public number = 0;
}
