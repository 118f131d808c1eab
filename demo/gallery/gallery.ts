import { GROUPS, SCENES, type SceneEntry } from "../scenes";
import { BACKENDS, type Backend } from "./backends";
import { isForOthers } from "./controls";
import { InspectorDock } from "./inspector-dock";
import { element, showError, showStatus, textElement } from "./page";
import type { Player } from "./player";
import { describeCost } from "./readout";
import { showSource } from "./source-view";

const READOUT_INTERVAL_MS = 250;
/** The scene that takes files which are dropped on any other. */
const DROP_SCENE = "drop";

/** Ties the page to the player. The URL holds the state: `?backend=cpu&paused#scene`. */
export class Gallery {
  /** Resolves when the scene that was last asked for is running, or has failed. */
  public opened: Promise<void>;
  private readonly backend = element<HTMLSelectElement>("backend");
  private entry: SceneEntry | undefined;
  private readonly inspector = new InspectorDock();

  public constructor(public readonly player: Player) {
    const query = new URLSearchParams(location.search);
    const hasGpu = player.engine.isWebGPU;
    this.listBackends(hasGpu, query.get("backend"));
    element("notice").hidden = hasGpu;
    player.isPaused = query.has("paused");

    player.onBuilt.add(({ scene }) => {
      this.inspector.enter((this.entry as SceneEntry).id, scene);
      this.inspector.showAsync().catch(showError);
    });
    this.listScenes();
    this.connectTools();
    this.connectFiles();
    addEventListener("hashchange", () => entryInUrl() !== this.entry && this.open());
    setInterval(() => this.refresh(), READOUT_INTERVAL_MS);
    this.opened = this.openAsync();
  }

  private open(): void {
    this.opened = this.openAsync();
  }

  private async openAsync(): Promise<void> {
    const drops = this.entry === entryInUrl() ? [...(this.player.stage?.drops ?? [])] : [];
    const { id, scene, source } = (this.entry = entryInUrl());
    document.title = `${scene.title} · babylon-tlfea`;
    element("title").textContent = scene.title;
    element("hint").textContent = scene.hint;
    element("pad").hidden = !scene.inputs?.includes("arrows");
    element("choose").hidden = !scene.inputs?.includes("files");
    showSource(element("source"), source);
    for (const link of element("scenes").querySelectorAll("a")) {
      link.ariaCurrent = link.hash === `#${id}` ? "page" : null;
      if (link.ariaCurrent) link.scrollIntoView({ block: "nearest", inline: "center" });
    }
    const waiting = "Preparing…";
    showStatus(waiting);
    try {
      await this.inspector.leaveAsync();
      await this.player.openAsync(scene, this.backend.value as Backend, drops);
      if (this.player.isReady && element("status").textContent === waiting) showStatus("");
    } catch (error) {
      console.error(error);
      showError(error);
    }
    this.refresh();
  }

  private refresh(): void {
    const { stage, isPaused, isSlow } = this.player;
    element("pause").ariaPressed = String(isPaused);
    element("inspect").ariaPressed = String(this.inspector.isOpen);
    element("slow").ariaPressed = String(isSlow);
    if (stage) element("readout").textContent = describeCost(stage);
  }

  private listBackends(hasGpu: boolean, wanted: string | null): void {
    const options = BACKENDS.map(({ backend, title }) =>
      Object.assign(new Option(title, backend), { disabled: backend === "gpu" && !hasGpu }),
    );
    this.backend.append(...options);
    const usable = options.filter(({ disabled }) => !disabled);
    this.backend.value = (usable.find(({ value }) => value === wanted) ?? usable[0]).value;
  }

  private listScenes(): void {
    for (const [heading, ids] of Object.entries(GROUPS)) {
      const links = SCENES.filter(({ id }) => ids.includes(id)).map(({ id, scene }) =>
        Object.assign(textElement("a", scene.title), { href: `#${id}` }),
      );
      element("scenes").append(textElement("h2", heading), ...links);
    }
  }

  private connectTools(): void {
    const actions: Record<string, () => unknown> = {
      pause: () => (this.player.isPaused = !this.player.isPaused),
      slow: () => (this.player.isSlow = !this.player.isSlow),
      reset: () => this.open(),
      inspect: () => this.inspector.toggleAsync().catch(showError),
      "show-source": () => {
        const source = element("source");
        source.hidden = !source.hidden;
        element("show-source").ariaPressed = String(!source.hidden);
      },
    };
    for (const [id, action] of Object.entries(actions)) element(id).addEventListener("click", action);
    element("tools").addEventListener("click", () => this.refresh());
    addEventListener("keydown", (event) => {
      if (event.repeat || isForOthers(event)) return;
      if (event.code === "KeyP") actions.pause();
      if (event.code === "KeyR") actions.reset();
    });
    this.backend.addEventListener("change", () => {
      const url = new URL(location.href);
      url.searchParams.set("backend", this.backend.value);
      history.replaceState(null, "", url);
      // Otherwise the arrow keys would go on choosing backends.
      this.backend.blur();
      this.open();
    });
  }

  private connectFiles(): void {
    const chooser = element<HTMLInputElement>("files");
    element("choose").addEventListener("click", () => chooser.click());
    chooser.addEventListener("change", () => {
      void this.receiveAsync([...(chooser.files ?? [])]);
      chooser.value = "";
    });
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      event.preventDefault();
      void this.receiveAsync([...(event.dataTransfer?.files ?? [])]);
    });
  }

  private async receiveAsync(files: File[]): Promise<void> {
    if (files.length === 0) return;
    if (!this.entry?.scene.inputs?.includes("files")) {
      location.hash = DROP_SCENE;
      this.open();
    }
    await this.opened;
    this.player.stage?.receive(files);
  }
}

function entryInUrl(): SceneEntry {
  return SCENES.find(({ id }) => location.hash === `#${id}`) ?? SCENES[0];
}
