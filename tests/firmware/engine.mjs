// Boots Pico firmware in rp2040js and records the wires. rig.py passes the path of a job file.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { shortcut } from './shortcut.mjs';

const job = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const { Simulator, USBCDC, ConsoleLogger, LogLevel, GPIOPinState } =
  createRequire(job.modules + '/')('rp2040js');
const { rp2040: mcu, clock } = new Simulator();
mcu.logger = new ConsoleLogger(LogLevel.Error, false);
mcu.loadBootrom(Uint32Array.from(job.bootrom));

// Report silicon revision B2: on B1, CircuitPython runs a USB workaround that is not emulated.
const sysinfo = mcu.findPeripheral(0x40000000);
const readSysinfo = sysinfo.readUint32.bind(sysinfo);
sysinfo.readUint32 = (offset) => (offset === 0 ? 0x20002927 : readSysinfo(offset));

// Report a reset by the debugger: after a power-on, CircuitPython spins for a second in case the
// user asks for safe mode.
const CHIP_RESET = 0x40064008;
mcu.peripherals[(CHIP_RESET >>> 14) << 2].readUint32 = (offset) => (offset === 8 ? 1 << 20 : 0);

// CircuitPython 10 reads BOOTSEL at boot, and waits for QSPI CS (GPIO_HI_IN, bit 1) to be high.
const readSio = mcu.sio.readUint32.bind(mcu.sio);
mcu.sio.readUint32 = (offset) => (offset === 8 ? readSio(offset) | 2 : readSio(offset));

const uf2 = readFileSync(job.firmware);
for (let at = 0; at + 512 <= uf2.length; at += 512) {
  const target = uf2.readUInt32LE(at + 12) - 0x10000000;
  mcu.flash.set(uf2.subarray(at + 32, at + 32 + uf2.readUInt32LE(at + 16)), target);
}
const loadDisk = (path) => mcu.flash.set(readFileSync(path), job.diskOffset);
loadDisk(job.disks[0]);

const now = () => clock.nanos / 1000;
function after(us, action) {
  const alarm = clock.createAlarm(action);
  alarm.schedule(us * 1000);
  return alarm;
}
function onEdge(pin, action) {
  let high = false;
  mcu.gpio[pin].addListener((state) => {
    if (high !== (state === GPIOPinState.High)) action((high = !high));
  });
}

// The logic analyser. A pin that nothing drives reads low, as with the board's pull-down.
const edges = {};
function record(pin, high) {
  const times = edges[pin];
  if (!times || times.length % 2 === +high) return;
  if (now() - times.at(-1) < 1e-4) times.pop(); // two events of one instant make no pulse
  else times.push(now());
}
for (const pin of job.watch) {
  edges[pin] = [];
  onEdge(pin, (high) => record(pin, high));
}

// Open-drain flags: high unless an answer pulls them low, and released when the enable pin falls.
function setFlag(pin, high) {
  mcu.gpio[pin].setInputValue(high);
  record(pin, high);
}
for (const pin of job.pulledUp) setFlag(pin, true);
const pulling = new Set();
for (const answer of job.answers) {
  const { enable, flag, lows, start } = answer;
  const set = (released) => {
    if (released) pulling.delete(answer);
    else pulling.add(answer);
    setFlag(flag, ![...pulling].some((each) => each.flag === flag));
  };
  let starts = 0;
  let pending = [];
  set(true);
  onEdge(enable, (high) => {
    if (!high) {
      for (const alarm of pending) alarm.cancel();
      set(true);
    } else if (++starts === (start ?? starts)) {
      pending = lows.flat().map((us, index) => after(us, () => set(index % 2 === 1)));
    }
  });
}

// I2C0, with SDA on GP4 and SCL on GP5. A BD65B60's registers are at 0x64, and plain ones at the
// addresses of a PCA9685 and an MCP4725.
const BD65B60 = 0x64;
const INITIAL = [0, 1, 2, 5, 0, 0xff, 0, 6, 0, 0, 0, 0, 0, 0, 0];
const TX_EMPTY = 1 << 4;
const transfers = [];
const files = new Map([0x40, 0x62].map((address) => [address, Array(256).fill(0)]));
const wipe = () => files.set(BD65B60, [...INITIAL]);
wipe();
let powered = true;
if (job.outage !== null) {
  onEdge(job.outage, (out) => {
    powered = !out;
    wipe();
  });
}
const answersTo = (address) => files.has(address) && (powered || address !== BD65B60);
let pointer = 0;
const bus = mcu.i2c[0];
for (const pin of [4, 5]) mcu.gpio[pin].setInputValue(true);
bus.onConnect = (address, mode) => {
  transfers.push({ us: now(), address, read: mode === 1, data: [], end: now() });
  bus.completeConnect(answersTo(address));
  // A refusal empties the queue, but rp2040js does not say so, and the firmware would time out.
  if (!answersTo(address)) bus.setInterrupts(TX_EMPTY);
};
bus.onWriteByte = (value) => {
  const { address, data } = Object.assign(transfers.at(-1), { end: now() });
  const file = files.get(address);
  if (data.push(value) === 1) {
    pointer = value;
  } else if (pointer < file.length) {
    if (address !== BD65B60 || pointer !== 0) file[pointer] = value;
    else if (value & 1) wipe();
    pointer = (pointer + 1) % file.length;
  }
  bus.completeWrite(pointer < file.length);
};
bus.onReadByte = () => {
  const { address, data } = Object.assign(transfers.at(-1), { end: now() });
  const file = files.get(address);
  data.push(file[pointer]);
  pointer = (pointer + 1) % file.length;
  bus.completeRead(data.at(-1));
};

// Both firmwares bit-bang an empty write (a probe), so the address is acknowledged on the pins too.
const released = (pin) => mcu.gpio[pin].value !== GPIOPinState.Low;
let bits = null;
let clockWasHigh = true;
mcu.gpio[4].addListener(() => { if (released(5)) bits = released(4) ? null : ''; });
mcu.gpio[5].addListener(() => {
  if (released(5) === clockWasHigh) return;
  clockWasHigh = released(5);
  if (bits === null) return;
  if (clockWasHigh) bits += +released(4);
  else mcu.gpio[4].setInputValue(!(bits.length === 8 && answersTo(parseInt(bits, 2) >> 1)));
});

// A real host pauses between control requests, and CircuitPython drops one that comes at once.
const sendSetup = mcu.usbCtrl.sendSetupPacket.bind(mcu.usbCtrl);
mcu.usbCtrl.sendSetupPacket = (packet) => after(2000, () => sendSetup(packet));
const cdc = new USBCDC(mcu.usbCtrl);
let connected = false;
let printed = '';
cdc.onDeviceConnected = () => { connected = true; };
cdc.onSerialData = (data) => { printed += Buffer.from(data).toString('latin1'); };

// With nothing to send, rp2040js sends an empty packet every 10 us. Those interrupts would be
// counted in every timing and keep the core from sleeping, so a read waits for data instead.
const read = mcu.usbCtrl.onEndpointRead;
const reads = new Map();
mcu.usbCtrl.onEndpointRead = (endpoint, size) => reads.set(endpoint, size);
function send(text) {
  for (const byte of Buffer.from(text)) cdc.sendSerialByte(byte);
  runUntil(() => reads.has(cdc.outEndpoint), 1);
  const size = reads.get(cdc.outEndpoint);
  if (reads.delete(cdc.outEndpoint)) read(cdc.outEndpoint, size);
}

let nanosPerCycle = 8;
const runCommon = shortcut(mcu);
function runUntil(done, seconds) {
  const deadline = clock.nanos + seconds * 1e9;
  while (!done() && clock.nanos < deadline) {
    for (let i = 0; i < 2000; i++) {
      if (mcu.core.waiting) {
        clock.tick(Math.min(clock.nanosToNextAlarm || 1e4, 1e5));
        continue;
      }
      if (job.shortcut && !mcu.core.interruptsUpdated) { // up to the next alarm at most
        const free = clock.nextAlarm ? Math.min(clock.nanosToNextAlarm / nanosPerCycle, 1e6) : 1e6;
        const spent = runCommon(Math.ceil(free) | 0, 2000 - i);
        if (spent[1]) {
          clock.tick(spent[0] * nanosPerCycle);
          i += spent[1] - 1;
          continue;
        }
      }
      clock.tick(mcu.core.executeInstruction() * nanosPerCycle);
    }
  }
  return done();
}

// Searching all the text at each turn would slow a long run down.
function runUntilPrinted(pattern, seconds) {
  let seen = -1;
  let found = false;
  return runUntil(() => {
    if (printed.length !== seen) found = pattern.test(printed);
    seen = printed.length;
    return found;
  }, seconds);
}

mcu.core.PC = 0x10000000;
runUntil(() => connected, 10);
for (let tries = 0; tries < 50 && !printed.includes('>>> '); tries++) {
  send('\r\n');
  runUntilPrinted(/>>> /, 0.2);
}
let finished;
let start;
if (job.command === null) {
  // Only now does code.py or main.py get its text, so that nothing it prints is lost.
  loadDisk(job.disks[1]);
  printed = '';
  nanosPerCycle *= job.slowdown;
  start = now();
  send('\x04');
  const ended = /soft reboot.*(Code done running|>>> )/s;
  if (job.enable !== null) {
    const lit = () => mcu.gpio[job.enable].value === GPIOPinState.High || files.get(BD65B60)[14];
    runUntil(() => lit() || ended.test(printed), 10);
  }
  finished = runUntilPrinted(ended, job.seconds);
} else {
  send('\x01');
  runUntilPrinted(/raw REPL/, 1);
  printed = '';
  nanosPerCycle *= job.slowdown;
  start = now();
  send(job.command + '\x04');
  finished = runUntilPrinted(/\x04.*\x04/s, job.seconds);
  printed = printed.replace(/^.*?OK/s, '').split('\x04').slice(0, 2).join('');
}
const typed = [];
for (const [keys, seconds] of job.then) {
  typed.push(now());
  send(keys);
  runUntil(() => false, seconds);
}
const registers = files.get(BD65B60);
const result = { finished, printed, edges, transfers, registers, start, typed, end: now() };
writeFileSync(job.result, JSON.stringify(result));
