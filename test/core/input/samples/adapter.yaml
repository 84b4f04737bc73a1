format: 1
top: top
profile: p4
instructions: j
exclude: jr
clock: clk
reset: "!rst_n"
resetCycles: 2
rom: imem.RAM
ram: dmem.RAM
registers: rf
pc: pc
registerWrite: { enable: we, index: wa, value: wd, pc: pc }
memoryWrite: { enable: memwrite, address: dataadr, value: writedata }
text: { base: 0, words: 64 }
data: { base: 0, words: 64 }
delaySlot: false
startsZero: { registers: false, data: no }
buses: [{ address: addr, read: rdata, latency: 1, write: wdata, enable: we, lanes: be }]
byteOrder: big
overflow: keep
addressing: words
