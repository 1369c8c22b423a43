// Clocks a board's Verilated design, and plays its serial bridge bit by bit. The bridge
// has its own baud rate, which need not be the board's. library.rs declares the same
// functions.

#include <cstdint>
#include <deque>
#include <memory>

#include "Vmodel.h"
#include "verilated.h"

#define EXPORT extern "C" __attribute__((visibility("default")))

// Verilator asks for this where a design has no time of its own.
double sc_time_stamp() { return 0; }

namespace {

// A design whose busy LED has been off for this many clocks has nothing more to say.
constexpr uint64_t kQuietClocks = 64;

// The bridge's output, to the board's rx pin.
struct Sender {
  std::deque<uint8_t> waiting;
  unsigned bits = 0;  // What is left of the start bit, the byte and the stop bit.
  double clocks_left = 0;
  bool level = true;

  bool Idle() const { return waiting.empty() && bits == 0 && clocks_left <= 0; }

  bool Tick(double clocks_per_bit) {
    if (Idle()) return true;
    if (clocks_left <= 0) {
      if (bits == 0) {
        bits = 0x200 | waiting.front() << 1;
        waiting.pop_front();
      }
      level = bits & 1;
      bits >>= 1;
      clocks_left += clocks_per_bit;
    }
    clocks_left -= 1;
    return level;
  }
};

// The bridge's input, from the board's tx pin.
struct Receiver {
  int bits_left = 0;
  unsigned bits = 0;
  double clocks_left = 0;

  // Whether a byte is complete, with its start and stop bits in order.
  bool Tick(bool level, double clocks_per_bit, uint8_t* byte) {
    if (bits_left == 0) {
      bits_left = level ? 0 : 10;
      clocks_left = clocks_per_bit / 2;
      return false;
    }
    if ((clocks_left -= 1) > 0) return false;
    clocks_left += clocks_per_bit;
    bits = bits >> 1 | level << 9;
    *byte = bits >> 1;
    return --bits_left == 0 && (bits & 0x201) == 0x200;
  }
};

}  // namespace

struct Board {
  VerilatedContext context;
  std::unique_ptr<Vmodel> top;
  Sender sender;
  Receiver receiver;
  uint64_t idle_clocks = 0;
};

EXPORT bool board_is_quiet(const Board* board) { return board->idle_clocks >= kQuietClocks; }

// Runs until the board is quiet, `out` is full or `clocks` have passed. Returns the
// number of bytes in `out`.
EXPORT uint64_t board_run(Board* board, double clocks_per_bit, uint64_t clocks, uint8_t* out,
                          uint64_t room) {
  Vmodel* top = board->top.get();
  uint64_t received = 0;
  for (; clocks > 0 && received < room && !board_is_quiet(board); --clocks) {
    top->rx = board->sender.Tick(clocks_per_bit);
    for (int level = 0; level < 2; ++level) {
      top->clock = level;
      top->eval();
    }
    received += board->receiver.Tick(top->tx, clocks_per_bit, out + received);
    const bool idle = !top->busy && board->sender.Idle() && board->receiver.bits_left == 0;
    board->idle_clocks = idle ? board->idle_clocks + 1 : 0;
  }
  return received;
}

// Memories power up holding noise.
EXPORT Board* board_new() {
  auto* board = new Board;
  board->context.threads(1);
  board->context.randReset(2);
  board->context.randSeed(1);
  board->top = std::make_unique<Vmodel>(&board->context);
  return board;
}

EXPORT void board_delete(Board* board) {
  board->top->final();
  delete board;
}

// Queues bytes for the rx pin. They go out as the board runs.
EXPORT void board_send(Board* board, const uint8_t* bytes, uint64_t count) {
  board->sender.waiting.insert(board->sender.waiting.end(), bytes, bytes + count);
  board->idle_clocks = 0;
}
