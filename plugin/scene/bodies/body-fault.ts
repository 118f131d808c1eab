import { Logger } from "@babylonjs/core/Misc/logger";
import { messageOf, SoftBodyError } from "../../errors";
import type { MaterialModel } from "../../fem/materials/model";

/** What is wrong with the values and functions that the game gives one body. It is found anew before every step. */
export class BodyFault {
  /** As of the last step. */
  public error: SoftBodyError | undefined;
  private found: { readonly cause: unknown } | undefined;
  private lastLogged = "";

  public constructor(private readonly node: { readonly name: string }) {}

  public note(cause: unknown): void {
    this.found ??= { cause };
  }

  public readonly attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      this.note(error);
    }
  };

  /** Takes up what has been noted since the last call, and says whether a fault has begun. */
  public conclude(): boolean {
    const { found, error } = this;
    this.found = undefined;
    if (!found) this.error = undefined;
    if (!found || (error && messageOf(error.cause) === messageOf(found.cause))) return false;
    this.error = new SoftBodyError(`Soft body "${this.node.name}" is waiting. ${messageOf(found.cause)}`, found);
    if (!error) this.log(this.error.message, found.cause);
    return !error;
  }

  /** Calls a body's observers. One that throws must not end the step, or keep other bodies' events from being heard. */
  public notify<Event>(name: string, observable: { notifyObservers(event: Event): unknown }, event: Event): void {
    this.guard(`An observer of ${name}`, () => observable.notifyObservers(event));
  }

  /** Runs a function of the user's that the body does not depend on. */
  public guard(name: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.log(`${name}, on soft body "${this.node.name}", threw "${messageOf(error)}".`, error);
    }
  }

  public logFailedStep({ customName, thrown }: MaterialModel): void {
    const suspect = customName ? `, or a NaN from model "${customName}"` : "";
    const cause =
      thrown === undefined
        ? `Look for a huge force, mass or speed on it or on what it touches${suspect}.`
        : `Its model "${customName}" threw "${messageOf(thrown)}". Mend that function.`;
    this.log(`Soft body "${this.node.name}" was stopped, because a step could not be solved. ${cause}`, thrown);
  }

  /** The same thing may go wrong in every step. */
  private log(message: string, cause: unknown): void {
    if (message === this.lastLogged) return;
    this.lastLogged = message;
    const thrown = cause instanceof SoftBodyError ? cause.cause : cause;
    Logger.Error(`babylon-tlfea: ${message}${thrown instanceof Error ? `\n${thrown.stack}` : ""}`);
  }
}
