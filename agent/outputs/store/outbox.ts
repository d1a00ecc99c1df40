import type { AgentEvent } from "../../events.js";
import type { Connection } from "./database.js";

export interface StoredEvent<Event = AgentEvent> {
  /** Rises in the order of commits, whatever the wall clock does. */
  seq: number;
  event: Event;
}

export interface OutboxCounts {
  /** Events that have yet to be delivered. */
  waiting: number;
  /** Events that left the full store undelivered. */
  dropped: number;
  /** Points that the server will never take. */
  refused: number;
}

export function parseEvents<Event>(found: { seq: number; json: string }[]): StoredEvent<Event>[] {
  return found.map(({ seq, json }) => ({ seq, event: JSON.parse(json) }));
}

export function countAfter(database: Connection, seq: number): number {
  // The narrow index spares reading a long backlog's JSON.
  const sql = "SELECT count(*) AS count FROM events INDEXED BY events_by_seq WHERE seq > ?";
  return database.rows<{ count: number }>(sql, seq)[0].count;
}

/** What one output has yet to deliver: the event log beyond that output's cursor. */
export class Outbox {
  private deliveredSeq: number;

  /** A new output starts at the log's end, so that adding a broker does not page anyone with old alerts. */
  constructor(
    private readonly database: Connection,
    private readonly output: string,
  ) {
    const start = "INSERT OR IGNORE INTO cursors (output, delivered_seq) SELECT ?, ifnull(max(seq), 0) FROM events";
    database.run(start, output);
    const cursor = "SELECT delivered_seq AS seq FROM cursors WHERE output = ?";
    this.deliveredSeq = database.rows<{ seq: number }>(cursor, output)[0].seq;
  }

  next(count: number): StoredEvent[] {
    const sql = "SELECT seq, json FROM events WHERE seq > ? ORDER BY seq LIMIT ?";
    return parseEvents(this.database.rows(sql, this.deliveredSeq, count));
  }

  markDelivered(seq: number, refused: number): void {
    // Memory first: if the store cannot be written, the same events must not go out again and again.
    this.deliveredSeq = seq;
    const sql = "UPDATE cursors SET delivered_seq = ?, refused = refused + ? WHERE output = ?";
    this.database.run(sql, seq, refused, this.output);
  }

  counts(): OutboxCounts {
    const sql = "SELECT dropped, refused FROM cursors WHERE output = ?";
    const [losses] = this.database.rows<Omit<OutboxCounts, "waiting">>(sql, this.output);
    return { waiting: countAfter(this.database, this.deliveredSeq), ...losses };
  }
}
