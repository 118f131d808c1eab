import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { SoftBody } from "../scene/bodies/soft-body";
import type { SoftJoint } from "../scene/joints/soft-joint";

export function nameOfBody(body: SoftBody | PhysicsBody | null): string {
  return body ? body.transformNode.name || "Unnamed" : "World";
}

export function nameOfJoint({ type, a, b }: SoftJoint): string {
  return `${nameOfBody(a)} – ${nameOfBody(b)} (${type})`;
}

/** A name that every file system takes. */
export function fileNameOf(body: SoftBody, extension: string): string {
  const stem = nameOfBody(body).replace(/[^\p{L}\p{N}-]+/gu, "_");
  return `${stem.slice(0, 100)}.${extension}`;
}
