// Runs the common Thumb instructions that touch only RAM and flash, several times faster than
// rp2040js and with its cycle counts. test_rig.py checks that a recording is the same without it.

const RAM = 0x20000000, RAM_SIZE = 264 * 1024;
const FLASH = 0x10000000, FLASH_SIZE = 16 * 1024 * 1024;
const SP = 13, LR = 14, PC = 15;

// Returns run(cycles, count), which stops after that many cycles or instructions, or before an
// instruction that it leaves to rp2040js. Its result is the array [cycles, instructions] spent.
export function shortcut({ core, sram, flash }) {
  const r = new Int32Array(core.registers.buffer);
  const ram8 = sram, ram16 = new Uint16Array(sram.buffer), ram32 = new Int32Array(sram.buffer);
  const rom8 = flash, rom16 = new Uint16Array(flash.buffer), rom32 = new Int32Array(flash.buffer);
  const spent = new Int32Array(2);
  const inRam = (address) => (address - RAM) >>> 0 < RAM_SIZE;
  const inFlash = (address) => (address - FLASH) >>> 0 < FLASH_SIZE;

  return function run(budget, count) {
    let pc = r[PC] & ~1, cycles = 0, done = 0;
    let nz = core.Z ? 0 : core.N ? -1 : 1, c = core.C ? 1 : 0, v = core.V ? 1 : 0;
    leave: for (; cycles < budget && done < count; done++) {
      let op;
      if (inFlash(pc)) op = rom16[(pc - FLASH) >> 1];
      else if (inRam(pc)) op = ram16[(pc - RAM) >> 1];
      else break;
      // An instruction either ends in the switch, or sets up a sum or a load or store for below.
      let d = op & 7, a = r[(op >> 3) & 7], b = 0, carry = -1, size = 0, load = true, signed = false;
      let next = pc + 2, cost = 1;
      const five = (op >> 6) & 31, high = (op >> 8) & 7, byte = op & 255;
      switch (op >> 11) {
        case 0: // LSLS
          if (five) c = (a >>> (32 - five)) & 1;
          nz = r[d] = a << five;
          break;
        case 1: // LSRS
        case 2: // ASRS
          if (!five) break leave;
          c = (a >> (five - 1)) & 1;
          nz = r[d] = op & 0x800 ? (a >>> five) | 0 : a >> five;
          break;
        case 3: // ADDS, SUBS
          b = op & 0x400 ? five & 7 : r[five & 7];
          carry = (op >> 9) & 1;
          if (carry) b = ~b;
          break;
        case 4: nz = r[high] = byte; break; // MOVS
        case 5: d = -1; a = r[high]; b = ~byte; carry = 1; break; // CMP
        case 6: d = high; a = r[high]; b = byte; carry = 0; break; // ADDS
        case 7: d = high; a = r[high]; b = ~byte; carry = 1; break; // SUBS
        case 8:
          if (op & 0x400) { // with the high registers
            const m = (op >> 3) & 15;
            d |= (op >> 4) & 8;
            if (m === PC) break leave;
            if (high === 7) { // BX, BLX; but not the return from an exception
              const target = r[m];
              if (target < 0 || m === LR && op & 0x80) break leave;
              if (op & 0x80) r[LR] = next | 1;
              next = target & ~1;
              cost = 2;
            } else if (high === 5) { // CMP
              if (d === PC) break leave;
              a = r[d]; b = ~r[m]; carry = 1; d = -1;
            } else if (d === PC) { // ADD or MOV, as a jump
              next = (high === 4 ? pc + 4 + r[m] : r[m]) & ~1;
              cost = 2;
            } else {
              r[d] = (high === 4 ? r[d] + r[m] : r[m]) & (d === SP ? ~3 : ~0);
            }
            break;
          }
          switch (five) {
            case 0: nz = r[d] &= a; break;
            case 1: nz = r[d] ^= a; break;
            case 2: // LSLS
              if (a < 0 || a > 31) break leave;
              if (a) c = (r[d] >>> (32 - a)) & 1;
              nz = r[d] <<= a;
              break;
            case 3: // LSRS
            case 4: // ASRS
              if (a < 1 || a > 31) break leave;
              c = (r[d] >> (a - 1)) & 1;
              nz = r[d] = five === 3 ? (r[d] >>> a) | 0 : r[d] >> a;
              break;
            case 8: nz = r[d] & a; break; // TST
            case 9: b = ~a; a = 0; carry = 1; break; // RSBS
            case 10: b = ~a; a = r[d]; carry = 1; d = -1; break; // CMP
            case 12: nz = r[d] |= a; break;
            case 13: nz = r[d] = Math.imul(r[d], a); break;
            case 14: nz = r[d] &= ~a; break;
            case 15: nz = r[d] = ~a; break;
            default: break leave;
          }
          break;
        case 9: d = high; a = (pc + 4) & ~3; b = byte << 2; size = 4; break; // LDR, a literal
        case 10: // with a register offset: STR, STRH, STRB, LDRSB
        case 11: { // LDR, LDRH, LDRB, LDRSH
          const kind = (op >> 9) & 7;
          b = r[five & 7];
          load = kind > 2;
          signed = (kind & 3) === 3;
          size = kind === 3 ? 1 : kind === 7 ? 2 : 4 >> (kind & 3);
          break;
        }
        case 12: case 13: size = 4; b = five << 2; load = (op & 0x800) !== 0; break;
        case 14: case 15: size = 1; b = five; load = (op & 0x800) !== 0; break;
        case 16: case 17: size = 2; b = five << 1; load = (op & 0x800) !== 0; break;
        case 18: case 19: size = 4; d = high; a = r[SP]; b = byte << 2; load = (op & 0x800) !== 0; break;
        case 21: r[high] = r[SP] + (byte << 2); break;
        case 22:
          if (high === 0) {
            r[SP] += op & 0x80 ? -((op & 127) << 2) : (op & 127) << 2;
          } else if (high === 2) { // SXTH, SXTB, UXTH, UXTB
            const spare = op & 0x40 ? 24 : 16;
            r[d] = op & 0x80 ? (a << spare) >>> spare : (a << spare) >> spare;
          } else if (high >> 1 === 2 && inRam(r[SP] - 36) && inRam(r[SP] - 4)) { // PUSH
            let at = (r[SP] - RAM) >> 2;
            if (op & 0x100) ram32[--at] = r[LR];
            for (let i = 7; i >= 0; i--) if (op & (1 << i)) { ram32[--at] = r[i]; cost++; }
            r[SP] = RAM + (at << 2);
          } else break leave;
          break;
        case 23: { // POP; but not in an exception's handler
          if (high >> 1 !== 2 || core.IPSR || !inRam(r[SP]) || !inRam(r[SP] + 36)) break leave;
          let at = (r[SP] - RAM) >> 2;
          for (let i = 0; i < 8; i++) if (op & (1 << i)) { r[i] = ram32[at++]; cost++; }
          if (op & 0x100) { next = ram32[at++] & ~1; cost += 2; }
          r[SP] = RAM + (at << 2);
          break;
        }
        case 24: // STMIA
        case 25: { // LDMIA
          if (op & (1 << high) || r[high] & 3 || !inRam(r[high]) || !inRam(r[high] + 32)) break leave;
          let at = (r[high] - RAM) >> 2;
          for (let i = 0; i < 8; i++) {
            if (!(op & (1 << i))) continue;
            if (op & 0x800) r[i] = ram32[at++];
            else ram32[at++] = r[i];
            cost++;
          }
          r[high] = RAM + (at << 2);
          break;
        }
        case 26:
        case 27: { // B, on a condition
          let holds;
          switch ((op >> 9) & 7) {
            case 0: holds = nz === 0; break;
            case 1: holds = c === 1; break;
            case 2: holds = nz < 0; break;
            case 3: holds = v === 1; break;
            case 4: holds = c === 1 && nz !== 0; break;
            case 5: holds = nz >>> 31 === v; break;
            case 6: holds = nz >>> 31 === v && nz !== 0; break;
            default: break leave;
          }
          if (holds === ((op & 0x100) === 0)) { next += 2 + ((op << 24) >> 23); cost = 2; }
          break;
        }
        case 28: next += 2 + ((op << 21) >> 20); cost = 2; break; // B
        case 30: { // BL, within 4 MB
          const rest = inFlash(pc) ? rom16[(next - FLASH) >> 1] : ram16[(next - RAM) >> 1];
          if (rest >> 11 !== 31) break leave;
          r[LR] = (pc + 4) | 1;
          next += 2 + (((op << 21) >> 9) | ((rest & 0x7ff) << 1));
          cost = 3;
          break;
        }
        default: break leave;
      }
      if (carry >= 0) {
        nz = (a + b + carry) | 0;
        c = ((a & b) | ((a | b) & ~nz)) >>> 31;
        v = ((a ^ nz) & (b ^ nz)) >>> 31;
        if (d >= 0) r[d] = nz;
      } else if (size) {
        const address = (a + b) | 0;
        if (address & (size - 1)) break;
        if (inRam(address)) {
          const at = address - RAM;
          if (load) r[d] = size === 4 ? ram32[at >> 2] : size === 2 ? ram16[at >> 1] : ram8[at];
          else if (size === 4) ram32[at >> 2] = r[d];
          else if (size === 2) ram16[at >> 1] = r[d];
          else ram8[at] = r[d];
        } else if (load && inFlash(address)) {
          const at = address - FLASH;
          r[d] = size === 4 ? rom32[at >> 2] : size === 2 ? rom16[at >> 1] : rom8[at];
        } else break;
        if (signed) r[d] = size === 2 ? (r[d] << 16) >> 16 : (r[d] << 24) >> 24;
        cost = 2;
      }
      pc = next;
      cycles += cost;
    }
    if (done) {
      r[PC] = pc;
      core.N = nz < 0; core.Z = nz === 0; core.C = c === 1; core.V = v === 1;
      core.cycles += cycles;
    }
    spent[0] = cycles;
    spent[1] = done;
    return spent;
  };
}
