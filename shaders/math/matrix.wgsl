const IDENTITY = mat3x3f(1, 0, 0, 0, 1, 0, 0, 0, 1);

fn outer(a: vec3f, b: vec3f) -> mat3x3f {
  return mat3x3f(a * b.x, a * b.y, a * b.z);
}

// `select` takes no matrices, and multiplying by zero would turn an infinity in the other one into NaN.
fn selectMatrix(otherwise: mat3x3f, chosen: mat3x3f, condition: bool) -> mat3x3f {
  if (condition) {
    return chosen;
  }
  return otherwise;
}

fn diagonalOf(A: mat3x3f) -> vec3f {
  return vec3f(A[0].x, A[1].y, A[2].z);
}

fn trace(A: mat3x3f) -> f32 {
  return A[0].x + A[1].y + A[2].z;
}

// A : B
fn contract(A: mat3x3f, B: mat3x3f) -> f32 {
  return dot(A[0], B[0]) + dot(A[1], B[1]) + dot(A[2], B[2]);
}

fn cofactor(A: mat3x3f) -> mat3x3f {
  return mat3x3f(cross(A[1], A[2]), cross(A[2], A[0]), cross(A[0], A[1]));
}

// The change of cof A along B.
fn cofactorChange(A: mat3x3f, B: mat3x3f) -> mat3x3f {
  return mat3x3f(
    cross(A[1], B[2]) + cross(B[1], A[2]),
    cross(A[2], B[0]) + cross(B[2], A[0]),
    cross(A[0], B[1]) + cross(B[0], A[1]),
  );
}

// By L·D·Lᵀ, because a determinant cancels to nothing in f32 when a contact stiffens one direction alone.
// The pivots are kept positive, so the result is too.
fn invertPositive(A: mat3x3f) -> mat3x3f {
  let least = max(1e-7 * abs(diagonalOf(A)), vec3f(1e-30));
  let first = max(A[0].x, least.x);
  let below = A[0].yz / first;
  let second = max(A[1].y - below.x * A[0].y, least.y);
  let across = (A[1].z - below.x * A[0].z) / second;
  let third = max(A[2].z - below.y * A[0].z - across * across * second, least.z);
  let a = vec3f(1, 0, 0);
  let b = vec3f(-below.x, 1, 0);
  let c = vec3f(across * below.x - below.y, -across, 1);
  return outer(a / first, a) + outer(b / second, b) + outer(c / third, c);
}

fn entrywise(A: mat3x3f, B: mat3x3f) -> mat3x3f {
  return mat3x3f(A[0] * B[0], A[1] * B[1], A[2] * B[2]);
}

// See fem/sheet/sheet-gradient.ts.
fn completeGradient(F: mat3x3f) -> mat3x3f {
  let cofactors = cofactor(F);
  return F + cofactors * inverseSqrt(max(contract(cofactors, cofactors), 1e-30));
}

fn unitOrZero(a: vec3f) -> vec3f {
  return a * inverseSqrt(max(dot(a, a), 1e-30));
}

// The part of a across a unit normal.
fn reject(a: vec3f, normal: vec3f) -> vec3f {
  return a - normal * dot(a, normal);
}

// How far the rotation `turn` (axis × angle) moves a. Small angles use the series: WGSL's sine is too coarse there.
fn turnChange(turn: vec3f, a: vec3f) -> vec3f {
  let square = dot(turn, turn);
  var factors = vec2f(1, 0.5) - square * (vec2f(1.0 / 6, 1.0 / 24) - square * vec2f(1.0 / 120, 1.0 / 720));
  if (square > 0.1) {
    let angle = sqrt(square);
    factors = vec2f(sin(angle) / angle, (1 - cos(angle)) / square);
  }
  let across = cross(turn, a);
  return factors.x * across + factors.y * cross(turn, across);
}

fn turned(turn: vec3f, a: vec3f) -> vec3f {
  return a + turnChange(turn, a);
}

fn rotationOf(turn: vec3f) -> mat3x3f {
  return mat3x3f(turned(turn, IDENTITY[0]), turned(turn, IDENTITY[1]), turned(turn, IDENTITY[2]));
}

// Axis × angle, short of half a turn.
fn axisAngleOf(R: mat3x3f) -> vec3f {
  let sine = 0.5 * vec3f(R[1].z - R[2].y, R[2].x - R[0].z, R[0].y - R[1].x);
  return unitOrZero(sine) * atan2(length(sine), 0.5 * (trace(R) - 1));
}

// The rotation of F's polar decomposition, by Higham's scaled iteration; `fallback` where F is flat or inverted.
fn polar(F: mat3x3f, fallback: mat3x3f) -> mat3x3f {
  let square = contract(F, F);
  if (!(determinant(F) > 1e-6 * square * sqrt(square))) {
    return fallback;
  }
  var R = F;
  for (var iteration = 0; iteration < 20; iteration++) {
    let cofactors = cofactor(R);
    let own = R * sqrt(0.75 / contract(R, R));
    let other = cofactors * sqrt(0.75 / contract(cofactors, cofactors));
    R = own + other;
    if (contract(own - other, own - other) < 1e-9) {
      break;
    }
  }
  return R;
}
