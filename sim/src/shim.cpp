// Clocks the Verilated warpline_device. The loop is here, and not in Rust, so that a
// clock costs no call across the library boundary. library.rs declares the same functions.

#include <cstdint>
#include <memory>

#include "Vmodel.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

#define EXPORT extern "C" __attribute__((visibility("default")))

// Verilator asks for this where a design has no time of its own.
double sc_time_stamp() { return 0; }

struct Simulation {
  VerilatedContext context;
  std::unique_ptr<Vmodel> top;
#if VM_TRACE
  VerilatedVcdC trace;
#endif
  uint64_t cycles = 0;
  uint64_t traced_cycles = 0;
  uint64_t random = 1;
  uint32_t in_stall_percent = 0;
  uint32_t out_stall_percent = 0;
};

namespace {

// How an exchange ended. kBrokenHandshake: a reply byte changed or vanished before it was taken.
enum Status : int { kDone = 0, kStuck = 1, kBrokenHandshake = 2, kInterrupted = 3 };

// One clock of 10 ns. The inputs have been set; the outputs change only at the edge.
void Tick(Simulation* sim) {
  for (int level = 0; level < 2; ++level) {
    sim->top->clock = level;
    sim->top->eval();
#if VM_TRACE
    if (sim->cycles < sim->traced_cycles) sim->trace.dump(sim->cycles * 10 + level * 5);
#endif
  }
  ++sim->cycles;
}

// Whether to wait in this clock: true with a chance of `percent`, from a xorshift generator.
bool Stall(Simulation* sim, uint32_t percent) {
  if (percent == 0) return false;
  sim->random ^= sim->random << 13;
  sim->random ^= sim->random >> 7;
  sim->random ^= sim->random << 17;
  return sim->random % 100 < percent;
}

}  // namespace

// Memories power up holding noise, so that a read of an unwritten word shows.
EXPORT Simulation* warpline_new(const char* trace_path, uint64_t traced_cycles) {
  auto* sim = new Simulation;
  sim->context.threads(1);
  sim->context.randReset(2);
  sim->context.randSeed(1);
  sim->context.traceEverOn(VM_TRACE);
  sim->top = std::make_unique<Vmodel>(&sim->context);
  sim->top->clock = sim->top->reset = sim->top->in_valid = sim->top->out_ready = 0;
  sim->top->eval();
  sim->traced_cycles = traced_cycles;
#if VM_TRACE
  sim->top->trace(&sim->trace, 99);
  sim->trace.open(trace_path);
#else
  (void)trace_path;
#endif
  return sim;
}

EXPORT void warpline_delete(Simulation* sim) {
  sim->top->final();
#if VM_TRACE
  sim->trace.close();
#endif
  delete sim;
}

EXPORT uint64_t warpline_cycles(const Simulation* sim) { return sim->cycles; }

// Sets the chance in each clock that a command byte is held back, and that a reply is refused.
EXPORT void warpline_stall(Simulation* sim, uint64_t seed, uint32_t in_percent,
                           uint32_t out_percent) {
  sim->random = seed | 1;
  sim->in_stall_percent = in_percent;
  sim->out_stall_percent = out_percent;
}

// Holds reset high for one clock.
EXPORT void warpline_reset(Simulation* sim) {
  sim->top->in_valid = sim->top->out_ready = 0;
  sim->top->reset = 1;
  Tick(sim);
  sim->top->reset = 0;
}

// Runs until all of `in` has been taken and all of `out` filled, until no byte has moved
// for `max_idle` clocks, or until clock number `deadline`.
EXPORT int warpline_exchange(Simulation* sim, const uint8_t* in, uint64_t in_size, uint8_t* out,
                             uint64_t out_size, uint64_t max_idle, uint64_t deadline) {
  Vmodel* top = sim->top.get();
  uint64_t sent = 0, received = 0, idle = 0;
  while (sent < in_size || received < out_size) {
    if (sim->cycles >= deadline) return kInterrupted;
    if (!top->in_valid && sent < in_size && !Stall(sim, sim->in_stall_percent)) {
      top->in_valid = 1;
      top->in_data = in[sent];
    }
    top->out_ready = received < out_size && !Stall(sim, sim->out_stall_percent);
    const bool taken = top->in_valid && top->in_ready;
    const bool given = top->out_valid && top->out_ready;
    const bool held = top->out_valid && !top->out_ready;
    const uint8_t data = top->out_data;
    Tick(sim);
    if (held && (!top->out_valid || top->out_data != data)) return kBrokenHandshake;
    if (given) out[received++] = data;
    if (taken) {
      ++sent;
      top->in_valid = 0;
    }
    idle = taken || given ? 0 : idle + 1;
    if (idle > max_idle) return kStuck;
  }
  return kDone;
}
