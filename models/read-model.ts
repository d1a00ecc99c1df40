import { z } from "zod";
import { InputError } from "./files/input-error.js";
import { YamlFile } from "./files/yaml-file.js";
import { checkConnections, lumpedModel, lumpedSchema } from "./lumped.js";
import type { Model } from "./model.js";

const modelSchema = z.discriminatedUnion("type", [lumpedSchema]);

/** Throws with every fault of the file, one on a line. */
export function readModel(path: string): Model {
  const file = new YamlFile(path);
  const description = file.parse(modelSchema);
  checkConnections(file);
  if (!description || file.faults.length > 0) throw new InputError(file.faults.join("\n"));
  return lumpedModel(description);
}
