import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { KINDS, successorOf, type FruitKind } from "./kinds";

/** A soft body in the bin: a fruit, or else a model of the player's. */
export interface Piece {
  readonly body: SoftBody;
  readonly kind?: FruitKind;
  /** Seconds since it was made. */
  age: number;
}

export interface Fruit extends Piece {
  readonly kind: FruitKind;
}

export interface Merge {
  /** Of the two that are gone. */
  readonly kind: FruitKind;
  readonly at: Vector3;
}

/** Two fruit meet when their centres are within this many diameters, since a squashed one is wider than it was made. */
const REACH = 1.06;
/** Seconds in which a merged fruit swells to its own shape. It does not merge again before that. */
const SWELLING_TIME = 0.4;
/** In its parents' radii: a merged fruit's first waist, and how far it reaches past each one's centre. */
const FIRST_GIRTH = 0.72;

/** The soft bodies in the bin. All fruit of a kind share one shape of 55 nodes, however finely they are drawn. */
export class Heap {
  public pieces: Piece[] = [];
  private readonly shapes = new Map(
    KINDS.map((kind) => [kind, SoftShape.CreateSphere({ diameter: kind.diameter, resolution: 1 })]),
  );
  private readonly flesh = SoftMaterial.Jelly({ name: "Fruit", youngModulus: 6e4, damping: 0.3, friction: 0.3 });
  /** So viscous that a squeezed fruit eases its neighbours aside, where an elastic one would shoot them out. */
  private readonly swelling = SoftMaterial.Jelly({ name: "Swelling", youngModulus: 6e4, damping: 0.95, friction: 0.1 });
  /** Models have legs to stand on. */
  private readonly rubber = SoftMaterial.Jelly({ name: "Model", youngModulus: 2e5, damping: 0.4, friction: 0.3 });

  /** `draw` makes a mesh of a kind's size, about its own origin. */
  public constructor(private readonly draw: (kind: FruitKind) => Mesh) {}

  public get fruit(): Fruit[] {
    return this.pieces.filter((piece): piece is Fruit => piece.kind !== undefined);
  }

  /** Makes and removes one of each kind, so that no shape or shader is first prepared in mid-game. */
  public async rehearseAsync(): Promise<void> {
    const samples = KINDS.map((kind, index) => this.addFruit(kind, new Vector3(index, 0, 0)));
    for (const { body } of samples) body.transformNode.setEnabled(false);
    await Promise.all(samples.map(({ body }) => body.whenReadyAsync()));
    for (const sample of samples) this.remove(sample);
  }

  public addFruit(kind: FruitKind, at: Vector3): Fruit {
    const mesh = this.draw(kind);
    mesh.position.copyFrom(at);
    const fruit = { kind, age: 0, body: new SoftBody(mesh, { shape: this.shapes.get(kind), material: this.flesh }) };
    return this.add(fruit);
  }

  public addModel(node: TransformNode, shape: SoftShape): Piece {
    return this.add({ age: 0, body: new SoftBody(node, { shape, material: this.rubber }) });
  }

  public remove({ body }: Piece): void {
    body.transformNode.dispose();
  }

  /** Merges the fruit that have met one of their kind. */
  public update(dt: number): Merge[] {
    for (const piece of this.pieces) {
      piece.age += dt;
      if (piece.body.material === this.swelling && piece.age > SWELLING_TIME) piece.body.material = this.flesh;
    }
    const free = this.fruit.filter(({ body }) => body.material !== this.swelling);
    const merges: Merge[] = [];
    for (let first = free.pop(); first; first = free.pop()) {
      const partner = free.findIndex(meets(first));
      if (partner >= 0) merges.push(this.merge(first, free.splice(partner, 1)[0]));
    }
    return merges;
  }

  private add<Added extends Piece>(piece: Added): Added {
    this.pieces.push(piece);
    piece.body.onDisposeObservable.add(() => (this.pieces = this.pieces.filter((other) => other !== piece)));
    return piece;
  }

  private merge(first: Fruit, second: Fruit): Merge {
    const { kind } = first;
    const [from, to] = [centreOf(first), centreOf(second)];
    const at = Vector3.Center(from, to);
    const velocity = Vector3.Center(first.body.getLinearVelocity(), second.body.getLinearVelocity());
    const grown = successorOf(kind);
    if (grown) {
      // A ball of the full size would lie deep in its neighbours. So it starts squeezed into the room that its parents leave.
      const { body } = this.addFruit(grown, at);
      const span = to.subtract(from).scale(1 / grown.diameter);
      const axis = span.normalizeToNew();
      const girth = (FIRST_GIRTH * kind.diameter) / grown.diameter;
      body.material = this.swelling;
      body.deform((rest) => at.add(rest.scale(girth)).add(span.scale(rest.dot(axis))));
      body.setLinearVelocity(velocity);
    }
    this.remove(first);
    this.remove(second);
    return { kind, at };
  }
}

export function centreOf({ body }: Piece): Vector3 {
  return body.transformNode.position;
}

function meets(fruit: Fruit): (other: Fruit) => boolean {
  const reach = REACH * fruit.kind.diameter;
  return (other) => other.kind === fruit.kind && Vector3.Distance(centreOf(fruit), centreOf(other)) < reach;
}
