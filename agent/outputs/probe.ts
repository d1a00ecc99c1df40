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
  /** What is amiss, but no reason to fail. */
  remark?: string;
}

/** Tries each server once. It stores nothing and disturbs no running agent, whose page is why the port is not tried. */
export function probeOutputs({ influx, mqtt }: OutputsConfig): Promise<Probe[]> {
  return Promise.all([...(influx ? [probeInflux(influx)] : []), ...(mqtt ? [probeBroker(mqtt)] : [])]);
}

/** The client id is random, so no session is evicted. */
async function probeBroker(address: BrokerAddress): Promise<Probe> {
  const probe = { key: "outputs.mqtt", target: withoutCredentials(address.url) };
  let session: BrokerSession | undefined;
  try {
    session = new BrokerSession(address);
    await session.opened(ANSWER_MS);
    return probe;
  } catch (error) {
    return { ...probe, problem: messageOf(error) };
  } finally {
    await session?.leave();
  }
}

async function probeInflux(config: InfluxConfig): Promise<Probe> {
  const probe = { key: "outputs.influx", target: withoutCredentials(config.url) };
  try {
    const answer = await new InfluxApi(config, ANSWER_MS).write([]);
    if (config.version === 1 && answer.text.includes("database not found")) {
      return { ...probe, remark: `${answer.text}; "modewatch run" creates it if its user may` };
    }
    return { ...probe, problem: obstacleIn(answer) };
  } catch (error) {
    return { ...probe, problem: messageOf(error) };
  }
}
