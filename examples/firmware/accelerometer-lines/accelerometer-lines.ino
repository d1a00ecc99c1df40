// Sends 500 lines a second: sample counter, then x, y and z of an analogue accelerometer in ADC steps from mid-scale.
// NOT TRIED ON HARDWARE. It compiles for the Arduino Uno (ATmega328P, 16 MHz) with avr-gcc 5.4 and the AVR core 1.8.7.
//
// Wiring: the sensor's outputs on A0, A1 and A2, and its supply on AREF too. Filter each output well below 250 Hz,
// since the agent cannot undo aliasing. `scale` is the supply over 1024 steps over the sensitivity: here 3.3 V, 0.3 V/g.
//
//   sources:
//     - type: serial
//       path: /dev/ttyACM0
//       baudRate: 250000
//       rateHz: 500
//       channels:
//         - { id: n, kind: counter, counterBits: 16 }
//         - { id: x, kind: acceleration, unit: g, scale: 0.01074 }
//         - { id: y, kind: acceleration, unit: g, scale: 0.01074 }
//         - { id: z, kind: acceleration, unit: g, scale: 0.01074 }
//   modal: { windowS: 60 }
//
// A line has at most 21 bytes ("65535,-512,-512,-512\n") of 10 bits each: 105,000 baud at 500 Hz. So 250,000 baud,
// which divides 16 MHz exactly, is 42 % used. The three axes are read 0.11 ms apart. The rate is as true as the
// board's clock: a ceramic resonator may be 0.5 % off and drifts with temperature, so prefer a board with a crystal.

const unsigned long BAUD = 250000;
const unsigned long RATE_HZ = 500;
const uint8_t AXES = 3;
const uint8_t RING_SIZE = 64;
const int MID_SCALE = 512;

static_assert(F_CPU / 8 % RATE_HZ == 0 && F_CPU / 8 / RATE_HZ <= 65536, "Timer1 cannot make this rate exactly");

struct Sample {
  uint16_t count;
  int steps[AXES];
};

volatile Sample ring[RING_SIZE];
volatile uint8_t head = 0;
volatile uint8_t tail = 0;

// The timer paces the readings, so a slow serial line cannot make them uneven.
ISR(TIMER1_COMPA_vect) {
  static uint16_t count = 0;
  count++;  // Also for a sample that finds the ring full, so that the loss shows.
  const uint8_t next = (head + 1) % RING_SIZE;
  if (next == tail) return;
  ring[head].count = count;
  for (uint8_t axis = 0; axis < AXES; axis++) ring[head].steps[axis] = analogRead(A0 + axis) - MID_SCALE;
  head = next;
}

void setup() {
  Serial.begin(BAUD);
  analogReference(EXTERNAL);
  TCCR1A = 0;
  TCCR1B = _BV(WGM12) | _BV(CS11);  // Count at F_CPU / 8, and start again at OCR1A.
  OCR1A = F_CPU / 8 / RATE_HZ - 1;
  TCNT1 = 0;
  TIMSK1 = _BV(OCIE1A);
}

void loop() {
  if (tail == head) return;
  Serial.print(ring[tail].count);
  for (uint8_t axis = 0; axis < AXES; axis++) {
    Serial.write(',');
    Serial.print(ring[tail].steps[axis]);
  }
  Serial.write('\n');
  tail = (tail + 1) % RING_SIZE;
}
