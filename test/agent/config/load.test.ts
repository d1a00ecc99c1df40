import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { adviceOn } from "../../../agent/config/advice.js";
import { loadConfig } from "../../../agent/config/load.js";
import { planModal } from "../../../agent/config/modal-plan.js";
import { writeConfig } from "../../support/agent.js";
import { modewatch, scratchFile, scratchFolder } from "../../support/cli.js";
import { FRAME_CHANNELS, frameModelYaml } from "../../support/frame-rig.js";

const GOOD = `id: 007
assets:
  - id: frame
    sources:
      - type: serial
        path: /dev/ttyUSB9
        rateHz: 1e2
        channels:
          - { id: a1, kind: acceleration, unit: m/s², dof: "1:x" }
    modal: { windowS: 120, hopS: 60 }
    model: frame.model.yaml
outputs:
  influx: { url: "http://127.0.0.1:\${PORT}", version: 3, database: db, token: \${TOKEN} }
  web: { port: \${PORT} }
`;
const ENVIRONMENT = { PORT: "8181", TOKEN: "0123" };

function configFile(content) {
  return scratchFile("config.yaml", content, dirname(scratchFile("frame.model.yaml", frameModelYaml())));
}

const serial = (more = {}) => ({ type: "serial", path: "tty", rateHz: 100, channels: FRAME_CHANNELS, ...more });
const load = (asset) => loadConfig(writeConfig(asset), {}).assets[0];

test("paths start at the config, and names that look like numbers keep their spelling", () => {
  const path = configFile(GOOD);
  expect(loadConfig(path, ENVIRONMENT)).toMatchObject({
    id: "007",
    dataDir: join(dirname(path), "data"),
    assets: [{ sources: [{ rateHz: 100 }], alerts: { shiftPct: 2 } }],
    outputs: { influx: { url: "http://127.0.0.1:8181", token: "0123" }, web: { port: 8181 } },
  });
});

test("a variable's value stays text, whatever YAML it resembles", () => {
  const TOKEN = 'a", b: [c} # $& \n d';
  expect(loadConfig(configFile(GOOD), { ...ENVIRONMENT, TOKEN }).outputs.influx.token).toBe(TOKEN);
});

test.each([
  ["a BOM and CRLF", Buffer.from(`\ufeff${GOOD.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\ufeff${GOOD}`, "utf16le")],
  ["Windows-1252", Buffer.from(GOOD, "latin1")],
])("a config saved with %s reads the same", (_name, bytes) => {
  expect(loadConfig(configFile(bytes), ENVIRONMENT).assets[0].sources[0].channels[0].unit).toBe("m/s²");
});

test.each(["check", "run"])("`%s` lists all faults with key and line, and exits 2", async (command) => {
  const bad = GOOD.replace("rateHz: 1e2", "rateHz: -5")
    .replace("m/s²", "furlong")
    .replace('"1:x"', '"9:x"')
    .replace("hopS", "hop")
    .replaceAll(/\$\{PORT\}/g, "8181")
    .replace("TOKEN", "MODEWATCH_UNSET");
  const { status, stdout, stderr } = await modewatch(command, configFile(bad));
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr.replaceAll(/modewatch: .*config\.yaml/g, "").split("\n")).toEqual([
    ":7: assets[0].sources[0].rateHz: expected a number above 0, found -5",
    expect.stringMatching(/^:9: assets\[0\].sources\[0\].channels\[0\].unit: expected one of m\/s2.*"furlong"/),
    ':9: assets[0].sources[0].channels[0].dof: the model has no DOF "9:x"; use one of 1:x, 2:x, 3:x',
    ":10: assets[0].modal.hop: unknown key; did you mean hopS?",
    ":13: outputs.influx.token: set the environment variable MODEWATCH_UNSET",
    "",
  ]);
});

test.each([
  ["", /:1: holds no keys/],
  ["id: a\nassets:\n\t- b", /:3: not valid YAML/],
  ["id: a\nid: b", /:2: this key stands twice/],
  [
    "id: a/#\nassets: [7, { sources: [3, { channels: 4 }] }]",
    /:1: id: use up to 64 letters.*:2: assets\[0\]: expected keys/s,
  ],
])("%j is refused", (text, fault) => {
  expect(() => loadConfig(configFile(text), {})).toThrow(fault);
});

const modal = { windowS: 60 };
const edge = { id: "crank", kind: "edge", teeth: 60, tickHz: 1e6 };
const edges = (...channels) => serial({ channels, rateHz: undefined });

test.each([
  [{ sources: [serial()] }, /nothing is computed/],
  [{ modal, sources: [serial({ rateHz: undefined })] }, /rateHz: is missing/],
  [{ modal, sources: [serial(), serial()] }, /another channel "a1".*another source reads tty/s],
  [{ modal, sources: [serial(), serial({ path: "b", channels: [{ id: "v", kind: "velocity" }] })] }, /one clock/],
  [{ modal: { windowS: 1 }, sources: [serial()] }, /windowS: holds too few samples; give at least 3/],
  [{ modal: { windowS: 60, bandHz: [1, 80] }, sources: [serial()] }, /bandHz: ends above half the sample rate/],
  [{ modal: { windowS: 86_400, bandHz: [0, 25_000] }, sources: [serial({ rateHz: 51_200 })] }, /too many samples/],
  [{ modal, sources: [serial({ type: "usb", baudRate: -1 })] }, /type: expected one of serial, mqtt.*baudRate: /s],
  [{ modal, sources: [serial()], alerts: { orderDeg: 1 } }, /orderDeg: is judged by the torsion analysis/],
  [{ torsion: modal, sources: [edges(edge)], alerts: { twistDeg: 1 } }, /twistDeg: needs two encoders/],
  [{ torsion: modal, sources: [edges(edge)], alerts: { orderDeg: { 1.3: 1 } } }, /by whole or half order/],
  [{ torsion: { ...modal, ratio: "1/0" }, sources: [edges(edge)] }, /ratio: give a number other than 0/],
  [{ torsion: { ...modal, engine: { firingOrder: [1, 3] } }, sources: [edges(edge)] }, /firingOrder: list each/],
  [{ torsion: modal, sources: [edges(edge, { ...edge, id: "b", tickHz: 2e6 })] }, /twist needs one timer/],
  [{ torsion: modal, sources: [edges({ ...edge, calibration: "absent.json" })] }, /calibration: .*no such file/],
  [{ modal, model: "absent.yaml", sources: [serial()] }, /model: there is no file/],
  [{ torsion: modal, sources: [serial()] }, /torsion: needs a channel of kind edge, pickup or angle/],
  [{ torsion: modal, sources: [serial({ channels: [edge] })] }, /rateHz: edges carry their own time/],
  [{ torsion: modal, sources: [serial({ channels: [{ ...edge, teeth: "many" }] })] }, /channels\[0\].teeth: /],
])("a fault between keys is found: %#", (asset, fault) => {
  expect(() => load(asset)).toThrow(fault);
});

test("a fast source is decimated, but not past the model's modes or the band", () => {
  const fast = { modal: { windowS: 600 }, sources: [serial({ rateHz: 25_600 })] };
  expect(planModal(load(fast)).decimation).toBe(118);
  expect(planModal(load({ ...fast, modal: { windowS: 600, bandHz: [1, 1000] } })).decimation).toBe(10);
  const long = planModal(load({ ...fast, modal: { windowS: 7200 }, model: "frame.model.yaml" }));
  expect(long.reference).toHaveLength(3);
  expect(long.bandHz[1] / long.reference[2].frequencyHz).toBeCloseTo(1.3, 1);
});

test("a config that would watch nothing draws a warning", () => {
  const blind = load({ modal: { windowS: 60, bandHz: [40, 50] }, model: "frame.model.yaml", sources: [serial()] });
  expect(adviceOn(blind)).toEqual([expect.stringMatching(/no mode of the model lies in the analysed band/)]);
});

test("a timer that wraps inside a wheel's gap draws a warning", () => {
  const channels = [{ ...edge, teeth: "60-2", tickHz: 16e6, counterBits: 16 }];
  const asset = load({ torsion: modal, sources: [serial({ channels, rateHz: undefined })] });
  expect(adviceOn(asset)).toEqual([expect.stringMatching(/below 733 rpm the timer of crank wraps/)]);
});

test("`init` writes files that pass `check`, and overwrites none", async () => {
  const folder = join(scratchFolder(), "new");
  expect((await modewatch("init", folder)).status).toBe(0);
  expect(await modewatch("check", join(folder, "modewatch.yaml"))).toMatchObject({ status: 0, stderr: "" });
  expect(await modewatch("init", folder)).toMatchObject({ status: 2, stderr: expect.stringMatching(/exists/) });
});
