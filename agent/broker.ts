import { connect, type IClientOptions, type MqttClient } from "mqtt";

export interface BrokerAddress {
  url: string;
  username?: string;
  password?: string;
}

/** A client that keeps reconnecting, also after a refusal, and queues nothing of its own while it is away. */
export function connectBroker({ url, username, password }: BrokerAddress, options: IClientOptions = {}): MqttClient {
  return connect(url, {
    ...(username === undefined ? {} : { username, password }),
    keepalive: 20,
    connectTimeout: 10_000,
    reconnectPeriod: 1000,
    reconnectOnConnackError: true,
    queueQoSZero: false,
    ...options,
  });
}

/** The URL as it may stand in a log or on the page. */
export function withoutCredentials(url: string): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}
