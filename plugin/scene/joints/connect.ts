import { SoftBodyError } from "../../errors";
import { worldOf } from "../world/find-world";
import { Connection } from "./connection";
import { isSoftParty, nodeOf, type Party } from "./party";

/** A connection in the world that its parties share. It does nothing until it is opened. */
export function connect(parties: readonly Party[], onDispose?: () => void): Connection {
  const scene = parties.find(isSoftParty)?.world.scene;
  if (!scene) {
    throw new SoftBodyError(
      "Neither side is a SoftBody. To join rigid bodies to each other or to the world, use Babylon's PhysicsConstraint.",
    );
  }
  if (parties.some((party) => party && nodeOf(party).getScene() !== scene))
    throw new SoftBodyError("The bodies are in different scenes. Join bodies of one scene.");
  return new Connection(worldOf(scene), parties, onDispose);
}
