/** Beams along paths, and shells over grids of points. */
import { SoftBodyError } from "../errors";
import { ancfElement, LEVER_ALONG } from "../fem/elements/ancf";
import { NODES_PER_SITE, type ElementMesh, type ThinForm } from "../fem/elements/element";
import { add, addScaled, cross, distance, dot, length, normalize, scale, subtract, type Vec3 } from "../math/tuple";

/** r, and its slope along each parametric axis. */
type Site = readonly [Vec3, Vec3, Vec3, Vec3];

/** Each sweep cuts the error of a spline's slopes by half or more. */
const SPLINE_SWEEPS = 50;
/** A path whose tangent is this near to vertical takes its height along x. */
const UPRIGHT = 0.999;
const SAME_POINT = 1e-6;

export interface BeamMeshOptions extends Pick<ThinForm, "isRound" | "hasRemedy"> {
  readonly path: readonly Vec3[];
  readonly width: number;
  readonly height: number;
  readonly segments: number;
}

export function pathLength(path: readonly Vec3[]): number {
  return path.slice(1).reduce((sum, point, index) => sum + distance(point, path[index]), 0);
}

/** Whether a row of points ends where it began. */
function isLoop(points: readonly Vec3[]): boolean {
  return distance(points[0], points[points.length - 1]) <= SAME_POINT * pathLength(points);
}

export function beamMesh({ path, width, height, segments, ...traits }: BeamMeshOptions): ElementMesh {
  const isClosed = isLoop(path);
  if (isClosed && segments < 3) throw new SoftBodyError(`segments is ${segments}, but a closed path needs 3 or more.`);
  const points = resample(path, segments);
  const slopes = splineSlopes(points, isClosed);
  const tangents = slopes.map(normalize);
  const across = (vector: Vec3, tangent: Vec3): Vec3 => normalize(addScaled(vector, tangent, -dot(vector, tangent)));
  // The section is carried along with no twist, and a loop shares out what is left over.
  let up: Vec3 = Math.abs(tangents[0][1]) > UPRIGHT ? [1, 0, 0] : [0, 1, 0];
  const ups = tangents.map((tangent, index) => {
    const before = tangents[Math.max(index - 1, 0)];
    return (up = across(addScaled(up, add(before, tangent), -dot(up, tangent) / (1 + dot(before, tangent))), tangent));
  });
  const twist = isClosed ? Math.atan2(dot(cross(up, ups[0]), tangents[0]), dot(up, ups[0])) / segments : 0;
  const sites = points.slice(0, segments + Number(!isClosed)).map((point, index): Site => {
    const [tangent, angle] = [tangents[index], twist * index];
    const top = addScaled(scale(ups[index], Math.cos(angle)), cross(tangent, ups[index]), Math.sin(angle));
    return [point, scale(cross(top, tangent), width / 2), scale(top, height / 2), slopes[index]];
  });
  const cells = Array.from({ length: segments }, (_, segment) => [segment, (segment + 1) % sites.length]);
  return assemble({ kind: "beam", ...traits }, sites, cells);
}

/** `rows` all have the same length. A grid whose last row or column repeats its first is closed there. */
export function shellMesh(rows: readonly (readonly Vec3[])[], thickness: number, hasRemedy: boolean): ElementMesh {
  const columns = transpose(rows);
  // The solver treats each row of sites as a whole, so the rows had better be the long ones.
  if (columns.length < rows.length) return shellMesh(columns, thickness, hasRemedy);
  const [areRowsClosed, areColumnsClosed] = [rows.every(isLoop), columns.every(isLoop)];
  const [width, depth] = [columns.length - Number(areRowsClosed), rows.length - Number(areColumnsClosed)];
  if ((areRowsClosed && width < 3) || (areColumnsClosed && depth < 3))
    throw new SoftBodyError("A closed shell needs 3 or more cells the whole way round. Give the grid more points.");
  const alongRows = rows.map((row) => splineSlopes(row, areRowsClosed));
  const alongColumns = transpose(columns.map((column) => splineSlopes(column, areColumnsClosed)));
  const sites = rows.slice(0, depth).flatMap((row, j) =>
    row.slice(0, width).map((point, i): Site => {
      const [u, v] = [alongRows[j][i], alongColumns[j][i]];
      return [point, u, v, scale(normalize(cross(u, v)), thickness / 2)];
    }),
  );
  const cells = rows
    .slice(1)
    .flatMap((row, j) =>
      row.slice(1).map((_, i) => [j, j + 1].flatMap((v) => [i, i + 1].map((u) => (v % depth) * width + (u % width)))),
    );
  return assemble({ kind: "shell", isRound: false, hasRemedy }, sites, cells);
}

function transpose(rows: readonly (readonly Vec3[])[]): Vec3[][] {
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

function assemble(traits: Omit<ThinForm, "levers">, sites: readonly Site[], cells: readonly number[][]): ElementMesh {
  const [a, b, c] = [1, 2, 3].map((slope) => sites.reduce((sum, site) => sum + length(site[slope]), 0));
  // Points as far out across the body as along it keep f32's digits, and the matrix's conditioning.
  const across = (along: number, side: number): number => Math.max((LEVER_ALONG * along) / side, 1);
  const levers: Vec3 =
    traits.kind === "beam"
      ? [across(c, a), across(c, b), LEVER_ALONG]
      : [LEVER_ALONG, LEVER_ALONG, across(Math.min(a, b), c)];
  const nodes = sites.flatMap(([point, ...slopes]) => [
    point,
    ...slopes.map((slope, axis) => addScaled(point, slope, levers[axis])),
  ]);
  return {
    element: ancfElement({ ...traits, levers }),
    positions: Float64Array.from(nodes.flat()),
    connectivity: Uint32Array.from(cells.flat().flatMap((site) => [0, 1, 2, 3].map((k) => NODES_PER_SITE * site + k))),
  };
}

/** Evenly spaced points along a chain of straight lines. */
function resample(path: readonly Vec3[], segments: number): Vec3[] {
  const total = pathLength(path);
  let [next, passed] = [1, 0];
  return Array.from({ length: segments + 1 }, (_, index) => {
    const wanted = (total * index) / segments;
    const span = (): number => distance(path[next - 1], path[next]);
    for (; next < path.length - 1 && passed + span() <= wanted; next++) passed += span();
    return addScaled(path[next - 1], subtract(path[next], path[next - 1]), (wanted - passed) / (span() || 1));
  });
}

/** ∂r/∂ξ of the cubic spline through the points, where ξ grows by 2 from each to the next. Open ends are parabolas. */
function splineSlopes(points: readonly Vec3[], isClosed: boolean): Vec3[] {
  const last = points.length - 1;
  const chord = (from: number, to: number): Vec3 => subtract(points[to], points[from]);
  const slopes = points.map((_, index) => scale(chord(Math.max(index - 1, 0), Math.max(index, 1)), 0.5));
  for (let sweep = 0; sweep < SPLINE_SWEEPS && last > 1; sweep++) {
    for (let index = isClosed ? 0 : 1; index < last; index++) {
      const before = (index + last - 1) % last;
      slopes[index] = addScaled(scale(chord(before, index + 1), 3 / 8), add(slopes[before], slopes[index + 1]), -1 / 4);
    }
    if (!isClosed) slopes[0] = subtract(chord(0, 1), slopes[1]);
    slopes[last] = isClosed ? slopes[0] : subtract(chord(last - 1, last), slopes[last - 1]);
  }
  return slopes;
}
