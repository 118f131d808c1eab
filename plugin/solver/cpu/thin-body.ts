import { NODES_PER_SITE } from "../../fem/elements/element";
import type { ThinModel } from "../../fem/thin/thin-model";
import * as v3 from "../../math/vec3";
import type { BodyModel } from "../body-model";
import type { Timing } from "../integrator";
import { Tuning } from "../settings";
import type { NodeState } from "../step";
import { LineSolver } from "./line-solver";
import { SoftBody } from "./soft-body";
import { ThinElasticity } from "./thin-elasticity";

const apart = v3.vec3();

function distanceIn(field: Float64Array, node: number, other: number): number {
  return v3.length(v3.gather(v3.load(apart, field, node), field, other, -1));
}

/**
 * A beam or a shell. Any straight move that turns one also stretches it, which the next iteration takes back out. So
 * its energy may rise on the way, and a step is limited by how far it turns.
 */
export class ThinBody extends SoftBody {
  public readonly lines: LineSolver;
  /** The body's own matrix times `search`, and times `direction`. */
  public readonly ownProduct = new Float64Array(3 * this.nodeCount);
  public readonly response = new Float64Array(3 * this.nodeCount);
  declare public readonly elasticity: ThinElasticity;

  public constructor(model: BodyModel, thin: ThinModel, state: NodeState) {
    super(model, state, new ThinElasticity(model, thin));
    this.lines = new LineSolver(this, thin);
  }

  /** About the largest angle by which Newton's direction turns any part of the body. */
  public get largestTurn(): number {
    const { positions, connectivity, element } = this.model.mesh;
    let largest = 0;
    for (let place = 0; place < connectivity.length; place++) {
      const node = connectivity[place];
      const other = connectivity[place - (place % (place % NODES_PER_SITE === 0 ? element.nodeCount : NODES_PER_SITE))];
      if (node === other) continue;
      largest = Math.max(largest, distanceIn(this.direction, node, other) / distanceIn(positions, node, other));
    }
    return largest;
  }

  public override dispose(): void {
    super.dispose();
    this.lines.dispose();
  }

  public override evaluateGuess(): void {
    this.evaluate();
  }

  public override evaluate(length?: number): void {
    this.elasticity.lastMove.field = length === undefined ? undefined : this.direction;
    this.elasticity.lastMove.length = length ?? 1;
    super.evaluate();
  }

  public override multiply(shift: number): void {
    super.multiply(shift);
    this.ownProduct.set(this.product);
  }

  /** The lines stand in for the nodes' blocks. */
  public override precondition(): void {
    this.lines.solve();
  }

  /** A slope's point that went straight on for long would stretch its lever, and not turn it. */
  protected override extrapolate(timing: Timing): void {
    super.extrapolate(timing);
    for (let node = 0; node < this.nodeCount; node++) {
      const site = node - (node % NODES_PER_SITE);
      if (node === site || this.input.pins.groups[node] > 0) continue;
      const reach = Tuning.LARGEST_TURN * distanceIn(this.model.mesh.positions, node, site);
      const swing = distanceIn(this.step, node, site);
      if (swing > reach) v3.scatter(this.step, node, apart, reach / swing - 1);
    }
  }
}
