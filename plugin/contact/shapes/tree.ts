import { SoftBodyError } from "../../errors";
import { FLOATS_PER_VEC4, Info, INFO, Node, Size, Slot, W } from "./layout";
import { boundsOf, fromAxes, type Bounds } from "./vectors";

/** The largest count that a float holds exactly. */
const MAX_TRIANGLES = 2 ** 24;

/** A triangle test costs a few box tests, so smaller leaves only add memory. */
const TRIANGLES_PER_LEAF = 4;

const FLOATS_PER_NODE = Size.NODE * FLOATS_PER_VEC4;

/** A run of triangles, and their bounds. */
export interface Leaf extends Bounds {
  readonly first: number;
  readonly count: number;
}

/** Splits a part of a shape in two, or says that it is a leaf. */
export type Divide<Part> = (part: Part) => Leaf | [Part, Part];

/** The nodes of a bounding-volume tree, as `Node` describes them. */
export function buildTree<Part>(whole: Part, divide: Divide<Part>): number[] {
  const nodes: number[] = [];
  const write = (at: number, [x, y, z]: Bounds["min"], w: number): void => {
    nodes[at] = x;
    nodes[at + 1] = y;
    nodes[at + 2] = z;
    nodes[at + W] = w;
  };
  const visit = (part: Part): Bounds => {
    const lower = nodes.length + Node.LOWER * FLOATS_PER_VEC4;
    const upper = nodes.length + Node.UPPER * FLOATS_PER_VEC4;
    for (let float = 0; float < FLOATS_PER_NODE; float++) {
      nodes.push(0);
    }
    const divided = divide(part);
    if (!Array.isArray(divided)) {
      write(lower, divided.min, -divided.count);
      write(upper, divided.max, divided.first);
      return divided;
    }
    const [left, right] = divided.map(visit);
    const min = fromAxes((axis) => Math.min(left.min[axis], right.min[axis]));
    const max = fromAxes((axis) => Math.max(left.max[axis], right.max[axis]));
    write(lower, min, nodes.length / FLOATS_PER_NODE);
    write(upper, max, 0);
    return { min, max };
  };
  visit(whole);
  return nodes;
}

/** Builds the tree of triangles given as nine numbers each. `order` lists them as the leaves count them. */
export function buildTriangleTree(corners: Float32Array): { nodes: number[]; order: Uint32Array } {
  const floatsPerTriangle = 3 * 3;
  const order = Uint32Array.from({ length: corners.length / floatsPerTriangle }, (_, triangle) => triangle);
  checkTriangleCount(order.length);
  const centers = new Float32Array(3 * order.length);
  corners.forEach((value, index) => (centers[3 * Math.floor(index / floatsPerTriangle) + (index % 3)] += value / 3));

  const nodes = buildTree(order, (run): Leaf | [Uint32Array<ArrayBuffer>, Uint32Array<ArrayBuffer>] => {
    if (run.length > TRIANGLES_PER_LEAF) {
      const middle = partition(run, centers);
      return [run.subarray(0, middle), run.subarray(middle)];
    }
    const points: number[] = [];
    for (const triangle of run) {
      for (let float = 0; float < floatsPerTriangle; float++) {
        points.push(corners[triangle * floatsPerTriangle + float]);
      }
    }
    return { ...boundsOf(points), first: run.byteOffset / run.BYTES_PER_ELEMENT, count: run.length };
  });
  return { nodes, order };
}

/** Reorders `run` about the middle of its centres' longest side, and returns the size of the first half. */
function partition(run: Uint32Array, centers: Float32Array): number {
  let [longestAxis, longest, pivot] = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (const triangle of run) {
      low = Math.min(low, centers[3 * triangle + axis]);
      high = Math.max(high, centers[3 * triangle + axis]);
    }
    if (high - low > longest) {
      [longestAxis, longest, pivot] = [axis, high - low, (low + high) / 2];
    }
  }
  if (longest === 0) {
    return run.length >> 1;
  }
  let middle = 0;
  for (let index = 0; index < run.length; index++) {
    const triangle = run[index];
    if (centers[3 * triangle + longestAxis] < pivot) {
      run[index] = run[middle];
      run[middle++] = triangle;
    }
  }
  return middle;
}

export function checkTriangleCount(count: number): void {
  if (count > MAX_TRIANGLES) {
    throw new SoftBodyError(
      `A collider has ${count} triangles, but soft bodies can touch at most ${MAX_TRIANGLES}. Split it into several shapes.`,
    );
  }
}

/** Lays out a shape that has a tree. `surface` is the place for its triangles or heights, which the caller fills. */
export function packTree(
  shape: { kind: number; radius: number; nodes: readonly number[]; planes: readonly number[] },
  surfaceFloats: number,
): { data: Float32Array; surface: Float32Array } {
  const { kind, radius, nodes, planes } = shape;
  const nodesStart = Slot.NODES * FLOATS_PER_VEC4;
  const surfaceStart = nodesStart + nodes.length + planes.length;
  const data = new Float32Array(surfaceStart + Math.ceil(surfaceFloats / FLOATS_PER_VEC4) * FLOATS_PER_VEC4);
  const info = data.subarray(INFO);
  info[Info.KIND] = kind;
  info[Info.RADIUS] = radius;
  info[Info.NODE_COUNT] = nodes.length / FLOATS_PER_NODE;
  info[Info.PLANE_COUNT] = planes.length / (Size.PLANE * FLOATS_PER_VEC4);
  data.set(nodes, nodesStart);
  data.set(planes, nodesStart + nodes.length);
  return { data, surface: data.subarray(surfaceStart) };
}
