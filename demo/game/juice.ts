import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { Stage } from "../gallery/stage";
import type { Merge } from "./heap";
import { LOOKS } from "./looks";

interface Droplet {
  readonly mesh: Mesh;
  readonly velocity: Vector3;
  size: number;
  /** Falls from 1 to 0. */
  life: number;
}

const DROPLETS_IN_SPLASH = 10;
const SPLASHES_AT_ONCE = 4;
/** Seconds, and metres a second. */
const LIFETIME = 0.5;
const SPEED = 2.2;
const GRAVITY = 6;

/** The splash of a merge. Its droplets are only drawn, and the oldest are used again. */
export class Juice {
  private readonly droplets: Droplet[];

  public constructor(private readonly stage: Stage) {
    const drop = CreateSphere("droplet", { segments: 4 }, stage.scene);
    drop.setEnabled(false);
    this.droplets = Array.from({ length: DROPLETS_IN_SPLASH * SPLASHES_AT_ONCE }, () => ({
      mesh: drop.clone("droplet"),
      velocity: Vector3.Zero(),
      size: 0,
      life: 0,
    }));
  }

  public splash({ kind, at }: Merge): void {
    const taken = this.droplets.splice(0, DROPLETS_IN_SPLASH);
    this.droplets.push(...taken);
    taken.forEach((droplet, index) => {
      const angle = (2 * Math.PI * (index + Math.random())) / DROPLETS_IN_SPLASH;
      // Towards the player, or the heap would hide it.
      const heading = new Vector3(Math.cos(angle), Math.sin(angle) + 0.4, -0.7).normalize();
      droplet.mesh.material = this.stage.studio.paint(LOOKS[kind.name].colors[1], "gloss");
      droplet.mesh.position = at.add(heading.scale(kind.diameter / 2));
      heading.scaleToRef(SPEED * (0.6 + 0.4 * Math.random()), droplet.velocity);
      droplet.size = (0.04 + 0.12 * kind.diameter) * (0.6 + 0.4 * Math.random());
      droplet.life = 1;
    });
  }

  public update(dt: number): void {
    for (const droplet of this.droplets) {
      if (droplet.life <= 0) continue;
      droplet.life -= dt / LIFETIME;
      droplet.velocity.scaleAndAddToRef(dt, droplet.mesh.position).y -= (GRAVITY * dt * dt) / 2;
      droplet.velocity.y -= GRAVITY * dt;
      droplet.mesh.scaling.setAll(droplet.size * Math.sqrt(Math.max(droplet.life, 0)));
      droplet.mesh.setEnabled(droplet.life > 0);
    }
  }
}
