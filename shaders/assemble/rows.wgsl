// Takes an island's rows in from the frame, and reports them when it is solved.

// See `Turning` in step.ts. Returns the offset of the arm's tip when the step begins, and its travel.
fn turnArm(entry: u32, turning: u32) -> mat2x3f {
  let guess = coastingTurn(entry_body(entry));
  let spin = body_rigidTurn(entry_body(entry));
  var arm = entry_arm(entry);
  var motion = mat2x3f();
  if (turning != CHANGE) {
    let shift = turnChange(node_position(entry_node(entry)) + guess, arm);
    let start = turned(-spin - guess, arm + shift) - turned(-spin, arm);
    motion = mat2x3f(start, shift - start);
    arm += shift;
  }
  arm = select(arm, vec3f(), turning == COAST);
  set_entry_arm(entry, arm);
  motion[1] += cross(arm, guess);
  return motion;
}

fn beginRows(island: u32) {
  for (var index = thread; index < island_rowCount(island); index += THREADS) {
    let row = island_rows(island) + index * ROW_SIZE;
    let link = linkAt(firstBody, index);
    var start = row_constants(row);
    var travels = row_travels(row);
    var goal = row_goal(row);
    for (var place = 0u; place < row_termCount(row); place++) {
      let term = row_terms(row) + place * TERM_SIZE;
      let entry = row_entries(row) + place * ENTRY_SIZE;
      writeEntry(entry, link, term_body(term), term_index(term), term_probe(term), term_weight(term), term_arm(term));
      if (term_turning(term) == 0) {
        start += entryValue(entry, node_position(entry_node(entry)));
        continue;
      }
      let motion = turnArm(entry, term_turning(term));
      start[term_probe(term)] += motion[0];
      travels[term_probe(term)] += motion[1];
      goal += select(0, 2 * dot(row_constants(row)[0], motion[0] + motion[1]), term_turning(term) == COAST);
    }
    let widening = max(-row_grip(row) * scalar_value(row_gripMultiplier(row)), (row_lower(row) - row_upper(row)) / 2);
    let grip = select(0, widening, row_gripMultiplier(row) != 0);
    set_link_isRow(link, true);
    set_link_isWide(link, row_isWide(row));
    set_link_entries(link, row_entries(row));
    set_link_endEntry(link, row_entries(row) + row_termCount(row) * ENTRY_SIZE);
    set_link_base(link, start + travels);
    set_link_goal(link, goal + row_relaxation(row) * dot(start[0], start[1]));
    set_link_penalty(link, row_penalty(row));
    set_link_memory(link, row_memory(row));
    set_link_multiplier(link, select(scalar_value(row_multiplier(row)), 0, row_isNew(row)));
    set_link_lower(link, row_lower(row) - grip);
    set_link_upper(link, row_upper(row) + grip);
  }
  synchronise();
}

// Looks at this thread's share of the rows. Call it before `finishRows` replaces their past forces.
fn isStopInImpact(island: u32, index: u32) -> bool {
  let row = island_rows(island) + index * ROW_SIZE;
  let now = link_acted(linkAt(firstBody, index));
  let past = select(scalar_value(row_multiplier(row)), 0, row_isNew(row));
  return row_isStop(row) && abs(now - past) > max(row_impact(row), IMPACT_CHANGE * max(abs(now), abs(past)));
}

fn finishRows(island: u32, failed: bool) {
  for (var index = thread; index < island_rowCount(island); index += THREADS) {
    let row = island_rows(island) + index * ROW_SIZE;
    let link = linkAt(firstBody, index);
    let force = select(link_acted(link), 0, failed);
    set_scalar_value(row_multiplier(row), force);
    set_rowReport_force(row_report(row), force);
    set_rowReport_a(row_report(row), select(link_values(link)[0], link_base(link)[0], failed));
    set_rowReport_b(row_report(row), select(link_values(link)[1], link_base(link)[1], failed));
  }
}
