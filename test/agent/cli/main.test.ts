import { expect, test } from "vitest";
import { modewatch } from "../../support/cli.js";

test.each(["run", "replay", "analyze", "torsion", "model modes", "calibrate encoder", "check", "init", "demo"])(
  "`%s --help` shows an example",
  async (command) => {
    const { status, stdout } = await modewatch(...command.split(" "), "--help");
    expect([status, stdout]).toEqual([0, expect.stringMatching(new RegExp(`Examples?:\n  modewatch ${command}`))]);
  },
);

test.each([
  ["chek", /unknown command 'chek'.*check/],
  ["run", /missing required argument 'config'/],
  ["check absent.yaml", /absent.yaml: no such file/],
  ["model modes m.yaml --count many", /--count.*whole number/],
])("`%s` exits 2 with one line", async (line, fault) => {
  const { status, stderr } = await modewatch(...line.split(" "));
  expect([status, stderr.split("\n")]).toEqual([2, [expect.stringMatching(fault), ""]]);
});
