import { Constants } from "@babylonjs/core/Engines/constants";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import { UtilityLayerRenderer } from "@babylonjs/core/Rendering/utilityLayerRenderer";
import type { Scene } from "@babylonjs/core/scene";
import { obtain } from "../../collections";
import type { Rgb } from "./color-fields";
import type { Sketch } from "./sketch";

/** Pushes the surface back, by its slope and by steps of depth, so that the edges on it win. */
const SURFACE_OFFSET = { zOffset: 2, zOffsetUnits: 4 };

/** Draws over a scene, in a utility layer, which picking, shadows, saving and the Inspector all leave alone. */
export class Overlay {
  private readonly layer: UtilityLayerRenderer;
  private readonly surface: SketchMesh;
  private readonly edges: SketchMesh;
  private readonly markers: SketchMesh;
  private readonly ramps = new Map<readonly Rgb[], RawTexture>();

  public constructor(scene: Scene) {
    this.layer = new UtilityLayerRenderer(scene, false);
    const { utilityLayerScene } = this.layer;
    [this.surface, this.edges, this.markers] = ["surface", "edges", "markers"].map(
      (name) => new SketchMesh(name, utilityLayerScene),
    );
    Object.assign(this.surface.material, SURFACE_OFFSET);
    this.edges.material.fillMode = Constants.MATERIAL_LineListDrawMode;
    // A later group starts with a clear depth buffer, so markers show through the body.
    this.markers.mesh.renderingGroupId = 1;
  }

  /** Without a ramp the surface is unseen, and only hides the edges behind it. */
  public draw(surface: Sketch, edges: Sketch, markers: Sketch, ramp: readonly Rgb[] | undefined): void {
    const { material } = this.surface;
    material.disableColorWrite = !ramp;
    material.diffuseTexture = ramp ? obtain(this.ramps, ramp, () => this.createTexture(ramp)) : null;
    this.surface.show(surface);
    this.edges.show(edges);
    this.markers.show(markers);
  }

  public dispose(): void {
    this.layer.dispose();
  }

  private createTexture(ramp: readonly Rgb[]): RawTexture {
    const texels = Uint8Array.from(ramp.flatMap((color) => [...color, 255]));
    const texture = RawTexture.CreateRGBATexture(texels, ramp.length, 1, this.layer.utilityLayerScene, false);
    texture.updateSamplingMode(Constants.TEXTURE_BILINEAR_SAMPLINGMODE);
    return texture;
  }
}

class SketchMesh {
  public readonly mesh: Mesh;
  public readonly material: StandardMaterial;
  private indices: readonly number[] = [];

  public constructor(name: string, scene: Scene) {
    this.material = new StandardMaterial(name, scene);
    this.material.disableLighting = true;
    this.material.backFaceCulling = false;
    this.material.emissiveColor.set(1, 1, 1);
    this.mesh = new Mesh(name, scene);
    this.mesh.material = this.material;
    this.mesh.alwaysSelectAsActiveMesh = true;
    this.mesh.isPickable = false;
  }

  public show({ positions, colors, uvs, indices }: Sketch): void {
    const { mesh } = this;
    mesh.setEnabled(indices.length > 0);
    if (indices.length === 0) return;
    const isResized = positions.length !== 3 * mesh.getTotalVertices();
    for (const [kind, values] of Object.entries({ position: positions, color: colors, uv: uvs })) {
      if (values.length === 0) continue;
      if (isResized) mesh.setVerticesData(kind, values, true);
      else mesh.updateVerticesData(kind, values);
    }
    const isSame = indices.length === this.indices.length && indices.every((index, at) => index === this.indices[at]);
    if (isResized || !isSame) mesh.setIndices((this.indices = indices));
  }
}
