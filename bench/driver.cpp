// Runs the workload several times under Verilator, and prints the checksum of its writes and the best time.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

#include "Vmips.h"
#include "Vmips___024root.h"

static uint32_t checksum;

// Stands in for $display, which would cost Verilator far more than simulating does.
extern "C" void observe(int pc, int target, int value) { checksum += uint32_t(pc ^ value) + target; }

static std::vector<uint32_t> readHex(const std::string& file) {
  std::ifstream in(file);
  std::vector<uint32_t> words;
  for (uint32_t word; in >> std::hex >> word;) words.push_back(word);
  return words;
}

int main(int, char** argv) {
  const auto cycles = readHex("cycles.hex");
  std::vector<std::vector<uint32_t>> programs;
  for (size_t n = 0; n < cycles.size(); n++) programs.push_back(readHex(std::to_string(n) + ".hex"));
  Vmips cpu;
  const auto tick = [&] {
    cpu.clk = 0;
    cpu.eval();
    cpu.clk = 1;
    cpu.eval();
  };
  tick();
  double best = 1e9;
  for (int rounds = std::stoi(argv[1]); rounds > 0; rounds--) {
    const auto start = std::chrono::steady_clock::now();
    checksum = 0;
    for (size_t n = 0; n < programs.size(); n++) {
      std::copy(programs[n].begin(), programs[n].end(), &cpu.rootp->mips__DOT__rom__DOT__words[0]);
      cpu.reset = 1;
      tick();
      cpu.reset = 0;
      for (uint32_t cycle = 0; cycle < cycles[n]; cycle++) tick();
    }
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::printf("%u %.9f\n", checksum, best);
}
