// Each byte that is taken is in exactly one command, in order. A command is on offer from
// its last byte until it is taken, and does not change. `in_ready` falls only by a transfer.

module proof (input clock, reset, in_valid, ready, input [7:0] in_data);
  wire in_ready, valid;
  wire [3:0] op, flags;
  wire [8*`LONGEST-1:0] operands;
  warpline_unpacker dut (.clock, .reset, .in_valid, .in_ready, .in_data, .valid, .ready, .op, .flags, .operands);

  // Only one operand byte is tracked. The solver may choose any, so the claim holds for all.
  (* anyconst *) wire [3:0] chosen;
  reg [7:0] header = 0, followed = 0;
  reg [4:0] gathered = 0;
  wire [4:0] length = `LENGTHS >> 8 * header[3:0];
  wire complete = gathered == 1 + length;
  always @(posedge clock)
    if (reset || (valid && ready)) gathered <= 0;
    else if (in_valid && in_ready) begin
      gathered <= gathered + 1;
      if (gathered == 0) header <= in_data;
      else if (length - gathered == chosen) followed <= in_data;
    end

  always @* begin
    assert (valid == complete && in_ready == !complete);
    if (valid) assert ({flags, op} == header);
    if (valid && chosen < length) assert (operands[8*chosen +: 8] == followed);
  end
endmodule
