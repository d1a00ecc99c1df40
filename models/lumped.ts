import { z } from "zod";
import { pointMass } from "./elements/point-mass.js";
import { spring } from "./elements/spring.js";
import type { YamlFile } from "./files/yaml-file.js";
import type { Model } from "./model.js";

const GROUND = "ground";
/** The solver is dense: this many nodes take it a few seconds. */
const MOST_NODES = 500;

const name = z.string().min(1);
// Wide enough for any machine or structure, and narrow enough that k/m cannot overflow in the solver.
const quantity = z.number().positive({ abort: true }).min(1e-30).max(1e30);

export const lumpedSchema = z.strictObject({
  type: z.literal("lumped"),
  version: z.int().min(1).max(1, "this release reads version 1 only; upgrade ModeWatch").optional(),
  nodes: z
    .array(z.strictObject({ id: name, massKg: quantity }))
    .min(1)
    .max(MOST_NODES),
  springs: z.array(z.strictObject({ id: name, between: z.tuple([name, name]), stiffnessNPerM: quantity })).min(1),
});

/** Just the names, so that they are checked also while a value beside them is at fault. */
const connections = z.object({
  nodes: z.array(z.object({ id: name })),
  springs: z.array(z.object({ id: name, between: z.tuple([name, name]) })),
});

/** Point masses joined by springs, all moving along x. */
export function lumpedModel({ nodes, springs }: z.infer<typeof lumpedSchema>): Model {
  const dofsOf = (ends: string[]): number[] =>
    ends.filter((end) => end !== GROUND).map((end) => nodes.findIndex((node) => node.id === end));
  return {
    dofs: nodes.map((node) => `${node.id}:x`),
    elements: [
      ...nodes.map((node, dof) => pointMass(node.id, dof, node.massKg)),
      ...springs.map(({ id, between, stiffnessNPerM }) => spring(id, dofsOf(between), stiffnessNPerM)),
    ],
  };
}

export function checkConnections(file: YamlFile): void {
  const { nodes = [], springs = [] } = connections.safeParse(file.data).data ?? {};
  const nodeIds = nodes.map((node) => node.id);
  const joined = new Set(springs.flatMap(({ between }) => between));
  nodeIds.forEach((id, index) => {
    const fault = (message: string): void => file.addFault(["nodes", index, "id"], message);
    if (id === GROUND) fault(`"${GROUND}" is the fixed end of springs; name the node otherwise`);
    else if (nodeIds.indexOf(id) < index) fault(`there is another node "${id}"; rename one`);
    else if (!joined.has(id)) fault(`no spring holds node "${id}"; add one or remove the node`);
  });
  springs.forEach(({ id, between }, index) => {
    const fault = (key: string, message: string): void => file.addFault(["springs", index, key], message);
    if (springs.findIndex((other) => other.id === id) < index)
      fault("id", `there is another spring "${id}"; rename one`);
    if (between[0] === between[1]) fault("between", `both ends of spring "${id}" are "${between[0]}"; change one`);
    for (const end of between.filter((node) => node !== GROUND && !nodeIds.includes(node))) {
      fault("between", `spring "${id}" ends at "${end}", which is no node; use ${GROUND} or the id of a node`);
    }
  });
}
