import { z } from "zod";
import { channel } from "./channels.js";
import { broker, id, text } from "./fields.js";
import { outputs } from "./outputs.js";

const MOST_CHANNELS = 256;
const HIGHEST_RATE_HZ = 1e6;
const LONGEST_WINDOW_S = 86_400;

const positive = z.number().positive();
const seconds = positive.max(LONGEST_WINDOW_S);

const signal = {
  rateHz: positive.max(HIGHEST_RATE_HZ).optional(),
  channels: z.array(channel).min(1).max(MOST_CHANNELS),
};

/** MQTT 3.1.1, section 4.7: a wildcard fills a whole level, and `#` comes last. */
const topicFilter = text.regex(
  /^((\+|[^+#/\0]*)\/)*(\+|#|[^+#/\0]*)$/,
  "+ and # must each fill a whole level of the topic, and # must come last",
);

const source = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("serial"),
    path: text,
    baudRate: z.int().positive().default(115_200),
    format: z.literal("lines").default("lines"),
    ...signal,
  }),
  z.strictObject({
    type: z.literal("mqtt"),
    ...broker,
    topic: topicFilter,
    format: z.enum(["json", "lines"]).default("json"),
    ...signal,
  }),
]);

const bandHz = z.tuple([z.number().min(0), positive]).refine(([low, high]) => low < high, "put the lower end first");

const asset = z.strictObject({
  id,
  sources: z.array(source).min(1),
  modal: z.strictObject({ windowS: seconds, hopS: seconds.optional(), bandHz: bandHz.optional() }).optional(),
  torsion: z.strictObject({ windowS: seconds, hopS: seconds.optional(), ratio: positive.optional() }).optional(),
  model: text.optional(),
  baseline: text.optional(),
  alerts: z
    .strictObject({
      shiftPct: positive.lt(100).default(2),
      persistWindows: z.int().min(1).max(1000).optional(),
      noDataS: seconds.default(60),
    })
    .prefault({}),
});

export const configSchema = z.strictObject({
  id,
  dataDir: text.default("./data"),
  assets: z.array(asset).min(1),
  outputs: z.preprocess((value) => value ?? {}, outputs),
});

export type SourceConfig = z.infer<typeof source>;
export type AssetConfig = z.infer<typeof asset>;

/** The hop is half the window unless it is set. */
export function hopOf(window: { windowS: number; hopS?: number }): number {
  return window.hopS ?? window.windowS / 2;
}

export function sourceName(config: SourceConfig): string {
  return config.type === "serial" ? config.path : config.topic;
}
