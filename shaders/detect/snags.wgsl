// Cloth that something unstoppable has caught slips free. The twin of cpu/wasm/detect/snags.ts.

fn isSnag(body: u32, pair: u32, sample: Sample, heaviestLoad: f32) -> bool {
  if (!isSheetBody(body) || pair_other(pair) != 0
    || heaviestLoad / (body_stretching(body) * body_spacing(body)) <= body_stretchLimit(body)) {
    return false;
  }
  var isAny = false;
  for (var place = 0u; place < sample.count; place++) {
    isAny |= isStretched(body, sample.nodes[place], 1 + SNAG_STRETCH * body_stretchLimit(body));
  }
  return isAny;
}

fn isStretched(body: u32, index: u32, longest: f32) -> bool {
  let places = neighbourPlaces(body, index);
  var isAny = false;
  for (var place = places.x; place < places.y; place++) {
    let other = neighbourAt(body, place);
    let length = distance(surfacePoint_position(pointAt(body, index)), surfacePoint_position(pointAt(body, other)));
    isAny |= length > longest * distance(restNode_position(restNodeAt(body, index)), restNode_position(restNodeAt(body, other)));
  }
  return isAny;
}
