import { passesNear } from "../../math/segment";
import * as v3 from "../../math/vec3";
import type { Numbers } from "../../math/vec3";

const TRIANGLES_PER_LEAF = 8;
/** A lower corner, and then an upper one. */
const FLOATS_PER_BOX = 6;

/**
 * A hierarchy of boxes over triangles whose corners move. It is split once and refitted after that. Node n has the
 * children 2n + 1 and 2n + 2, which halve its range of triangles.
 */
export class TriangleTree {
  private readonly order: Uint32Array;
  private readonly boxes: Float32Array;

  public constructor(
    private readonly positions: Float32Array,
    private readonly indices: Numbers,
  ) {
    const count = Math.floor(indices.length / 3);
    this.order = Uint32Array.from({ length: count }, (_, triangle) => triangle);
    const depth = Math.ceil(Math.log2(Math.max(count / TRIANGLES_PER_LEAF, 1)));
    this.boxes = new Float32Array(FLOATS_PER_BOX * 2 ** (depth + 1));
    this.split(0, 0, count);
  }

  /** Call it when the positions have changed. */
  public refit(node: number = 0, first: number = 0, end: number = this.order.length): void {
    if (end - first <= TRIANGLES_PER_LEAF) return this.enclose(node, first, end);
    const { boxes } = this;
    const middle = (first + end) >> 1;
    this.refit(2 * node + 1, first, middle);
    this.refit(2 * node + 2, middle, end);
    const own = FLOATS_PER_BOX * node;
    const left = FLOATS_PER_BOX * (2 * node + 1);
    const right = left + FLOATS_PER_BOX;
    for (let low = 0, high = 3; low < 3; low++, high++) {
      boxes[own + low] = Math.min(boxes[left + low], boxes[right + low]);
      boxes[own + high] = Math.max(boxes[left + high], boxes[right + high]);
    }
  }

  /** Visits every triangle that may be within `reach`, along each axis, of a segment. `visit` may shorten the reach. */
  public search(from: Numbers, to: Numbers, reach: Numbers, visit: (triangle: number) => void): void {
    const box = v3.box();
    const descend = (node: number, first: number, end: number): void => {
      v3.load(box.min, this.boxes, 2 * node);
      v3.load(box.max, this.boxes, 2 * node + 1);
      if (!passesNear(box, from, to, reach)) return;
      if (end - first <= TRIANGLES_PER_LEAF) return this.order.subarray(first, end).forEach(visit);
      const middle = (first + end) >> 1;
      descend(2 * node + 1, first, middle);
      descend(2 * node + 2, middle, end);
    };
    descend(0, 0, this.order.length);
  }

  private split(node: number, first: number, end: number): void {
    if (end - first <= TRIANGLES_PER_LEAF) return;
    const { positions, indices, boxes } = this;
    this.enclose(node, first, end);
    const sides = v3.gather(v3.load(v3.vec3(), boxes, 2 * node + 1), boxes, 2 * node, -1);
    const axis = Math.max(sides.indexOf(Math.max(...sides)), 0);
    const place = (triangle: number): number => positions[3 * indices[3 * triangle] + axis];
    this.order.subarray(first, end).sort((a, b) => place(a) - place(b));
    const middle = (first + end) >> 1;
    this.split(2 * node + 1, first, middle);
    this.split(2 * node + 2, middle, end);
  }

  private enclose(node: number, first: number, end: number): void {
    const { positions, indices, order, boxes } = this;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = first; at < end; at++) {
        for (let corner = 0; corner < 3; corner++) {
          const value = positions[3 * indices[3 * order[at] + corner] + axis];
          if (value < low) low = value;
          if (value > high) high = value;
        }
      }
      boxes[FLOATS_PER_BOX * node + axis] = low;
      boxes[FLOATS_PER_BOX * node + 3 + axis] = high;
    }
  }
}
