// A chain of cells gives g(i, j) as the step's table defines it, and no score wraps.
//
// There are as many cells as the longest move crosses columns, and the last is judged.
// The column before the first, the distances, the entries and the flags are all free. The
// definition is in moves.svh, one call of `consider` for each move of the step. It adds in
// wide integers, so a score that wrapped would differ from it.

module proof (
  input clock, start, enter, ending, window,
  input [`CELLS-1:0] in_reach,
  input [`PATH_BITS-1:0] entry,
  input [`ROW_BITS-1:0] left,
  input [`CELLS*`DISTANCE_BITS-1:0] distances
);
  localparam LAST = `CELLS - 1;
  (* anyconst *) wire [`PENALTY_BITS-1:0] repeat_penalty, skip_penalty;
  always @* assume (!enter || start);

  // Column 0 is the one before the first cell.
  wire [`ROW_BITS-1:0] column [0:`CELLS];
  wire [`CELLS:0] starts, enters, endings, windows;
  wire [`PATH_BITS-1:0] word_end [0:LAST];
  wire [LAST:0] in_window;
  assign {column[0], starts[0], enters[0], endings[0], windows[0]} = {left, start, enter, ending, window};
  for (genvar k = 0; k < `CELLS; k = k + 1) begin : cells
    warpline_cell dut (
      .clock, .entry, .in_reach(in_reach[k]),
`ifdef PENALTIES
      .repeat_penalty, .skip_penalty,
`endif
      .distance(distances[k*`DISTANCE_BITS +: `DISTANCE_BITS]),
      .start_in(starts[k]), .enter_in(enters[k]), .end_in(endings[k]), .window_in(windows[k]),
      .start_out(starts[k+1]), .enter_out(enters[k+1]), .end_out(endings[k+1]), .window_out(windows[k+1]),
      .row_in(column[k]), .row_out(column[k+1]), .word_end(word_end[k])
    );
    // A segment's first row is inside if it is in reach, and (i, j) if (i - 1, j - 1) is.
    reg [1:0] diagonal;
    always @(posedge clock) diagonal <= {diagonal[0], in_window[k == 0 ? 0 : k - 1]};
    assign in_window[k] = starts[k] ? in_reach[k] : k == 0 ? window : diagonal[1];
  end

  // In the clock in which the last cell puts out g(i, j), these look back to the point
  // (i - a, j - b): its state n, its distance, whether it is inside the window, and whether
  // its row starts a segment. ENTERS says that row j takes the entry.
`define STATE(a, b, n) $past(column[`CELLS - a][n*`PATH_BITS +: `PATH_BITS], a + b)
`define D(a, b) $past(distances[(LAST - a)*`DISTANCE_BITS +: `DISTANCE_BITS], 2 + `LEAD + a + b)
`define INSIDE(a, b) $past(in_window[LAST - a], 3 + a + b)
`define STARTS(b) $past(start, 3 + LAST + b)
`define ENTERS $past(enter, 3 + LAST)

  // An exact path ranks by its score. After all those come a saturated path, and then none.
  localparam [`SCORE_BITS+15:0] SATURATED = 1 << `SCORE_BITS, NO_PATH = SATURATED + 1;
  function [`SCORE_BITS+15:0] rank(input [`PATH_BITS-1:0] path);
    rank = path[`PATH_BITS-1] ? NO_PATH : path[`PATH_BITS-2] ? SATURATED : path[`LINK_BITS +: `SCORE_BITS];
  endfunction

  reg [`SCORE_BITS+15:0] best, total;
  reg [`LINK_BITS-1:0] link;
  reg last_won;
  // Extends the path `from` by `cost`, and keeps it if it is strictly the best so far.
  task consider(input allowed, input [`PATH_BITS-1:0] from, input [`SCORE_BITS+15:0] cost);
    total = rank(from) + cost;
    if (!allowed || rank(from) == NO_PATH) total = NO_PATH;
    else if (total > SATURATED) total = SATURATED;
    last_won = total < best;
    if (last_won) {best, link} = {total, from[`LINK_BITS-1:0]};
  endtask

  wire [`PATH_BITS-1:0] g = column[`CELLS], repeatable = column[`CELLS] >> `PATH_BITS;
  always @(posedge clock) begin
    {best, link} = {NO_PATH, `LINK_BITS'd0};
`include "moves.svh"
    assert (rank(g) == best);
    if (best < SATURATED) assert (g[`LINK_BITS-1:0] == link);
    assert (word_end[LAST] == ($past(ending, 3 + LAST) ? g : 0));
`ifdef BARS_REPEATS
    if (last_won && best < SATURATED) assert (rank(repeatable) == NO_PATH);
    else assert (rank(repeatable) == best && (best >= SATURATED || repeatable == g));
`endif
  end
endmodule
