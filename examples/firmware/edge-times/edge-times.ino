// Sends one line for each tooth of a wheel: edge counter, 32-bit timer value, cam flag.
// NOT TRIED ON HARDWARE. It compiles for the Arduino Uno (ATmega328P, 16 MHz) with avr-gcc 5.4 and the AVR core 1.8.7.
//
// Wiring: the crank pickup on pin 8 (Timer1's input capture) and, if there is one, the cam pickup on pin 2.
// Both must be 0 to 5 V logic: a variable-reluctance pickup needs a conditioner.
//
//   sources:
//     - type: serial
//       path: /dev/ttyACM0
//       baudRate: 2000000
//       channels:
//         - { id: n, kind: counter, counterBits: 8 }
//         - { id: crank, kind: edge, teeth: 60-2, tickHz: 16000000, counterBits: 32 }
//         - { id: cam, kind: index, everyTurns: 2 }
//   torsion: { windowS: 2 }
//
// With no cam, set SEND_CAM to false and leave out the last channel.
//
// A line has at most 17 bytes ("255,4294967295,1\n") of 10 bits each. A 60-2 wheel at 6000 rpm gives 5800 lines a
// second: 986,000 baud. So 2,000,000 baud is half used, and 115,200 would do only up to 700 rpm. The processor has 2750
// cycles a line at that speed; whether it keeps up was not measured. If not, the agent counts lost samples.

const unsigned long BAUD = 2000000;
const bool SEND_CAM = true;
const uint8_t CRANK_PIN = 8;
const uint8_t CAM_PIN = 2;
const uint8_t RING_SIZE = 128;

struct Edge {
  uint8_t count;
  uint32_t ticks;
  bool afterCam;
};

volatile Edge ring[RING_SIZE];
volatile uint8_t head = 0;
volatile uint8_t tail = 0;
volatile uint16_t timerWraps = 0;

ISR(TIMER1_OVF_vect) {
  timerWraps++;
}

// The hardware latches the timer at the edge, so the interrupt's delay does not count.
ISR(TIMER1_CAPT_vect) {
  static uint8_t count = 0;
  const uint16_t low = ICR1;
  // A wrap that still waits for its interrupt came before this edge if the captured value is small.
  const uint16_t high = timerWraps + ((TIFR1 & _BV(TOV1)) && low < 0x8000);
  const bool afterCam = EIFR & _BV(INTF0);
  if (afterCam) EIFR = _BV(INTF0);
  count++;  // Also for an edge that finds the ring full, so that the loss shows.
  const uint8_t next = (head + 1) % RING_SIZE;
  if (next == tail) return;
  ring[head].count = count;
  ring[head].ticks = (uint32_t)high << 16 | low;
  ring[head].afterCam = afterCam;
  head = next;
}

// By subtraction: Serial.print divides for each digit, which takes an AVR about 600 cycles.
void sendNumber(uint32_t value) {
  static const uint32_t POWERS[] = {1000000000, 100000000, 10000000, 1000000, 100000, 10000, 1000, 100, 10};
  bool started = false;
  for (const uint32_t power : POWERS) {
    char digit = '0';
    for (; value >= power; value -= power) digit++;
    started |= digit != '0';
    if (started) Serial.write(digit);
  }
  Serial.write((char)('0' + value));
}

void setup() {
  Serial.begin(BAUD);
  pinMode(CRANK_PIN, INPUT_PULLUP);
  pinMode(CAM_PIN, INPUT_PULLUP);
  EICRA = _BV(ISC01) | _BV(ISC00);  // A rising cam edge sets INTF0; it needs no interrupt of its own.
  EIFR = _BV(INTF0);
  TCCR1A = 0;
  TCCR1B = _BV(ICNC1) | _BV(ICES1) | _BV(CS10);  // Noise filter, rising edge, 16 MHz.
  TIFR1 = _BV(ICF1) | _BV(TOV1);
  TIMSK1 = _BV(ICIE1) | _BV(TOIE1);
}

void loop() {
  if (tail == head) return;
  sendNumber(ring[tail].count);
  Serial.write(',');
  sendNumber(ring[tail].ticks);
  if (SEND_CAM) Serial.write(ring[tail].afterCam ? ",1" : ",0");
  Serial.write('\n');
  tail = (tail + 1) % RING_SIZE;
}
