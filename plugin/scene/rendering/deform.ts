import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { FLOATS_PER_VEC4, FLOATS_PER_VERTEX, Vertex, W, type Attributes } from "./layout";
import type { LocalFrame } from "./local-frame";
import type { VertexWeights } from "./vertex-weights";

const F = m3.mat3();
const cofactors = m3.mat3();
const vector = v3.vec3();
let localNodes = new Float64Array(0);

/** Writes a part's vertices in its mesh's local space. It is the twin of `shaders/skin.wgsl`. */
export function deform(weights: VertexWeights, nodes: v3.Numbers, frame: LocalFrame, out: Attributes): void {
  const { vertexCount, nodesPerElement, connectivity, data } = weights;
  const stride = (Vertex.WEIGHTS + nodesPerElement) * FLOATS_PER_VEC4;
  const local = toLocalAxes(nodes, frame);

  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const normal = vertex * stride + Vertex.NORMAL * FLOATS_PER_VEC4;
    const tangent = vertex * stride + Vertex.TANGENT * FLOATS_PER_VEC4;
    const firstNode = data[normal + W] | 0;
    let weight = vertex * stride + Vertex.WEIGHTS * FLOATS_PER_VEC4;

    // r = Σ sᵢ xᵢ and F = Σ xᵢ hᵢᵀ, in scalars so that the sums stay in registers.
    // prettier-ignore
    let rx = 0, ry = 0, rz = 0, xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0;
    // prettier-ignore
    for (let index = 0; index < nodesPerElement; index++, weight += FLOATS_PER_VEC4) {
      const node = 3 * connectivity[firstNode + index];
      const x = local[node], y = local[node + 1], z = local[node + 2];
      const hx = data[weight], hy = data[weight + 1], hz = data[weight + 2], s = data[weight + W];
      rx += x * s; xx += x * hx; xy += x * hy; xz += x * hz;
      ry += y * s; yx += y * hx; yy += y * hy; yz += y * hz;
      rz += z * s; zx += z * hx; zy += z * hy; zz += z * hz;
    }
    out.position[3 * vertex] = rx + frame.shift[0];
    out.position[3 * vertex + 1] = ry + frame.shift[1];
    out.position[3 * vertex + 2] = rz + frame.shift[2];

    // prettier-ignore
    { F[0] = xx; F[1] = xy; F[2] = xz; F[3] = yx; F[4] = yy; F[5] = yz; F[6] = zx; F[7] = zy; F[8] = zz; }
    m3.cofactor(cofactors, F);
    // cof F points the wrong way under a mirror. With the sign of det F it is F⁻ᵀ, yet finite where F is flat.
    const handedness = xx * cofactors[0] + xy * cofactors[1] + xz * cofactors[2] < 0 ? -1 : 1;
    if (out.normal.length > 0) {
      writeDirection(out.normal, FLOATS_PER_VERTEX.normal * vertex, cofactors, data, normal, handedness);
    }
    if (out.tangent.length > 0) {
      writeDirection(out.tangent, FLOATS_PER_VERTEX.tangent * vertex, F, data, tangent, 1);
      out.tangent[FLOATS_PER_VERTEX.tangent * vertex + W] = handedness * data[tangent + W];
    }
  }
}

/** There are fewer nodes than vertices, so it is the nodes that are turned. */
function toLocalAxes(nodes: v3.Numbers, frame: LocalFrame): Float64Array {
  if (localNodes.length < nodes.length) localNodes = new Float64Array(nodes.length);
  for (let node = 0; 3 * node < nodes.length; node++) {
    v3.store(localNodes, node, m3.apply(vector, frame.linear, v3.load(vector, nodes, node)));
  }
  return localNodes;
}

/** out[to…] = sign · A·data[from…], at unit length. */
function writeDirection(
  out: Float32Array,
  to: number,
  A: m3.Mat3,
  data: Float32Array,
  from: number,
  sign: number,
): void {
  const x = A[0] * data[from] + A[1] * data[from + 1] + A[2] * data[from + 2];
  const y = A[3] * data[from] + A[4] * data[from + 1] + A[5] * data[from + 2];
  const z = A[6] * data[from] + A[7] * data[from + 1] + A[8] * data[from + 2];
  const factor = sign / (Math.sqrt(x * x + y * y + z * z) || 1);
  out[to] = factor * x;
  out[to + 1] = factor * y;
  out[to + 2] = factor * z;
}
