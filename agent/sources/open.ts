import type { SourceConfig } from "../config/schema.js";
import { openMqtt } from "./mqtt.js";
import { openSerial } from "./serial.js";
import type { Source, SourceListener } from "./source.js";

export function openSource(config: SourceConfig, listener: SourceListener): Source {
  return config.type === "serial" ? openSerial(config, listener) : openMqtt(config, listener);
}
