// Sums over a workgroup, always in the same order, so that a run can be repeated to the bit. Each is also a barrier.

const GROUP = 16u;

var<private> thread: u32;
var<workgroup> partialValues: array<vec4f, THREADS>;
var<workgroup> groupValues: array<vec4f, THREADS / GROUP>;
var<workgroup> totalValue: vec4f;

fn synchronise() {
  storageBarrier();
  workgroupBarrier();
}

fn reduce(value: vec4f, takesLeast: bool) -> vec4f {
  partialValues[thread] = value;
  synchronise();
  if (thread < THREADS / GROUP) {
    var result = partialValues[thread * GROUP];
    for (var member = 1u; member < GROUP; member++) {
      let next = partialValues[thread * GROUP + member];
      result = select(result + next, min(result, next), takesLeast);
    }
    groupValues[thread] = result;
  }
  workgroupBarrier();
  if (thread == 0) {
    var result = groupValues[0];
    for (var group = 1u; group < THREADS / GROUP; group++) {
      result = select(result + groupValues[group], min(result, groupValues[group]), takesLeast);
    }
    totalValue = result;
  }
  return workgroupUniformLoad(&totalValue);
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
  return mat3x3f(sumOfVector(value[0]), sumOfVector(value[1]), sumOfVector(value[2]));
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
