// The contact search of a body that is cut, before detect.wgsl. Its parts count their contacts first, so that each knows
// where its own go, and the list has the order that one workgroup would give it.

@compute @workgroup_size(THREADS)
fn countContacts(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = enterShare(group.x, lane);
  let body = share_firstBody(share);
  if (body_parts(body) > 1) {
    let found = findContacts(body, 0, 0, Part(share_part(share), share_parts(share)), heaviestLoadOf(body));
    if (thread == 0) {
      set_part_contacts(partAt(body, part), f32(found));
    }
  }
}

@compute @workgroup_size(THREADS)
fn listContacts(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = enterShare(group.x, lane);
  let body = share_firstBody(share);
  let index = share_part(share);
  if (body_parts(body) > 1) {
    let firstSlot = contactsBefore(body, index);
    if (contactsBefore(body, index + 1) > firstSlot) {
      _ = findContacts(body, firstSlot, body_contactCapacity(body), Part(index, share_parts(share)), heaviestLoadOf(body));
    }
  }
}
