/** A box of linear tetrahedra, six a cell, with `counts` nodes along each axis. */
export function tetrahedralBox(size, counts, centre) {
  const [nx, ny, nz] = counts;
  const indexOf = ([i, j, k]) => (i * ny + j) * nz + k;
  const places = Array.from({ length: nx * ny * nz }, (_, at) => [
    Math.floor(at / (ny * nz)),
    Math.floor(at / nz) % ny,
    at % nz,
  ]);
  const points = places.map((place) =>
    place.map((steps, axis) => centre[axis] + size[axis] * (steps / (counts[axis] - 1) - 0.5)),
  );
  const corners = places.filter((place) => place.every((steps, axis) => steps < counts[axis] - 1));
  const paths = [0, 1, 2].flatMap((first) => [1, 2].map((turn) => [first, (first + turn) % 3, (first + 2 * turn) % 3]));
  const cells = corners.flatMap((corner) =>
    paths.map((path) => {
      const cell = [0, 1, 2, 3].map((taken) =>
        indexOf(corner.map((steps, axis) => steps + Number(path.indexOf(axis) < taken))),
      );
      return volumeOf(points, [cell]) > 0 ? cell : [cell[1], cell[0], cell[2], cell[3]];
    }),
  );
  const shares = points.map(() => 0);
  for (const node of cells.flat()) shares[node] += 1 / (4 * cells.length);
  return { points, places, cells, shares, indexOf };
}

export function volumeOf(points, cells) {
  return cells.reduce((sum, [origin, ...others]) => {
    const [a, b, c] = others.map((node) => points[node].map((value, axis) => value - points[origin][axis]));
    return (
      sum +
      a.reduce(
        (total, value, i) => total + value * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
        0,
      ) /
        6
    );
  }, 0);
}

export function pointsOf(coordinates) {
  return Array.from({ length: coordinates.length / 3 }, (_, at) => [...coordinates.slice(3 * at, 3 * at + 3)]);
}

/** The mean height of the points that began at the beam's free end. */
export function tipHeight(rest, now) {
  const tips = now.filter((_, node) => rest[node][0] > 0.499);
  return tips.reduce((sum, point) => sum + point[1], 0) / tips.length;
}
