// A curved face of six nodes: its corners, and then the middles of its edges. The twin of cpu/wasm/detect/patch.ts.

fn patchSample(corners: vec3u, middles: vec3u, at: vec3f) -> Sample {
  let ofCorners = at * (2 * at - 1);
  let ofMiddles = 4 * at * at.yzx;
  let nodes = array(corners.x, corners.y, corners.z, middles.x, middles.y, middles.z);
  return Sample(6, nodes, array(ofCorners.x, ofCorners.y, ofCorners.z, ofMiddles.x, ofMiddles.y, ofMiddles.z));
}

// Adds a bowl to the heights of a triangle's corners and middles, whose bottom is at `bottom`, and whose edges sag by `dent`.
fn addBowl(heights: mat2x3f, dent: f32, bottom: vec3f) -> mat2x3f {
  return heights - dent * mat2x3f(4 * bottom, 1 + 2 * (bottom + bottom.yzx));
}

// The barycentric coordinates of the point where a six-node triangle's heights interpolate to their least.
fn lowestOnPatch(corners: vec3f, middles: vec3f) -> vec3f {
  let slope = 4 * middles.xz - 3 * corners.x - corners.yz;
  let edges = 4 * (corners + corners.yzx - 2 * middles);
  let mixed = 4 * (corners.x + middles.y - middles.x - middles.z);
  let determinant = edges.x * edges.z - mixed * mixed;
  let inside = (mixed * slope.yx - edges.zx * slope) / max(determinant, 1e-30);
  if (edges.x > 0 && determinant > 0 && all(inside >= vec2f()) && inside.x + inside.y <= 1) {
    return vec3f(1 - inside.x - inside.y, inside);
  }
  // Along each edge, from its corner to the next.
  let slopes = 4 * middles - 3 * corners - corners.yzx;
  let along = select(vec3f(), saturate(-slopes / max(edges, vec3f(1e-30))), edges > vec3f());
  let heights = corners + along * (slopes + 0.5 * edges * along);
  if (heights.y < min(heights.x, heights.z)) {
    return vec3f(0, 1 - along.y, along.y);
  }
  return select(vec3f(along.z, 0, 1 - along.z), vec3f(1 - along.x, along.x, 0), heights.x <= heights.z);
}

// Turns a point's weights in a quarter of a face into its barycentric coordinates in the whole.
fn placeOnPatch(weights: vec3f, isCorner: bool) -> vec3f {
  return select(1 - weights.yzx, weights + vec3f(1, 0, 0), isCorner) / 2;
}

// The outward normal at some barycentric coordinates.
fn patchNormal(corners: mat3x3f, middles: mat3x3f, at: vec3f) -> vec3f {
  let first = (4 * at.x - 1) * corners[0] + 4 * (at.y * middles[0] + at.z * middles[2]);
  let second = (4 * at.y - 1) * corners[1] + 4 * (at.z * middles[1] + at.x * middles[0]);
  let third = (4 * at.z - 1) * corners[2] + 4 * (at.x * middles[2] + at.y * middles[1]);
  return unitOrZero(cross(second - first, third - first));
}
