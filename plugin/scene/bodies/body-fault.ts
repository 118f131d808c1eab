import { Logger } from "@babylonjs/core/Misc/logger";
import { messageOf, SoftBodyError } from "../../errors";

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
    try {
      observable.notifyObservers(event);
    } catch (error) {
      this.log(`An observer of ${name}, on soft body "${this.node.name}", threw "${messageOf(error)}".`, error);
    }
  }

  /** The same thing may go wrong in every step. */
  private log(message: string, cause: unknown): void {
    if (message === this.lastLogged) return;
    this.lastLogged = message;
    const thrown = cause instanceof SoftBodyError ? cause.cause : cause;
    Logger.Error(`babylon-tlfea: ${message}${thrown instanceof Error ? `\n${thrown.stack}` : ""}`);
  }
}
