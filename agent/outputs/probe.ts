import { messageOf } from "../../models/files/input-error.js";
import { type BrokerAddress, withoutCredentials } from "../broker.js";
import type { OutputsConfig } from "../config/outputs.js";
import { InfluxApi, type InfluxConfig, obstacleIn } from "./influx/api.js";
import { BrokerSession } from "./mqtt.js";

/** Someone is waiting at a terminal. */
const ANSWER_MS = 5000;

interface Probe {
  key: string;
  target: string;
  problem?: string;
}

/** Tries each server once. It stores nothing and disturbs no running agent, whose page is why the port is not tried. */
export function probeOutputs({ influx, mqtt }: OutputsConfig): Promise<Probe[]> {
  const probes: Promise<Probe>[] = [];
  if (influx) probes.push(report("outputs.influx", influx.url, probeInflux(influx)));
  if (mqtt) probes.push(report("outputs.mqtt", mqtt.url, probeBroker(mqtt)));
  return Promise.all(probes);
}

/** Why the broker will not have us, if so. The client id is random, so no session is evicted. */
export async function probeBroker(address: BrokerAddress): Promise<string | undefined> {
  let session: BrokerSession | undefined;
  try {
    session = new BrokerSession(address);
    await session.opened(ANSWER_MS);
    return undefined;
  } catch (error) {
    return messageOf(error);
  } finally {
    await session?.leave();
  }
}

async function probeInflux(config: InfluxConfig): Promise<string | undefined> {
  try {
    const answer = await new InfluxApi(config, ANSWER_MS).write([]);
    if (config.version === 1 && answer.text.includes("database not found")) {
      return `${answer.text}; create it, or let "modewatch run" do so if its user may`;
    }
    return obstacleIn(answer);
  } catch (error) {
    return messageOf(error);
  }
}

async function report(key: string, url: string, probing: Promise<string | undefined>): Promise<Probe> {
  const problem = await probing;
  return { key, target: withoutCredentials(url), ...(problem === undefined ? {} : { problem }) };
}
