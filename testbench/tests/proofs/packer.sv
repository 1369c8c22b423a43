// Each reply is taken once, and its bytes go out once each, in order. A byte on offer stays
// until it is taken, and the next byte of a reply is on offer within two clocks.

module proof (
  input clock, reset, valid, out_ready, input [1:0] kind,
  input [`SCORE_BITS-1:0] score, input [`LINK_BITS-1:0] link, input [`PLACE_BITS-1:0] member
);
  wire ready, out_valid;
  wire [7:0] out_data;
  warpline_packer dut (.clock, .reset, .valid, .ready, .kind, .score, .link, .member, .out_valid, .out_ready, .out_data);

  localparam RECORD_BYTES = 1 + `SCORE_BYTES + `LINK_BYTES + `PLACE_BYTES;
  wire [8*RECORD_BYTES-1:0] offered =
    ((kind << 8 * `SCORE_BYTES | score) << 8 * `LINK_BYTES | link) << 8 * `PLACE_BYTES | member;

  // `record` is the reply whose bytes are going out, and `left` counts those.
  reg [8*RECORD_BYTES-1:0] record = 0, was_offered = 0;
  reg [4:0] left = 0;
  reg [1:0] silent = 0;
  reg copied = 0, waited = 0, stalled = 0;
  wire is_identity = record >> 8 * (RECORD_BYTES - 1) == 3, sent = out_valid && out_ready;
  wire [7:0] expected = (is_identity ? `IDENTITY : record) >> 8 * (left - 1);
  always @(posedge clock) begin
    if (sent) left <= left - 1;
    if (ready) copied <= 0;
    else if (valid && !copied && left == sent)
      {copied, record, left} <= {1'b1, offered, kind == 3 ? 5'd`IDENTITY_BYTES : RECORD_BYTES[4:0]};
    {waited, was_offered, stalled} <= {valid && !ready, offered, out_valid && !out_ready};
    silent <= left != 0 && !out_valid ? silent + 1 : 0;
    if (reset) {left, copied, waited, stalled, silent} <= 0;
  end

  always @* begin
    if (waited) assume (valid && offered == was_offered);
    if (ready) assert (valid && copied);
    if (out_valid) assert (left != 0 && out_data == expected);
    if (stalled) assert (out_valid);
    assert (silent < 3);
  end
endmodule
