import { Mat3 } from "../math/mat3";
import { Vec3 } from "../math/vec3";
import { Pair } from "../shared";
import { ContactLaw } from "./contact-law";
import { Link } from "./link";

/** Its first probe is the two sides' relative motion during the step. It has no second. */
@unmanaged
export class Contact extends Link {
  public law: ContactLaw;
  public pair: Pair;
  /** With the pair's id, it tells the contact from all others, in this step and the next. */
  public candidate: i32;
  /** So many entries are of the body that found it. The rest are of the far side. */
  public ownCount: i32;
  public point: Vec3;
  /** Where it lies on a curved face, or else the far face or crease that it leans on, for the next step to start from. */
  public anchor: Vec3;
  /** On the first body: that of the last step, until a solver has found this one's. */
  public force: Vec3;
  /** When the last step ended, and when this one does. */
  public pastNormalForce: f64;
  public normalForce: f64;
  /** How much deeper it began than its law has been told, because an overlap is let go slowly. */
  public withheld: f64;
  public wasTouching: bool;
  /** See `PastContact.isRebounding`. */
  public wasRebounding: bool;
  /** The normal force that moved the bodies, which is what a collision event reports. */
  public acted: f64;
  /** The speed at which it closes, and what that was in the last step if the pair met then. */
  public approach: f64;
  public pastApproach: f64;
  /** Its block of Newton's matrix. */
  public matrix: Mat3;
}
