import { withoutCredentials } from "../../broker.js";
import type { AgentEvent } from "../../events.js";
import { BusyError, type Destination, type Refusal } from "../destination.js";
import { type Answer, InfluxApi, type InfluxConfig, obstacleIn } from "./api.js";
import { linesOf } from "./points.js";

/** Twice InfluxDB's own write timeout, so that its verdict comes first. */
const ANSWER_MS = 20_000;

export class InfluxDestination implements Destination {
  readonly name = "influx";
  readonly target: string;
  /** Some thousand lines, which is the size of write that InfluxDB prefers. */
  readonly batchEvents = 200;
  private readonly api: InfluxApi;
  private reached = false;

  constructor(
    private readonly config: InfluxConfig,
    private readonly agentId: string,
  ) {
    this.target = withoutCredentials(config.url);
    this.api = new InfluxApi(config, ANSWER_MS);
  }

  async send(events: AgentEvent[]): Promise<Refusal[]> {
    const lines = events.flatMap((event) => linesOf(event, this.agentId));
    if (lines.length === 0 && this.reached) return [];
    const refusals = await this.deliver(lines);
    this.reached = true;
    return refusals;
  }

  async close(): Promise<void> {
    this.api.abort();
  }

  private async deliver(lines: string[]): Promise<Refusal[]> {
    const answer = await this.write(lines);
    const obstacle = obstacleIn(answer);
    if (obstacle)
      throw answer.retryAfterS > 0 ? new BusyError(obstacle, answer.retryAfterS * 1000) : new Error(obstacle);
    if (answer.status < 300 || lines.length === 0) return [];
    const reason = `HTTP ${answer.status} (${answer.text})`;
    // 422: the server has stored all that it ever will.
    if (answer.status === 422) return [{ points: Number(/dropped=(\d+)/.exec(answer.text)?.[1] ?? 1), reason }];
    if (lines.length === 1) return [{ points: 1, reason }];
    // 400 or 413: halve until the bad lines stand alone or the body fits. A repeated point does no harm.
    const half = lines.length >> 1;
    return [...(await this.deliver(lines.slice(0, half))), ...(await this.deliver(lines.slice(half)))];
  }

  /** InfluxDB 3 creates a missing database by itself, and a bucket of InfluxDB 2 needs its owner's choices. */
  private async write(lines: string[]): Promise<Answer> {
    const answer = await this.api.write(lines);
    if (this.config.version !== 1 || answer.status !== 404 || !answer.text.includes("database not found"))
      return answer;
    const creation = await this.api.createDatabase(this.config.database);
    return creation.status === 200 ? this.api.write(lines) : answer;
  }
}
