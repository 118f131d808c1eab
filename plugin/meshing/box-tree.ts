import { isPausePoint, type Task } from "./task";
import type { Vec3 } from "../math/tuple";

/** A box is its least x, y and z, then its greatest. */
const BOX_LENGTH = 6;
const HIGH = 3;
/** Testing a few items costs less than descending further. */
const LEAF_SIZE = 4;

interface Branch {
  readonly box: number[];
  /** The range of `order` that holds its items. */
  readonly start: number;
  readonly end: number;
  children?: readonly [Branch, Branch];
}

/** A bounding-volume hierarchy over numbered items. */
export class BoxTree {
  private constructor(
    private readonly boxes: Float64Array,
    private readonly order: Uint32Array,
    private readonly root: Branch,
  ) {}

  /** `hullOf` gives points whose bounding box holds the item. */
  public static *build(count: number, hullOf: (item: number) => readonly Vec3[]): Task<BoxTree> {
    const boxes = new Float64Array(BOX_LENGTH * count);
    const order = new Uint32Array(count);
    for (let item = 0; item < count; item++) {
      const box = emptyBox();
      for (const point of hullOf(item)) {
        for (let axis = 0; axis < 3; axis++) {
          box[axis] = Math.min(box[axis], point[axis]);
          box[HIGH + axis] = Math.max(box[HIGH + axis], point[axis]);
        }
      }
      boxes.set(box, BOX_LENGTH * item);
      order[item] = item;
      if (isPausePoint(item)) yield;
    }
    const root = enclose(boxes, order, 0, count);
    const pending = [root];
    for (let branch = pending.pop(); branch; branch = pending.pop()) {
      const { start, end } = branch;
      if (end - start <= LEAF_SIZE) continue;
      const middle = partition(boxes, order, branch);
      branch.children = [enclose(boxes, order, start, middle), enclose(boxes, order, middle, end)];
      pending.push(...branch.children);
      yield;
    }
    return new BoxTree(boxes, order, root);
  }

  /** The item for which `distanceTo` is least, or −1 if none is nearer than `limit`. No item is nearer than its box. */
  public nearest(point: Vec3, distanceTo: (item: number) => number, limit = Infinity): number {
    let least = limit;
    let nearest = -1;
    const search = ({ start, end, children }: Branch): void => {
      if (children) {
        const toFirst = distanceToBox(children[0].box, 0, point);
        const toSecond = distanceToBox(children[1].box, 0, point);
        const nearer = toFirst <= toSecond ? 0 : 1;
        if (Math.min(toFirst, toSecond) < least) search(children[nearer]);
        if (Math.max(toFirst, toSecond) < least) search(children[1 - nearer]);
        return;
      }
      for (let place = start; place < end; place++) {
        const item = this.order[place];
        if (distanceToBox(this.boxes, BOX_LENGTH * item, point) >= least) continue;
        const distance = distanceTo(item);
        if (distance < least) {
          least = distance;
          nearest = item;
        }
      }
    };
    search(this.root);
    return nearest;
  }
}

function emptyBox(): number[] {
  return [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
}

function enclose(boxes: Float64Array, order: Uint32Array, start: number, end: number): Branch {
  const box = emptyBox();
  for (let place = start; place < end; place++) {
    const first = BOX_LENGTH * order[place];
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = Math.min(box[axis], boxes[first + axis]);
      box[HIGH + axis] = Math.max(box[HIGH + axis], boxes[first + HIGH + axis]);
    }
  }
  return { box, start, end, children: undefined };
}

/** Sorts a branch's items to either side of their mean along its longest axis, and returns where the sides meet. */
function partition(boxes: Float64Array, order: Uint32Array, { box, start, end }: Branch): number {
  const extents = [0, 1, 2].map((axis) => box[HIGH + axis] - box[axis]);
  const axis = Math.max(extents.indexOf(Math.max(...extents)), 0);
  const centreOf = (item: number): number => boxes[BOX_LENGTH * item + axis] + boxes[BOX_LENGTH * item + HIGH + axis];
  let mean = 0;
  for (let place = start; place < end; place++) mean += centreOf(order[place]) / (end - start);
  let middle = start;
  for (let place = start; place < end; place++) {
    const item = order[place];
    if (centreOf(item) >= mean) continue;
    order[place] = order[middle];
    order[middle++] = item;
  }
  return middle === start || middle === end ? (start + end) >>> 1 : middle;
}

function distanceToBox(boxes: ArrayLike<number>, first: number, point: Vec3): number {
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) {
    const gap = Math.max(boxes[first + axis] - point[axis], point[axis] - boxes[first + HIGH + axis], 0);
    squared += gap * gap;
  }
  return Math.sqrt(squared);
}
