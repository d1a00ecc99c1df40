import type { AgentEvent } from "../events.js";

/** A server that events go to. It tries once; the `Sender` retries. */
export interface Destination {
  /** Its key under `outputs`, which also names its cursor in the store. */
  readonly name: string;
  /** Its address, without credentials. */
  readonly target: string;
  readonly batchEvents: number;
  /** Called when a standing connection breaks. */
  onLost?: () => void;
  /** Resolves once the server has answered for all the events. With none, it only makes sure of the link. */
  send(events: AgentEvent[]): Promise<Refusal[]>;
  /** Also fails a `send` that is under way. */
  close(): Promise<void>;
}

/** Points that the server will never take, so that sending them again is of no use. */
export interface Refusal {
  points: number;
  reason: string;
}

/** The server asked for a pause. */
export class BusyError extends Error {
  constructor(
    message: string,
    readonly retryAfterMs: number,
  ) {
    super(message);
  }
}
