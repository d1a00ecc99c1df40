import Table from "cli-table3";

const NO_BORDERS = Object.fromEntries(
  ["top", "bottom", "left", "right", "mid"]
    .flatMap((side) => [side, `${side}-mid`, `${side}-left`, `${side}-right`])
    .map((part) => [part, ""]),
);

export function printLine(text = ""): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  printLine(JSON.stringify(value));
}

export function printWarning(text: string): void {
  process.stderr.write(`warning: ${text}\n`);
}

/** Right-aligned columns with no borders, so that the output also reads well in `awk` or a mail. */
export function printTable(head: string[], rows: string[][]): void {
  const table = new Table({
    head,
    chars: { ...NO_BORDERS, middle: "  " },
    colAligns: head.map(() => "right"),
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0 },
  });
  for (const row of rows) table.push(row);
  printLine(table.toString());
}
