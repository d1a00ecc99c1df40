import { seededRandom } from "./random.js";

const RAD = Math.PI / 180;
const STEP_DEG = 1;
const GAMMA = 1.32;

export const FIRING_ORDERS = {
  1: [1],
  2: [1, 2],
  3: [1, 3, 2],
  4: [1, 3, 4, 2],
  5: [1, 2, 4, 5, 3],
  6: [1, 5, 3, 6, 2, 4],
  8: [1, 8, 4, 3, 6, 5, 7, 2],
};

const PETROL_CAR = {
  rpm: 2000, // or a function of time
  load: 0.5, // share of full fuel, or a function of time; idle is about 0.2 and overrun 0
  durationS: 2,
  seed: 1,
  firingOrder: FIRING_ORDERS[4],
  strokes: 4,
  cut: [], // cylinder numbers
  cutFromS: 0,
  cutShare: 1, // of the cycles
  spread: 0.05, // each cylinder's fuel is off by up to this
  scatter: 0.02, // standard deviation from cycle to cycle
  boreM: 0.086,
  strokeM: 0.086,
  rodRatio: 0.3,
  compression: 10,
  throttled: true,
  pistonKg: 0.5,
  inertiaKgM2: 0.2,
  halfSine: false, // half-sine torque over 180° and nothing else, in place of gas pressure and pistons
  driveline: undefined, // { hz, inertiaKgM2, damping }: a second inertia on a spring
  tdcDeg: 114, // from the cam pulse, which comes with tooth 0, to the first cylinder's firing top dead centre
  slots: 60,
  missing: 2, // the last slots have no tooth
  toothErrorDeg: 0.15,
  tickHz: 16e6,
};

/**
 * An engine on a brake that holds it near `rpm`: gas pressure on slider cranks, integrated over the crank angle.
 * Gives `edgeTimesS`, `camTimesS`, `indexTimesS`, `angleDegAt(timeS)` and the `engine` as a user would describe it.
 */
export function simulatedEngine(options = {}) {
  const rig = { ...PETROL_CAR, ...options };
  const random = seededRandom(rig.seed);
  const { startDeg, timesS } = turn(rig, random);
  const timeAt = (deg) => {
    const place = (deg - startDeg) / STEP_DEG;
    const i = Math.floor(place);
    return timesS[i] + (place - i) * (timesS[i + 1] - timesS[i]);
  };
  const passings = (marksDeg, everyDeg) => {
    const times = [];
    for (let deg = 0; deg < startDeg + timesS.length * STEP_DEG; deg += everyDeg) {
      times.push(...marksDeg.map((markDeg) => timeAt(deg + markDeg)).filter((s) => s >= 0 && s < rig.durationS));
    }
    return Float64Array.from(times, (timeS) => Math.round(timeS * rig.tickHz) / rig.tickHz);
  };
  const teethDeg = Array.from(
    { length: rig.slots - rig.missing },
    (_, slot) => (360 * slot) / rig.slots + rig.toothErrorDeg * random.between(-1, 1),
  );
  const angleDegAt = (timeS) => {
    let [low, high] = [0, timesS.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (timesS[middle] <= timeS) low = middle;
      else high = middle;
    }
    return startDeg + STEP_DEG * (low + (timeS - timesS[low]) / (timesS[high] - timesS[low]));
  };
  return {
    engine: { firingOrder: rig.firingOrder, strokes: rig.strokes, tdcDeg: rig.tdcDeg },
    edgeTimesS: passings(teethDeg, 360),
    camTimesS: passings([0], 720),
    indexTimesS: passings([0], 360),
    angleDegAt,
  };
}

/** The time of each step of the crank, from half a second before the recording so that the brake has settled. */
function turn(rig, random) {
  const [rpmAt, loadAt] = [rig.rpm, rig.load].map((given) =>
    typeof given === "function" ? (timeS) => given(Math.max(0, timeS)) : () => given,
  );
  const cycleDeg = 180 * rig.strokes;
  const { squeezeNm, burnNm, pistonKgM2 } = cylinderTables(rig, cycleDeg);
  const meanBurnNm = burnNm.reduce((sum, torque) => sum + torque) / burnNm.length;
  const cylinders = rig.firingOrder.map((number, place) => ({
    number,
    offsetDeg: rig.tdcDeg + (place * cycleDeg) / rig.firingOrder.length - 180,
    gain: 1 + rig.spread * random.between(-1, 1),
    fuel: 0,
    air: 0,
  }));
  const isCut = ({ number }, timeS) => rig.cut.includes(number) && (rig.cutFromS === 0 || timeS >= rig.cutFromS);
  const stepOf = ({ offsetDeg }, deg) => Math.round((deg - offsetDeg + 4 * cycleDeg) / STEP_DEG) % burnNm.length;
  const inertiaAt = (deg) => cylinders.reduce((sum, one) => sum + pistonKgM2[stepOf(one, deg)], rig.inertiaKgM2);
  const line = rig.driveline ?? { hz: 0, inertiaKgM2: 0, damping: 0 };
  const reducedKgM2 = (rig.inertiaKgM2 * line.inertiaKgM2) / (rig.inertiaKgM2 + line.inertiaKgM2);
  const lineRadS = 2 * Math.PI * line.hz;
  const startDeg = Math.floor(random.between(0, 720));
  const timesS = [-0.5];
  let speed = (rpmAt(0) * Math.PI) / 30;
  let [twist, lineSpeed] = [0, speed];
  for (let deg = startDeg, timeS = timesS[0]; timeS < rig.durationS + 0.01; deg += STEP_DEG) {
    let torqueNm = 0;
    for (const cylinder of cylinders) {
      const step = stepOf(cylinder, deg);
      if (step === 0 || deg === startDeg) {
        const fires = !(isCut(cylinder, timeS) && random.uniform() < rig.cutShare);
        const demand = loadAt(timeS);
        cylinder.fuel = fires ? demand * cylinder.gain * (1 + rig.scatter * random.normal()) : 0;
        cylinder.air = rig.throttled ? 0.15 + 0.85 * demand : 1;
        cylinder.brakeNm = meanBurnNm * demand * cylinder.gain * (isCut(cylinder, timeS) ? 1 - rig.cutShare : 1);
      }
      torqueNm += cylinder.air * squeezeNm[step] + cylinder.fuel * burnNm[step] - cylinder.brakeNm;
    }
    const [wanted, soon] = [timeS, timeS + 0.05].map((at) => (rpmAt(at) * Math.PI) / 30);
    const governed = (soon - wanted) / 0.05 + 2 * (wanted - speed);
    const springNm = reducedKgM2 * lineRadS * (lineRadS * twist + 2 * line.damping * (speed - lineSpeed));
    torqueNm += rig.inertiaKgM2 * governed - springNm;
    const energyJ = 0.5 * inertiaAt(deg) * speed ** 2 + torqueNm * STEP_DEG * RAD;
    if (!(energyJ > 0)) throw new Error("the engine stalled");
    const nextSpeed = Math.sqrt((2 * energyJ) / inertiaAt(deg + STEP_DEG));
    const stepS = (2 * STEP_DEG * RAD) / (speed + nextSpeed);
    speed = nextSpeed;
    if (rig.driveline) lineSpeed += stepS * (springNm / line.inertiaKgM2 + governed);
    twist += stepS * (speed - lineSpeed);
    timeS += stepS;
    timesS.push(timeS);
  }
  return { startDeg, timesS };
}

/** One cylinder over its cycle from the start of compression: torque of air alone, of full fuel, and added inertia. */
function cylinderTables(rig, cycleDeg) {
  const [radiusM, areaM2] = [rig.strokeM / 2, (Math.PI / 4) * rig.boreM ** 2];
  const rodAt = (rad) => Math.sqrt(1 - (rig.rodRatio * Math.sin(rad)) ** 2);
  const leverM = (rad) => radiusM * Math.sin(rad) * (1 + (rig.rodRatio * Math.cos(rad)) / rodAt(rad));
  const volumeM3 = (rad) =>
    areaM2 * (rig.strokeM / (rig.compression - 1) + radiusM * (1 - Math.cos(rad) + (1 - rodAt(rad)) / rig.rodRatio));
  const heatJ = 2.4e6 * areaM2 * rig.strokeM;
  const wiebe = (deg) => 1 - Math.exp(-5 * (Math.max(0, deg + 15) / 50) ** 3);
  const tables = { squeezeNm: [], burnNm: [], pistonKgM2: [] };
  let adiabat = 0; // p V^γ, which only heat changes
  for (let deg = -180; deg < cycleDeg - 180; deg += STEP_DEG) {
    const rad = (deg + STEP_DEG / 2) * RAD;
    adiabat += (GAMMA - 1) * heatJ * (wiebe(deg + STEP_DEG) - wiebe(deg)) * volumeM3(rad) ** (GAMMA - 1);
    const nmPerPa = deg < 180 && !rig.halfSine ? areaM2 * leverM(rad) : 0;
    const halfSineNm = rig.halfSine && deg >= 0 && deg < 180 ? 0.25 * heatJ * Math.sin(rad) : 0;
    tables.squeezeNm.push(1e5 * ((volumeM3(Math.PI) / volumeM3(rad)) ** GAMMA - 1) * nmPerPa);
    tables.burnNm.push((adiabat / volumeM3(rad) ** GAMMA) * nmPerPa + halfSineNm);
    tables.pistonKgM2.push(rig.halfSine ? 0 : rig.pistonKg * leverM(deg * RAD) ** 2);
  }
  return tables;
}
