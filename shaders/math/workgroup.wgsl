// Sums over a workgroup, always in the same order, so that a run can be repeated to the bit. Each is also a barrier.

const GROUP = min(16u, THREADS);

var<private> thread: u32;
// A large body is cut into parts, one to a workgroup. Only the kernels of spread/ set these.
var<private> part: u32;
var<private> parts = 1u;
var<workgroup> partialValues: array<vec4f, THREADS>;
// The last holds the total, if there is more than one group.
var<workgroup> groupValues: array<vec4f, THREADS / GROUP + 1>;

// For a loop with a barrier in it, which WGSL does not let depend on the two above.
struct Part {
  index: u32,
  count: u32,
}

// The first of a body's items that a part takes, and the one after its last.
fn rangeOf(own: Part, count: u32) -> vec2u {
  let ends = vec2u(own.index, own.index + 1);
  return ends * (count / own.count) + min(ends, vec2u(count % own.count));
}

fn ownRange(count: u32) -> vec2u {
  return select(vec2u(0, count), rangeOf(Part(part, parts), count), IS_SPREAD);
}

fn partAt(body: u32, index: u32) -> u32 {
  return body_partRecords(body) + index * body_partSize(body);
}

fn spreadNodeAt(body: u32, index: u32) -> u32 {
  return body_spreadNodes(body) + index * SPREAD_NODE_SIZE;
}

fn ownFirst(count: u32) -> u32 {
  return ownRange(count).x + thread;
}

fn ownEnd(count: u32) -> u32 {
  return ownRange(count).y;
}

fn synchronise() {
  storageBarrier();
  workgroupBarrier();
}

fn combine(a: vec4f, b: vec4f, takesLeast: bool) -> vec4f {
  return select(a + b, min(a, b), takesLeast);
}

fn reduce(value: vec4f, takesLeast: bool) -> vec4f {
  partialValues[thread] = value;
  synchronise();
  if (thread < THREADS / GROUP) {
    var result = vec4f(select(0, HUGE, takesLeast));
    for (var member = thread * GROUP; member < (thread + 1) * GROUP; member++) {
      result = combine(result, partialValues[member], takesLeast);
    }
    groupValues[thread] = result;
  }
  if (THREADS > GROUP) {
    workgroupBarrier();
    if (thread == 0) {
      var result = groupValues[0];
      for (var group = 1u; group < THREADS / GROUP; group++) {
        result = combine(result, groupValues[group], takesLeast);
      }
      groupValues[THREADS / GROUP] = result;
    }
  }
  return workgroupUniformLoad(&groupValues[select(0, THREADS / GROUP, THREADS > GROUP)]);
}

fn sumOf(value: vec4f) -> vec4f {
  return reduce(value, false);
}

fn sumOfScalar(value: f32) -> f32 {
  return sumOf(vec4f(value)).x;
}

fn sumOfVector(value: vec3f) -> vec3f {
  return sumOf(vec4f(value, 0)).xyz;
}

fn sumOfMatrix(value: mat3x3f) -> mat3x3f {
  var sum: mat3x3f;
  for (var column = 0; column < 3; column++) {
    sum[column] = sumOfVector(value[column]);
  }
  return sum;
}

fn leastOf(value: vec3f) -> vec3f {
  return reduce(vec4f(value, 0), true).xyz;
}

// How many chosen threads come before this one, and how many there are.
struct Rank {
  own: u32,
  total: u32,
}

fn rankAmong(isChosen: bool) -> Rank {
  let total = sumOfScalar(f32(isChosen));
  var before = 0.0;
  if (isChosen) {
    for (var group = 0u; group < thread / GROUP; group++) {
      before += groupValues[group].x;
    }
    for (var member = thread - thread % GROUP; member < thread; member++) {
      before += partialValues[member].x;
    }
  }
  workgroupBarrier();
  return Rank(u32(before), u32(total));
}
