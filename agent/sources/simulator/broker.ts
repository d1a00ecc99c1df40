import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { Aedes } from "aedes";

export interface EmbeddedBroker {
  url: string;
  publish(topic: string, payload: string): void;
  /** Resolves once each of the topics has a subscriber. */
  subscribed(topics: string[]): Promise<void>;
  close(): Promise<void>;
}

/** An MQTT broker in this process, on a free port of the loopback address. */
export async function startBroker(): Promise<EmbeddedBroker> {
  const broker = await Aedes.createBroker();
  const server = createServer({ noDelay: true }, (socket) => broker.handle(socket)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const taken = new Set<string>();
  broker.on("subscribe", (subscriptions) => {
    for (const { topic } of subscriptions) taken.add(topic);
  });
  return {
    url: `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`,
    publish: (topic, payload) =>
      broker.publish({ cmd: "publish", topic, payload, qos: 0, retain: false, dup: false }, () => {}),
    subscribed: async (topics) => {
      while (!topics.every((topic) => taken.has(topic))) await once(broker, "subscribe");
    },
    close: async () => {
      server.close();
      await new Promise<void>((closed) => broker.close(closed));
    },
  };
}
