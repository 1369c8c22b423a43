// Between strips a score loses the offset and a link grows by a strip, and neither wraps:
// a score that would go below 0 saturates, and a path whose link would overflow expires.

module proof (input clock, resumed, input [`SCORE_BITS-1:0] offset, input [`PATH_BITS-1:0] stored);
  wire [`PATH_BITS-1:0] path;
  warpline_resume dut (.clock, .resumed, .offset, .stored, .path);

  wire is_none = !resumed || stored[`PATH_BITS-1], is_saturated = stored[`PATH_BITS-2];
  wire [63:0] score = stored[`LINK_BITS +: `SCORE_BITS], link = stored[`LINK_BITS-1:0] + `CELLS;
  wire expires = !is_saturated && link >= 1 << `LINK_BITS;
  always @(posedge clock)
    if ($past(is_none || expires)) assert (path[`PATH_BITS-1]);
    else if ($past(is_saturated || score < offset)) assert (path[`PATH_BITS-1 -: 2] == 2'b01);
    else assert (path == $past((score - offset) << `LINK_BITS | link));
endmodule
