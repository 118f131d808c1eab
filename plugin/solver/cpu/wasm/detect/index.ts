// The step's second stage: the contacts of an island, from where its bodies are and where they are guessed to go.
import { clamp } from "../math/scalar";
import * as v3 from "../math/vec3";
import { ContactTuning, Tuning } from "../shared";
import { lookUp } from "../state/handles";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import { featureAgainstFaces } from "./feature-contacts";
import { MovingSurface } from "./moving-surface";
import { samplesAgainstShape } from "./sample-contacts";
import { ShapeSearch } from "./shape-search";
import { findSoftContacts } from "./soft-contacts";

const retreat = v3.vec3();

export function detect(island: Island): void {
  const softs = island.softs;
  for (let index = 0; index < softs.length; index++) {
    const body = softs[index];
    if (body.input.pairs.length > 0) body.surface = MovingSurface.follow(body.model, body, body.frames);
  }
  for (let index = 0; index < softs.length; index++) findContacts(island, softs[index]);
  for (let index = 0; index < softs.length; index++) retreatGuess(island, softs[index]);
}

function findContacts(island: Island, body: SoftBody): void {
  const pairs = body.input.pairs;
  body.firstContact = island.contacts.length;
  const load = body.history.heaviestLoad();
  const faded = (1 - island.step.h / ContactTuning.LOAD_MEMORY) * body.heaviestLoad;
  body.heaviestLoad = clamp(faded, load, ContactTuning.LOAD_SWING * load);
  for (let index = 0; index < pairs.length; index++) {
    const pair = pairs[index];
    const collider = pair.collider;
    if (collider) findShapeContacts(ShapeSearch.create(island, body, pair, collider));
    else findSoftContacts(island, body, pair, lookUp<SoftBody>(pair.soft));
  }
  body.endContact = island.contacts.length;
}

function findShapeContacts(search: ShapeSearch): void {
  const features = search.collider.features;
  samplesAgainstShape(search);
  for (let index = 0; index < features.length; index++) featureAgainstFaces(search, features[index]);
}

/** See `DEEPEST_GUESS`. */
function retreatGuess(island: Island, body: SoftBody): void {
  const spacing = body.model.spacing;
  if (body.model.isThin || body.pinnedCount > 0) return;
  let deepest = Tuning.DEEPEST_GUESS * spacing;
  v3.clear(retreat);
  for (let index = body.firstContact; index < body.endContact; index++) {
    const contact = island.contacts[index];
    const collider = contact.pair.collider;
    const depth = contact.law.depth(contact.values);
    if (!collider || collider.rigid !== 0 || contact.pair.modulus === 0 || depth <= deepest) continue;
    deepest = depth;
    v3.scale(retreat, contact.law.normal, depth - spacing);
  }
  if (v3.length(retreat) > 0)
    for (let node = 0; node < body.nodeCount; node++) v3.addScaled(v3.at(body.step, node), retreat, 1);
}
