/** From the triangles that Havok reports for a large shape to its geometry. It runs on either thread. */
import { survey, surveyedFeatures, type Survey } from "../contact/shapes/features";
import { heightFieldGeometry, triangleMeshGeometry } from "../contact/shapes/geometry";
import type { ColliderGeometry, OutlinedGeometry, Vec3 } from "../contact/shapes/geometry";
import { boundsOf, fromAxes } from "../contact/shapes/vectors";
import { SoftBodyError } from "../errors";
import { pointAt } from "../math/tuple";

export interface Triangles {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
}

/** A mesh under a scale, or a height field. */
export type TriangleShape = Triangles &
  ({ readonly scale: Vec3 } | { readonly samplesX: number; readonly samplesZ: number });

/** A geometry as plain data, with the long part of finding its features done. */
export interface PackedGeometry extends Omit<ColliderGeometry, "features"> {
  readonly survey: Survey;
}

export function buildGeometry(shape: TriangleShape): OutlinedGeometry | undefined {
  if (!("scale" in shape)) return buildHeightField(shape.positions, shape.samplesX, shape.samplesZ);
  const { positions, indices, scale } = shape;
  return triangleMeshGeometry(
    positions.map((value, index) => value * scale[index % 3]),
    indices,
  );
}

export function packGeometry({ data, min, max, outline }: OutlinedGeometry): PackedGeometry {
  return { data, min, max, survey: survey(outline(), { min, max }) };
}

export function unpackGeometry(packed: PackedGeometry): ColliderGeometry {
  const { data, min, max } = packed;
  return { data, min, max, features: surveyedFeatures(packed.survey, { min, max }) };
}

function buildHeightField(positions: Float32Array, samplesX: number, samplesZ: number): OutlinedGeometry | undefined {
  if (!positions.every(Number.isFinite)) {
    throw new SoftBodyError(
      `Havok's height field of ${samplesX} by ${samplesZ} samples has heights that are not finite. Give it finite ` +
        "heights, and as many samples along z as along x: with fewer, Havok reads past their end.",
    );
  }
  const { min, max } = boundsOf(positions);
  const [sizeX, , sizeZ] = fromAxes((axis) => max[axis] - min[axis]);
  if (!(sizeX > 0 && sizeZ > 0)) {
    return undefined;
  }
  const heights = new Float32Array(samplesX * samplesZ);
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const [x, height, z] = pointAt(positions, vertex);
    const column = Math.round((x / sizeX + 0.5) * (samplesX - 1));
    const row = Math.round((z / sizeZ + 0.5) * (samplesZ - 1));
    heights[row * samplesX + column] = height;
  }
  return heightFieldGeometry({ samplesX, samplesZ, sizeX, sizeZ, heights });
}
