import { messageOf } from "../../models/files/input-error.js";
import { connectBroker, withoutCredentials } from "../broker.js";
import type { SourceConfig } from "../config/schema.js";
import { decodeJson } from "./formats/json.js";
import { LinesDecoder } from "./formats/lines.js";
import type { Source, SourceListener } from "./source.js";

type MqttConfig = Extract<SourceConfig, { type: "mqtt" }>;

const RESUBSCRIBE_MS = 5000;

/** Subscribes to a topic, and again after every reconnection. */
export function openMqtt(config: MqttConfig, listener: SourceListener): Source {
  const broker = withoutCredentials(config.url);
  const client = connectBroker(config, { resubscribe: false });
  const lines = new LinesDecoder(config.channels);
  let retry: NodeJS.Timeout | undefined;
  let lastError: string | undefined;

  const subscribe = (): void => {
    client.subscribe(config.topic, { qos: 1 }, (error) => {
      if (!error) return listener.onConnect();
      if (!client.connected) return;
      listener.onDisconnect(`${broker} refuses the subscription; check this user's rights to the topic`);
      retry = setTimeout(subscribe, RESUBSCRIBE_MS);
    });
  };
  client.on("connect", () => {
    lastError = undefined;
    subscribe();
  });
  client.on("error", (error) => {
    lastError = messageOf(error);
  });
  client.on("close", () => {
    clearTimeout(retry);
    if (client.disconnecting) return;
    listener.onDisconnect(`no connection to ${broker}${lastError ? ` (${lastError})` : ""}; check the broker and url`);
  });
  client.on("message", (_topic, payload, packet) => {
    // A retained message is from some time ago, and does not join on to the next.
    if (packet.retain) return;
    listener.onData(config.format === "json" ? decodeJson(payload, config.channels) : lines.message(payload));
  });
  return {
    close: () => {
      clearTimeout(retry);
      return client.endAsync(true);
    },
  };
}
