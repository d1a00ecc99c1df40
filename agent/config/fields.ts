import { z } from "zod";

/** Ids stand in MQTT topics and InfluxDB tags, so they hold nothing that is special in either. */
export const id = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.-]{0,63}$/u, "use up to 64 letters, digits, '-', '_' or '.'");

function urlOf(schemes: string[], example: string): z.ZodString {
  const fits = (text: string): boolean =>
    URL.canParse(text) && schemes.includes(new URL(text).protocol.slice(0, -1)) && new URL(text).hostname !== "";
  return z.string().refine(fits, `expected a URL such as ${example}`);
}

export const httpUrl = urlOf(["http", "https"], "http://127.0.0.1:8086");

export const text = z.string().min(1);

export const broker = {
  url: urlOf(["mqtt", "mqtts", "ws", "wss"], "mqtt://127.0.0.1:1883"),
  username: text.optional(),
  password: text.optional(),
};
