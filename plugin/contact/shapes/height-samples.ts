import { Grid, GRID, surfaceStart } from "./layout";

/** The height of the ground at (x, z), or at the nearest point of the field if that lies outside. */
export function groundHeight(data: Float32Array, x: number, z: number): number {
  const cellsX = data[GRID + Grid.CELLS_X];
  const cellsZ = data[GRID + Grid.CELLS_Z];
  const alongX = Math.min(Math.max(x / data[GRID + Grid.CELL_SIZE_X] + cellsX / 2, 0), cellsX);
  const alongZ = Math.min(Math.max(z / data[GRID + Grid.CELL_SIZE_Z] + cellsZ / 2, 0), cellsZ);
  const column = Math.min(Math.floor(alongX), cellsX - 1);
  const row = Math.min(Math.floor(alongZ), cellsZ - 1);
  const u = alongX - column;
  const v = alongZ - row;
  const half = u + v > 1 ? 1 : 0;
  const apex = sampleHeight(data, column + half, row + half);
  return (
    apex +
    Math.abs(u - half) * (sampleHeight(data, column + 1 - half, row + half) - apex) +
    Math.abs(v - half) * (sampleHeight(data, column + half, row + 1 - half) - apex)
  );
}

/** Writes the three corners of a height field's triangle. Cells run in rows along x, with two triangles each. */
export function loadGroundTriangle(data: Float32Array, triangle: number, cornersOut: Float64Array): void {
  const cellsX = data[GRID + Grid.CELLS_X];
  const cell = triangle >> 1;
  const half = triangle & 1;
  const column = cell % cellsX;
  const row = (cell - column) / cellsX;
  loadSample(data, column + half, row + half, cornersOut, 0);
  loadSample(data, column + 1, row, cornersOut, 1);
  loadSample(data, column, row + 1, cornersOut, 2);
}

function loadSample(data: Float32Array, column: number, row: number, cornersOut: Float64Array, corner: number): void {
  cornersOut[3 * corner] = (column - data[GRID + Grid.CELLS_X] / 2) * data[GRID + Grid.CELL_SIZE_X];
  cornersOut[3 * corner + 1] = sampleHeight(data, column, row);
  cornersOut[3 * corner + 2] = (row - data[GRID + Grid.CELLS_Z] / 2) * data[GRID + Grid.CELL_SIZE_Z];
}

function sampleHeight(data: Float32Array, column: number, row: number): number {
  return data[surfaceStart(data) + row * (data[GRID + Grid.CELLS_X] + 1) + column];
}
