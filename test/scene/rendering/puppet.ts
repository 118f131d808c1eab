import { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import "@babylonjs/core/Culling/ray";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import "@babylonjs/core/Materials/standardMaterial";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { Scene } from "@babylonjs/core/scene";
import { onTestFinished } from "vitest";
import type { ElementMesh, ElementType } from "../../../plugin/fem/elements/element";
import { T10 } from "../../../plugin/fem/elements/t10";
import { PointLocator } from "../../../plugin/meshing/locate";
import { boxMesh } from "../../../plugin/meshing/primitives";
import { runToEnd } from "../../../plugin/meshing/task";
import type { Embedded, MeshPart } from "../../../plugin/scene/rendering/mesh-part";
import type { LiveNodes, WeighedPart } from "../../../plugin/scene/rendering/skin";
import { createSkinning } from "../../../plugin/scene/rendering/skinning";
import { weighVertices } from "../../../plugin/scene/rendering/vertex-weights";
import { getEngine } from "../../support/engine";

export type EmbeddedPart = Embedded<MeshPart>;

/** Takes a rest point to where it is, measured from the nodes' origin. */
export type Motion = (point: Vector3) => Vector3;

const BYTES_PER_NODE = 16;
const STAGE_NODES = 4096;

export const still: Motion = (point) => point;
export const by =
  (matrix: Matrix): Motion =>
  (point) =>
    Vector3.TransformCoordinates(point, matrix);

/** Quadratic, so that both elements follow it exactly. */
export const bend: Motion = ({ x, y, z }) => new Vector3(x + 0.8 * y * y, 1.3 * y, z + 0.5 * x * y);

/** Its gradient, in Babylon's convention: each row is the image of an axis. */
export function bendGradient({ x, y }: Vector3): Matrix {
  return Matrix.FromValues(1, 0, 0.5 * y, 0, 1.6 * y, 1.3, 0.5 * x, 0, 0, 0, 1, 0, 0, 0, 0, 1);
}

export function cube(element: ElementType = T10, side = 1): ElementMesh {
  return boxMesh({ width: side, height: side, depth: side, cells: [2, 2, 2], element });
}

export function vectors(values: ArrayLike<number>, size = 3): Vector3[] {
  return Array.from({ length: values.length / size }, (_, index) => Vector3.FromArray(values, size * index));
}

/** The largest distance between matching points, and NaN if any is. */
export function farthest(found: Vector3[], expected: Vector3[]): number {
  return Math.max(...expected.map((point, index) => Vector3.Distance(point, found[index])));
}

export function mapNormal(normal: Vector3, matrix: Matrix): Vector3 {
  return Vector3.TransformNormal(normal, Matrix.Invert(matrix).transpose()).normalize();
}

/** A ball of diameter one, with tangents. */
export function ball(scene: Scene, segments = 4): Mesh {
  const mesh = CreateSphere("ball", { segments }, scene);
  const normals = vectors(mesh.getVerticesData("normal")!);
  const tangents = normals.flatMap((normal) => [
    ...normal
      .cross(new Vector3(1, 2, 3))
      .normalize()
      .asArray(),
    1,
  ]);
  return mesh.setVerticesData("tangent", new Float32Array(tangents)) as Mesh;
}

/** `toPart` goes from the mesh's local space to that of the elements. */
export function embed(mesh: Mesh, rest: ElementMesh, toPart = Matrix.Identity()): EmbeddedPart {
  const locator = new PointLocator(rest);
  const points = vectors(mesh.getVerticesData("position")!).map(by(toPart));
  const places = points.map(({ x, y, z }) => locator.locate(x, y, z));
  const normals = mesh.getVerticesData("normal");
  const tangents = mesh.getVerticesData("tangent");
  const mapTangent = (tangent: Vector3): number[] => [
    ...Vector3.TransformNormal(tangent, toPart).normalize().asArray(),
    Math.sign(toPart.determinant()),
  ];
  return {
    mesh,
    positions: new Float32Array(points.flatMap((point) => point.asArray())),
    normals: normals ? new Float32Array(vectors(normals).flatMap((n) => mapNormal(n, toPart).asArray())) : undefined,
    tangents: tangents ? new Float32Array(vectors(tangents, 4).flatMap(mapTangent)) : undefined,
    elements: new Uint32Array(places.map(({ element }) => element)),
    coordinates: new Float32Array(places.flatMap(({ at }) => at)),
  };
}

export function weigh(part: EmbeddedPart, rest: ElementMesh): WeighedPart {
  return { ...part, weights: runToEnd(weighVertices(rest, part)) };
}

/** Nodes that are moved by hand. */
export class Puppet implements LiveNodes {
  public origin = [0, 0, 0];
  public min = [0, 0, 0];
  public max = [0, 0, 0];
  public revision = 0;
  public hostReads = 0;
  public points: Vector3[] = [];
  private flat = new Float64Array(0);

  public constructor(
    private readonly rest: ElementMesh,
    public device?: { buffer: StorageBuffer; offset: number },
  ) {
    this.move(still);
  }

  public hostPositions(): Float64Array {
    this.hostReads++;
    return this.flat;
  }

  public move(motion: Motion, origin = this.origin): void {
    this.origin = origin;
    this.points = vectors(this.rest.positions).map(motion);
    const rows = this.points.map((point) => point.asArray());
    this.flat = new Float64Array(rows.flat());
    this.min = origin.map((start, axis) => start + Math.min(...rows.map((row) => row[axis])));
    this.max = origin.map((start, axis) => start + Math.max(...rows.map((row) => row[axis])));
    this.revision++;
    this.device?.buffer.update(
      new Float32Array(rows.flatMap((row) => [...row, 7])),
      this.device.offset * BYTES_PER_NODE,
    );
  }
}

/** A scene with a skinning that is ready, disposed when the test ends. */
export async function createStage(backend: "gpu" | "cpu", ownEngine?: AbstractEngine) {
  const engine = ownEngine ?? (await getEngine());
  const scene = new Scene(engine);
  const skinning = createSkinning(scene, backend);
  const buffers: StorageBuffer[] = [];
  const newNodeBuffer = (): StorageBuffer => {
    buffers.push(new StorageBuffer(engine as WebGPUEngine, STAGE_NODES * BYTES_PER_NODE));
    return buffers.at(-1)!;
  };
  const buffer = backend === "gpu" ? newNodeBuffer() : undefined;
  onTestFinished(() => {
    skinning.dispose();
    scene.dispose();
    buffers.forEach((each) => each.dispose());
  });
  await skinning.whenReadyAsync();

  let offset = 5;
  const createNodes = (rest: ElementMesh): Puppet => {
    const nodes = new Puppet(rest, buffer && { buffer, offset });
    offset += rest.positions.length / 3;
    return nodes;
  };
  const soften = (mesh: Mesh, rest = cube(), part = embed(mesh, rest)) => {
    const nodes = createNodes(rest);
    return { mesh, part, nodes, skin: skinning.add({ parts: [weigh(part, rest)], nodes }) };
  };
  const frame = (draw?: () => void): void => {
    engine.beginFrame();
    skinning.update();
    draw?.();
    engine.endFrame();
  };
  return { engine, scene, skinning, newNodeBuffer, createNodes, soften, frame };
}

/** What the mesh draws: read from the device if it has no data on the host. */
export async function drawn(mesh: Mesh, kind: string): Promise<Float32Array> {
  const buffer = mesh.getVertexBuffer(kind)!;
  if (buffer.getData()) return new Float32Array(mesh.getVerticesData(kind)!);
  const size = mesh.getTotalVertices() * buffer.byteStride;
  const engine = mesh.getEngine() as WebGPUEngine;
  const bytes = await engine.readFromStorageBuffer(buffer.getBuffer()!, buffer.byteOffset, size, undefined, true);
  return new Float32Array(bytes.buffer, bytes.byteOffset, size / Float32Array.BYTES_PER_ELEMENT);
}

/** How far the drawn surface is from where `motion` puts it, for nodes whose origin is the world's. */
export async function missOf({ mesh, positions }: MeshPart, motion: Motion): Promise<number> {
  const found = vectors(await drawn(mesh, "position")).map(by(mesh.computeWorldMatrix(true)));
  return farthest(found, vectors(positions).map(motion));
}
