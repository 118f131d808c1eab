import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { Observable } from "@babylonjs/core/Misc/observable";
import type { SoftShape } from "babylon-tlfea";
import type { BinSize } from "../props/bin-walls";
import { centreOf, type Heap, type Merge } from "./heap";
import { DEALT_KINDS, type FruitKind } from "./kinds";

/** Just deep enough for the largest fruit, so that few hide behind others. */
export const BIN: BinSize = { width: 1.9, height: 2, depth: 0.82 };
/** The most bodies that the bin holds at once. */
export const CAPACITY = 60;
/** Metres along the longest side of a model that joins the heap. */
export const MODEL_SIZE = 0.78;
/** Where a fruit waits to be dropped. */
export const DROP_HEIGHT = BIN.height + 0.42;
/** Seconds between drops. In them a fruit falls clear of the next. */
export const RELOAD_TIME = 0.4;
/** Seconds for which the bin may be full, or heaped over its rim, before the game is lost. */
export const GRACE_TIME = 3;
/** Seconds after which a fruit is no longer on its way down. */
const FALLING_TIME = 1;
/** Metres to the front or back. Fruit that fell in one plane would balance in it. */
const SCATTER = 0.03;
/** Metres around a model when it is let go. */
const CLEARANCE = 0.1;

/** The rules. It draws nothing, and reads no input. */
export class Game {
  public readonly onMerge: Observable<Merge> = new Observable();
  public score: number = 0;
  /** What will be dropped, and what comes after it. */
  public held: FruitKind;
  public next: FruitKind;
  /** Rises from 0 to 1 after each drop. */
  public reload: number = 1;
  /** Rises from 0 to 1 while the bin is full or heaped over. At 1 the game is lost. */
  public danger: number = 0;
  private wantedAim = 0;

  public constructor(
    public readonly heap: Heap,
    private readonly random: () => number = Math.random,
  ) {
    [this.held, this.next] = [this.deal(), this.deal()];
  }

  /** Metres to the right of the bin's middle. It keeps the held fruit between the walls. */
  public get aim(): number {
    const limit = (BIN.width - this.held.diameter) / 2 - SCATTER;
    return Math.min(Math.max(this.wantedAim, -limit), limit);
  }
  public set aim(x: number) {
    this.wantedAim = x;
  }

  public get isOver(): boolean {
    return this.danger >= 1;
  }

  public get isFull(): boolean {
    return this.heap.pieces.length >= CAPACITY;
  }

  public get canDrop(): boolean {
    // A solver that lags behind the game's clock may not have moved the last fruit out of the way.
    const place = new Vector3(this.aim, DROP_HEIGHT, 0);
    const isBlocked = this.heap.fruit.some(
      (fruit) => Vector3.Distance(centreOf(fruit), place) < (fruit.kind.diameter + this.held.diameter) / 2,
    );
    return !this.isOver && !this.isFull && this.reload >= 1 && !isBlocked;
  }

  /** Lets go of the held fruit if the rules allow, and says whether they did. */
  public drop(): boolean {
    if (!this.canDrop) return false;
    this.heap.addFruit(this.held, new Vector3(this.aim, DROP_HEIGHT, SCATTER * (2 * this.random() - 1)));
    [this.held, this.next, this.reload] = [this.next, this.deal(), 0];
    return true;
  }

  /** Drops a model that stands on the origin, from above all else. It takes up room, and never merges. */
  public dropModel(node: TransformNode, shape: SoftShape): void {
    if (this.isFull) throw new Error(`The bin already holds ${CAPACITY} bodies. Merge some, and drop it again.`);
    // Side on to the player, and not always in one place.
    const { min, max } = node.getHierarchyBoundingVectors();
    if (max.z - min.z > max.x - min.x) node.rotateAround(Vector3.Zero(), Vector3.Up(), Math.PI / 2);
    node.position.x += (BIN.width - MODEL_SIZE - 2 * CLEARANCE) * (this.random() - 0.5);
    const tops = this.heap.pieces.map(({ body }) => body.transformNode.getHierarchyBoundingVectors().max.y);
    node.position.y += Math.max(DROP_HEIGHT, ...tops) + CLEARANCE - node.getHierarchyBoundingVectors().min.y;
    this.heap.addModel(node, shape);
    // The next fruit waits until the model has passed.
    this.reload = -1;
  }

  /** Call it before each physics step. */
  public update(dt: number): void {
    if (this.isOver) return;
    this.reload = Math.min(this.reload + dt / RELOAD_TIME, 1);
    for (const merge of this.heap.update(dt)) {
      this.score += merge.kind.points;
      this.onMerge.notifyObservers(merge);
    }
    const isHeapedOver = this.heap.fruit.some((fruit) => fruit.age > FALLING_TIME && centreOf(fruit).y > BIN.height);
    this.danger = isHeapedOver || this.isFull ? Math.min(this.danger + dt / GRACE_TIME, 1) : 0;
  }

  /** Takes out the fruit. The player's models stay. */
  public restart(): void {
    for (const fruit of this.heap.fruit) this.heap.remove(fruit);
    this.score = this.danger = 0;
    this.reload = 1;
  }

  private deal(): FruitKind {
    return DEALT_KINDS[Math.floor(this.random() * DEALT_KINDS.length)];
  }
}
