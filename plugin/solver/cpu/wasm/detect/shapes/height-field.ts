import { clamp } from "../../math/scalar";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { Doubles } from "../../memory";
import { Shape } from "./shape";

/** The height of the ground at (x, z), or at the nearest point of the field if that lies outside. */
export function groundHeight(shape: Shape, x: f64, z: f64): f64 {
  const alongX = clamp(x / shape.cellSizeX + shape.cellsX / 2, 0, shape.cellsX);
  const alongZ = clamp(z / shape.cellSizeZ + shape.cellsZ / 2, 0, shape.cellsZ);
  const column = i32(min(alongX, shape.cellsX - 1));
  const row = i32(min(alongZ, shape.cellsZ - 1));
  const u = alongX - column;
  const v = alongZ - row;
  const half = i32(u + v > 1);
  const apex = sampleHeight(shape, column + half, row + half);
  return (
    apex +
    abs(u - half) * (sampleHeight(shape, column + 1 - half, row + half) - apex) +
    abs(v - half) * (sampleHeight(shape, column + half, row + 1 - half) - apex)
  );
}

/** Writes the three corners of a triangle. Cells run in rows along x, with two triangles each. */
export function loadGroundTriangle(corners: Doubles, shape: Shape, triangle: i32): void {
  const half = triangle & 1;
  const column = (triangle >> 1) % i32(shape.cellsX);
  const row = (triangle >> 1) / i32(shape.cellsX);
  loadSample(v3.at(corners, 0), shape, column + half, row + half);
  loadSample(v3.at(corners, 1), shape, column + 1, row);
  loadSample(v3.at(corners, 2), shape, column, row + 1);
}

function loadSample(out: Vec3, shape: Shape, column: i32, row: i32): void {
  const x = (f64(column) - shape.cellsX / 2) * shape.cellSizeX;
  v3.set(out, x, sampleHeight(shape, column, row), (f64(row) - shape.cellsZ / 2) * shape.cellSizeZ);
}

function sampleHeight(shape: Shape, column: i32, row: i32): f64 {
  return shape.surface[row * (i32(shape.cellsX) + 1) + column];
}
