import type { Stage } from "../gallery/stage";
import { importModelAsync, type Model, type ModelOptions } from "./model";
import { sortIntoModels } from "./model-files";

export interface DropOptions extends Pick<ModelOptions, "size" | "maxElements"> {
  /** Whether the scene shows one model at a time, so that each drop cancels the one before. */
  readonly isExclusive?: boolean;
}

/** Reads and fills the models that are dropped on the page, says how that goes, and hands each to `place`. */
export function receiveModels(stage: Stage, options: DropOptions, place: (model: Model) => void): void {
  const closing = new AbortController();
  stage.scene.onDisposeObservable.add(() => closing.abort());
  let latest = new AbortController();

  stage.onFiles.add(async (files) => {
    if (options.isExclusive) latest.abort();
    latest = new AbortController();
    const signal = AbortSignal.any([closing.signal, latest.signal]);
    const say = (text: string): void => void (signal.aborted || stage.say(text));
    const outcomes: string[] = [];
    let isKept = false;

    const attempt = async (name: string, action: () => Promise<void>): Promise<void> => {
      try {
        await action();
      } catch (error) {
        outcomes.push(`${name}: ${error instanceof Error ? error.message : error}`);
      }
    };
    await attempt(files[0].name, async () => {
      for (const source of sortIntoModels(files).slice(options.isExclusive ? -1 : 0)) {
        await attempt(source.name, async () => {
          say(`Reading ${source.name}…`);
          const onProgress = (fraction: number): void => say(`Filling ${source.name}… ${Math.round(100 * fraction)}%`);
          const model = await importModelAsync(stage, source, { ...options, signal, onProgress });
          placeOrDispose(model, place);
          if (options.isExclusive)
            for (const earlier of stage.drops) if (earlier !== files) stage.drops.delete(earlier);
          isKept = true;
          outcomes.push(`${source.name}: ${model.shape.elementCount} elements`);
        });
      }
    });
    say(outcomes.join("\n"));
    if (!isKept && !closing.signal.aborted) stage.drops.delete(files);
  });
}

function placeOrDispose(model: Model, place: (model: Model) => void): void {
  try {
    place(model);
  } catch (error) {
    model.node.dispose();
    throw error;
  }
}
