import { spawnSync } from 'node:child_process';
import { describe, expect, test, vi } from 'vitest';
import { importVerilogModule } from '../../../src/frontend/verilog/module.js';
import { designs, stepper } from './support.js';

const { write } = designs();
const ghdlInstalled = spawnSync('ghdl', ['--version']).status === 0;
const unit = (body) =>
  write({
    'tb.vhd': 'entity tb is end; architecture a of tb is begin this does not compile',
    'unit.vhd': `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
      entity unit is port (clk: in std_logic; op: in unsigned(2 downto 0); a: in signed(7 downto 0); y: out signed(7 downto 0)); end;
      architecture rtl of unit is
        type table is array (0 to 7) of signed(7 downto 0);
        constant rom: table := (x"11", x"22", x"33", others => x"44");
        signal reg: signed(39 downto 0) := x"0500000000";
      begin
        ${body}
      end;`,
  });

test('names VHDL as what it is where GHDL is missing', async () => {
  vi.stubEnv('PATH', '');
  await expect(importVerilogModule(unit(''))).rejects.toThrow(/unit.vhd:2:7: error: this design is VHDL/);
  vi.unstubAllEnvs();
});

describe.skipIf(!ghdlInstalled)('through GHDL', () => {
  test('VHDL keeps its meaning and its lines', async () => {
    const folder = unit(`reg <= a & x"00000000" when rising_edge(clk);
      with op select y <= reg(39 downto 32) when "000", shift_right(a, 1) when "001", a / 2 when "010", a rem 4 when "011",
        a mod 4 when "100", abs a when "101", rom(to_integer(unsigned(a(2 downto 0)))) when "110", not a when others;`);
    const step = await stepper(folder);
    expect([0, 1, 2, 3, 4, 5, 6, 7, 0].map((op) => step({ op, a: 0xf9 }).y)).toEqual([
      5, 0xfc, 0xfd, 0xfd, 1, 7, 0x22, 6, 0xf9,
    ]);
    const { model } = await importVerilogModule(folder);
    expect([...model.wires.values()].find(({ value }) => value.op === 'not')?.at).toMatchObject({ line: 10 });
  });

  test('dashes in a string start no comment', async () => {
    const step = await stepper(
      unit(`reg(7 downto 0) <= "0101--11"; -- a "comment
      y <= reg(7 downto 0) and x"f3";`),
    );
    expect(step().y).toBe(0x53);
  });

  test("Intel's cores are modelled without their library", async () => {
    const folder = write({
      'ram.vhd': `library ieee; use ieee.std_logic_1164.all; library altera_mf; use altera_mf.altera_mf_components.all;
        entity ram is port (clk, we: in std_logic; a, d: in std_logic_vector(7 downto 0); y: out std_logic_vector(7 downto 0)); end;
        architecture rtl of ram is begin
          core: altsyncram generic map (operation_mode => "SINGLE_PORT", width_a => 8, numwords_a => 256, outdata_reg_a => "CLOCK0")
            port map (clock0 => clk, wren_a => we, address_a => a, data_a => d, q_a => y);
        end;`,
    });
    const step = await stepper(folder);
    const inputs = [{ we: 1, a: 1, d: 0x11 }, { a: 2, d: 0x22 }, { we: 0, a: 1 }, { a: 3 }, {}, {}];
    expect(inputs.map((each) => step(each).y)).toEqual([0, 0, 0x11, 0x22, 0x11, 0]);
  });

  test('an error has its line', async () => {
    await expect(importVerilogModule(unit('y <= b;'))).rejects.toThrow(
      /unit.vhd:8:14: error: GHDL cannot synthesise this VHDL: no declaration for "b"/,
    );
  });
});
