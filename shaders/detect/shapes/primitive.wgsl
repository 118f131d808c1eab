// The outward normal and the signed distance of a box. A cylinder is a box that has turned about its y axis to face
// the point.
fn shapePrimitiveDistance(shape: u32, isCylinder: bool, point: vec3f) -> vec4f {
  let axisX = rest[shape + SHAPE_SLOT_AXIS_X].xyz;
  let axisY = rest[shape + SHAPE_SLOT_AXIS_Y].xyz;
  var axes = mat3x3f(axisX, axisY, cross(axisX, axisY));
  var local = (point - rest[shape + SHAPE_SLOT_CENTER].xyz) * axes;
  let fromAxis = length(local.xz);
  if (isCylinder && fromAxis > 0.0) {
    axes[0] = (axes[0] * local.x + axes[2] * local.z) / fromAxis;
    local = vec3f(fromAxis, local.y, 0.0);
  }

  let past = abs(local) - rest[shape + SHAPE_SLOT_HALF_EXTENTS].xyz;
  var normal = max(past, vec3f(0.0));
  var gap = length(normal);
  if (gap > 0.0) {
    normal /= gap;
  } else {
    gap = max(past.x, max(past.y, past.z));
    normal = select(vec3f(0.0, 0.0, 1.0), vec3f(0.0, 1.0, 0.0), past.y == gap);
    normal = select(normal, vec3f(1.0, 0.0, 0.0), past.x == gap);
  }
  return vec4f(axes * select(normal, -normal, local < vec3f(0.0)), gap);
}
