import { dirname } from "node:path";
import { connectAsync } from "mqtt";
import { expect, onTestFinished, test } from "vitest";
import { jsonLines, startModewatch, watchEvents, writeConfig } from "../support/agent.js";
import { modewatch, scratchFile } from "../support/cli.js";
import { driveTrain, trainFrequenciesHz } from "../support/drive-train-rig.js";
import { edgeTimes, runUp, sampled, simulatedShaft, toothAngles } from "../support/encoder-rig.js";
import { simulatedEngine } from "../support/engine-rig.js";
import { asLines } from "../support/frame-rig.js";
import { openPty, startMosquitto, until } from "../support/services.js";

const TORSION = { windowS: 2, hopS: 1 };
const TIMER = { tickHz: 16e6, counterBits: 32 };
const CRANK = { id: "crank", kind: "edge", teeth: "60-2", ...TIMER };
const CRANK_TEETH = toothAngles(60, [58, 59]);

/** The 32-bit timer wraps three seconds in. */
const ticksOf = (timeS) => Math.round(16e6 * (timeS - 3)) >>> 0;

async function runOnPty(source, asset, model = "") {
  const [pty, broker] = await Promise.all([openPty(), startMosquitto()]);
  const events = await watchEvents(broker.url);
  const config = writeConfig(
    { sources: [{ type: "serial", path: pty.path, ...source }], ...asset },
    { mqtt: { url: broker.url } },
  );
  scratchFile("train.yaml", model, dirname(config));
  await startModewatch(["run", config]).logged(/source connected/);
  return { send: (rows) => pty.write(asLines(rows)), events };
}

async function replay(source, asset, rows) {
  const config = writeConfig({ sources: [{ type: "serial", path: "tty", ...source }], ...asset });
  const { status, stdout, stderr } = await modewatch("replay", config, scratchFile("rec.csv", asLines(rows)), "--json");
  expect(status, stderr).toBe(0);
  return jsonLines(stdout);
}

/** Each edge's timer value, and 1 on the first edge after a cam pulse. */
function engineRows({ edgeTimesS, camTimesS }) {
  let pulse = 0;
  return Array.from(edgeTimesS, (timeS) => {
    const hasPulse = timeS >= camTimesS[pulse];
    if (hasPulse) pulse++;
    return [ticksOf(timeS), Number(hasPulse)];
  });
}

const ENGINE_CHANNELS = { channels: [CRANK, { id: "cam", kind: "index", everyTurns: 2 }] };

test("an engine with a cut cylinder raises a misfire alert that names it", async () => {
  const rig = simulatedEngine({ rpm: 2200, durationS: 16.1, cut: [3], cutFromS: 8 });
  const { send, events } = await runOnPty(ENGINE_CHANNELS, { torsion: { ...TORSION, engine: rig.engine } });
  await send(engineRows(rig));
  await events.count("torsion", 15);
  const [alert, ...more] = events.of("alert");
  expect([alert, more]).toMatchObject([{ rule: "misfire", message: expect.stringMatching(/cylinder 3 misfires/) }, []]);
  expect([alert.elapsedS > 10, alert.elapsedS < 13]).toEqual([true, true]);
});

test("a healthy engine raises none from 700 to 6000 rpm", async () => {
  const rig = simulatedEngine({ rpm: runUp(700, 6000, 40), durationS: 40, seed: 2 });
  const events = await replay(ENGINE_CHANNELS, { torsion: { ...TORSION, engine: rig.engine } }, engineRows(rig));
  expect(events.filter(({ type }) => type === "alert")).toEqual([]);
  expect(events.filter(({ firing }) => firing?.misfire === false).length).toBeGreaterThan(30);
});

test.each([1, 2, 3, 4])("`torsion` names cut cylinder %i", async (cylinder) => {
  const rig = simulatedEngine({ rpm: 1500, durationS: 5, cut: [cylinder], seed: cylinder });
  const wheel = ["--teeth", "60-2", "--tick-hz", "16e6", "--counter-bits", "32", "--cam", "2"];
  const file = scratchFile("engine.csv", asLines(engineRows(rig)));
  const { stdout } = await modewatch("torsion", file, ...wheel, "--firing-order", "1-3-4-2", "--tdc", "114");
  expect(stdout).toContain(`misfire raised: cylinder ${cylinder} misfires`);
});

const TRAIN = {
  inertiasKgM2: [0.5, 2],
  stiffnessesNmPerRad: [16_000],
  rpm: 1470,
  randomTorqueNm: 20,
  orderTorquesNm: { 1: 30, 2: 15 },
};
const TRAIN_MODEL = `type: lumped
nodes: [{ id: motor, massKg: 0.5 }, { id: load, massKg: 2 }]
springs: [{ id: coupling, between: [motor, load], stiffnessNPerM: 16000 }]`;

test.each(["two angles", "one wheel's edges"])(
  "a coupling that softens by 10 % raises frequency-shift from %s",
  async (sensing) => {
    const change = { atS: 60, stiffnessesNmPerRad: [14_400] };
    const train = driveTrain({ ...TRAIN, durationS: 120.1, change });
    const angles = [0, 1].map(
      (station) => train.angles(station, { rateHz: 500, countsPerTurn: 20_000, wraps: true }).anglesDeg,
    );
    const [source, rows] =
      sensing === "two angles"
        ? [
            {
              rateHz: 500,
              channels: ["motor", "load"].map((id) => ({ id, kind: "angle", unit: "deg", dof: `${id}:x` })),
            },
            Array.from(angles[0], (angleDeg, row) => [angleDeg, angles[1][row]]),
          ]
        : [{ channels: [CRANK] }, Array.from(edgeTimes(train.shaft(0), CRANK_TEETH), (timeS) => [ticksOf(timeS)])];
    const { send, events } = await runOnPty(
      source,
      { modal: { windowS: 20, hopS: 10 }, model: "train.yaml" },
      TRAIN_MODEL,
    );
    await send(rows);

    const results = await events.count("modes", 11);
    const [healthyHz, softHz] = [TRAIN, { ...TRAIN, ...change }].map((each) => trainFrequenciesHz(each)[0]);
    expect(results[0].modes).toMatchObject([{ id: "1", expectedHz: expect.closeTo(healthyHz, 3) }]);
    expect(Math.abs(results[10].modes[0].frequencyHz / softHz - 1)).toBeLessThan(0.01);
    const [alert, ...more] = events.of("alert");
    expect([alert, more]).toMatchObject([
      { rule: "frequency-shift", message: expect.stringMatching(/mode 1 is .* low/) },
      [],
    ]);
    expect(alert.elapsedS).toBeGreaterThan(80);
  },
);

test("`torsion --model` finds a run-up's resonance and gives its shift", async () => {
  const softened = { ...TRAIN, stiffnessesNmPerRad: [14_400], randomTorqueNm: 1, orderTorquesNm: { 2: 50 } };
  const train = driveTrain({ ...softened, rpm: runUp(600, 1500, 15), durationS: 15 });
  const file = scratchFile("run-up.txt", edgeTimes(train.shaft(0), CRANK_TEETH).join("\n"));
  const model = scratchFile("train.yaml", TRAIN_MODEL);
  const { stdout } = await modewatch("torsion", file, "--teeth", "60-2", "--model", model, "--json");
  expect(JSON.parse(stdout).modes).toMatchObject([{ shiftPct: expect.closeTo(100 * (Math.sqrt(0.9) - 1), 0) }]);
});

/** A shaft that is wound up by 3° ± 0.5° against another behind a 3:1 gear. */
function gearedPair(durationS) {
  const first = simulatedShaft({ rpm: 1800, durationS, orders: { 2: 0.5 } });
  const second = { durationS, angleDegAt: (timeS) => (first.angleDegAt(timeS) - first.vibrationDegAt(timeS) - 3) / 3 };
  return [edgeTimes(first, CRANK_TEETH), edgeTimes(second, toothAngles(120, [119]))];
}

const SPAN = { stiffnessNmPerRad: 10_000, diameterMm: 40, boreMm: 20 };
// 3° of 10 kN·m/rad is 523.6 N·m; the tube's polar section modulus is 11,781 mm³.
const LOAD = {
  twistMeanDeg: expect.closeTo(3, 2),
  torqueMeanNm: expect.closeTo(523.6, 0),
  shearStressPeakMPa: expect.closeTo(51.85, 0),
  shearStressAlternatingMPa: expect.closeTo(7.41, 1),
};

test("two wheels across a gear give twist, torque and stress over MQTT, and raise the limits' alerts", async () => {
  const broker = await startMosquitto();
  const events = await watchEvents(broker.url);
  const channels = [CRANK, { id: "output", kind: "edge", teeth: "120-1", ...TIMER }];
  const asset = {
    sources: [{ type: "mqtt", url: broker.url, topic: "edges", channels }],
    torsion: { ...TORSION, ratio: "3/1", shaft: SPAN },
    alerts: { twistDeg: 3.2, orderDeg: { 2: 0.4 }, barredRpm: [[1700, 1900]], barredS: 2 },
  };
  await startModewatch(["run", writeConfig(asset, { mqtt: { url: broker.url } })]).logged(/source connected/);
  const client = await connectAsync(broker.url);
  onTestFinished(() => client.endAsync(true));
  const edges = gearedPair(8.5);
  for (let tenth = 0; tenth < 85; tenth++) {
    const [crank, output] = edges.map((timesS) =>
      [...timesS].filter((timeS) => Math.floor(10 * timeS) === tenth).map(ticksOf),
    );
    await client.publishAsync("edges", JSON.stringify({ samples: { crank, output } }), { qos: 1 });
  }
  for (const event of await events.count("torsion", 7)) expect(event).toMatchObject(LOAD);
  expect(events.of("alert").map(({ rule }) => rule)).toEqual(["order-amplitude", "twist", "barred-speed"]);
});

test("`torsion` gives the same from a column of edge times for each wheel", async () => {
  const [first, second] = gearedPair(3);
  const file = scratchFile(
    "pair.csv",
    asLines([["a", "b"], ...Array.from(first, (timeS, row) => [timeS, second[row] ?? ""])]),
  );
  const wheels = ["--teeth", "60-2", "--second", "b", "--second-teeth", "120-1", "--ratio", "3"];
  const span = ["--stiffness", "10000", "--diameter-mm", "40", "--bore-mm", "20", "--twist-limit", "3.2"];
  const { stdout, stderr } = await modewatch("torsion", file, ...wheels, ...span, "--json");
  expect(JSON.parse(stdout || stderr)).toMatchObject({ ...LOAD, alerts: [{ rule: "twist", state: "raised" }] });
});

/** Both wheels' timer values in order of time, with `nan` for the one that has no edge. */
function interleaved(edges) {
  const rows = edges.flatMap((timesS, wheel) => Array.from(timesS, (timeS) => ({ timeS, wheel })));
  return rows.sort((a, b) => a.timeS - b.timeS).map(({ timeS, wheel }) => ["nan", "nan"].with(wheel, ticksOf(timeS)));
}

const alertsIn = (events) => events.flatMap(({ type, rule, state }) => (type === "alert" ? `${rule} ${state}` : []));
const GEARED = { channels: [CRANK, { id: "output", kind: "edge", teeth: "120-1", ...TIMER }] };

test("garbled timer values do not show as twist", async () => {
  const garble = (ticks) => (ticks === "nan" ? ticks : (ticks + 40_000) >>> 0);
  const rows = interleaved(gearedPair(8.1)).map((row, i) => (i % 1501 === 700 ? row.map(garble) : row));
  const events = await replay(GEARED, { torsion: { ...TORSION, ratio: 3 }, alerts: { twistDeg: 3.7 } }, rows);
  expect(events.map(({ twistPeakDeg }) => twistPeakDeg)).toEqual(Array(7).fill(expect.closeTo(3.5, 1)));
});

test("wrong digits and lost lines of angles do not show as vibration or twist", async () => {
  const shaft = simulatedShaft({ rpm: 1800, durationS: 8.1, orders: { 2: 0.1 } });
  const rows = Array.from(sampled(shaft.angleDegAt, 1000, 8.1).values, (deg, i) => [
    deg + (i % 900 === 450 ? 3 : 0),
    deg - 2,
  ]);
  const source = { rateHz: 1000, channels: ["a", "b"].map((id) => ({ id, kind: "angle", unit: "deg" })) };
  const events = await replay(
    source,
    { torsion: TORSION },
    rows.filter((_, i) => i % 2000 !== 1234),
  );
  expect(events).toHaveLength(7);
  for (const event of events) {
    expect(event).toMatchObject({ twistPeakDeg: expect.closeTo(2, 2), anglePeakToPeakDeg: expect.closeTo(0.2, 1) });
  }
});

test("the twist between plain wheels is followed past half a tooth", async () => {
  const first = simulatedShaft({ rpm: 1800, durationS: 14.1 });
  const second = { ...first, angleDegAt: (timeS) => first.angleDegAt(timeS) - 2 - 0.2 * timeS };
  const channels = ["a", "b"].map((id) => ({ ...CRANK, id, teeth: 60 }));
  const rows = interleaved([first, second].map((shaft) => edgeTimes(shaft, toothAngles(60))));
  const events = await replay({ channels }, { torsion: TORSION, alerts: { twistDeg: 2.8 } }, rows);
  expect([events.at(-1).twistMeanDeg, alertsIn(events)]).toEqual([expect.closeTo(4.6, 1), ["twist raised"]]);
});

test("a second encoder that falls silent raises sensor-fault", async () => {
  const [first, second] = gearedPair(9);
  const rows = interleaved([first, second.filter((timeS) => timeS < 3)]);
  expect(alertsIn(await replay(GEARED, { torsion: { ...TORSION, ratio: 3 } }, rows))).toEqual(["sensor-fault raised"]);
});

test("the wrong wheel raises sensor-fault, and junk on the port no-data rather than standstill", async () => {
  const source = { channels: [{ ...CRANK, teeth: "36-1" }] };
  const { send, events } = await runOnPty(source, { torsion: TORSION, alerts: { noDataS: 2 } });
  await send(Array.from(gearedPair(5)[0], (timeS) => [ticksOf(timeS)]));
  expect(await events.count("alert", 1)).toMatchObject([
    { rule: "sensor-fault", message: expect.stringMatching(/60-2/) },
  ]);
  await until(() => send([["\xff?"]]).then(() => events.of("alert").length > 1), "an alert about the junk");
  expect([events.of("alert")[1].rule, events.of("torsion")]).toEqual(["no-data", []]);
});

test("a sampled pickup's voltage gives the orders and the torsional velocity", async () => {
  const shaft = simulatedShaft({ rpm: 900, durationS: 3.1, orders: { 2: 0.3 } });
  const { values } = sampled((timeS) => 2.5 + Math.sin((36 * shaft.angleDegAt(timeS) * Math.PI) / 180), 10_000, 3.1);
  const source = { rateHz: 10_000, channels: [{ id: "crank", kind: "pickup", teeth: 36 }] };
  const events = await replay(
    source,
    { torsion: TORSION },
    Array.from(values, (volts) => [volts.toFixed(4)]),
  );
  expect(events).toHaveLength(2);
  for (const { meanRpm, orders, velocityRmsDegS, calibrated } of events) {
    expect([meanRpm, calibrated]).toEqual([expect.closeTo(900, 0), false]);
    expect(orders.find(({ order }) => order === 2).amplitudeDeg).toBeCloseTo(0.3, 2);
    expect(velocityRmsDegS / ((0.3 * 2 * Math.PI * 30) / Math.SQRT2)).toBeCloseTo(1, 1);
  }
});

test("a 16-bit timer that wraps every few teeth gives the same orders in `torsion` and `replay`", async () => {
  const timesS = edgeTimes(simulatedShaft({ rpm: 1800, durationS: 2.1, orders: { 0.5: 0.05 } }), CRANK_TEETH);
  const rows = Array.from(timesS, (timeS) => [ticksOf(timeS) % 65_536]);
  const timer = ["--tick-hz", "16000000", "--counter-bits", "16"];
  const { stdout } = await modewatch(
    "torsion",
    scratchFile("ticks.txt", asLines(rows)),
    "--teeth",
    "60-2",
    ...timer,
    "--json",
  );
  const [event] = await replay({ channels: [{ ...CRANK, counterBits: 16 }] }, { torsion: TORSION }, rows);
  for (const { orders } of [JSON.parse(stdout), event]) expect(orders[0].amplitudeDeg).toBeCloseTo(0.05, 3);
});

test("a stop and a start are states, and so is the standstill while no edge comes", async () => {
  const rpm = (timeS) =>
    Math.max(0, Math.min(1200, 1200 * (5 - timeS))) + Math.max(0, Math.min(1200, 1200 * (timeS - 20)));
  const timesS = edgeTimes(simulatedShaft({ rpm, durationS: 25.5 }), CRANK_TEETH);
  const { send, events } = await runOnPty({ channels: [CRANK] }, { torsion: TORSION });
  await send(Array.from(timesS, (timeS) => [ticksOf(timeS)]));
  const states = () =>
    events
      .of("torsion")
      .map(({ state }) => state)
      .filter((state, i, all) => state !== all[i - 1]);
  await until(() => states().length >= 7, "the last standstill");
  expect(states()).toEqual(["running", "stopping", "standstill", "starting", "running", "stopping", "standstill"]);
  expect([events.of("torsion").at(-1).meanRpm, events.of("alert")]).toEqual([0, []]);
});

test.each([
  ["81000\n81500\n82000\n82500\n", [], /whole numbers, not seconds; give the timer's rate with --tick-hz/],
  [
    "65000\n65500\n464\n964\n",
    ["--tick-hz", "1e6"],
    /ticks.txt:3: time runs backwards, from 65500 to 464; .*--counter-bits/,
  ],
  [
    "65000\n65500\n464\n964\n",
    ["--tick-hz", "1e6", "--counter-bits", "32"],
    /ticks.txt:3: time runs backwards, from 65500 to 464/,
  ],
  ["65000\n66000\n", ["--tick-hz", "1e6", "--counter-bits", "16"], /ticks.txt:2: 66000 does not fit 16 bits/],
  ["0.1\n0.2\n", ["--stiffness", "9"], /--stiffness needs --second/],
  ["0.1\n0.2\n", ["--firing-order", "1,3,3,2"], /List each cylinder from 1 up once/],
])("`torsion` refuses misuse %# in one line", async (content, options, fault) => {
  const { status, stderr } = await modewatch("torsion", scratchFile("ticks.txt", content), "--teeth", "60", ...options);
  expect([status, stderr.split("\n")]).toEqual([2, [expect.stringMatching(fault), ""]]);
});
