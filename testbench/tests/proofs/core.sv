// The core's two ports, under any commands, any stalls and any resets.
//
// A command is taken only while it is on offer. A reply on offer stays, unchanged, until it
// is taken. A segment with CLOSES brings one reply for each input frame of its pass, and no
// more. A report (Summary or Identify) brings one, after all those. While a command or a reply
// is outstanding, the core takes the one or offers the other within PATIENCE clocks.
// The chains' outputs are left free, so this holds whatever scores they give.

module proof (input clock, reset, command_valid, reply_ready, input [3:0] op, flags, input [`OPERAND_BITS-1:0] operands);
  wire command_ready, reply_valid;
  wire [1:0] kind;
  wire [`SCORE_BITS-1:0] score;
  wire [`LINK_BITS-1:0] link;
  wire [`PLACE_BITS-1:0] member;
  warpline_core dut (
    .clock, .reset, .command_valid, .command_ready, .command_op(op), .command_flags(flags),
`include "fields.svh"
    .reply_valid, .reply_ready, .reply_kind(kind), .reply_score(score), .reply_link(link), .reply_member(member)
  );

  wire [`OPERAND_BITS+7:0] command = {op, flags, operands};
  wire [`SCORE_BITS+`LINK_BITS+`PLACE_BITS+1:0] reply = {kind, score, link, member};
  wire taken = command_valid && command_ready, given = reply_valid && reply_ready;
  wire wants_report = command_valid && (op == `SUMMARY || op == `IDENTIFY);
  wire ends = taken && op == `SEGMENT && (flags & `ENDS) != 0, closes = ends && (flags & `CLOSES) != 0;

  reg [$bits(command)-1:0] last_command = 0;
  reg [$bits(reply)-1:0] last_reply = 0;
  reg command_waits = 0, reply_waits = 0, reported = 0, group_open = 0;
  reg [$clog2(`PATIENCE + 1)-1:0] idle = 0;
  // The groups whose replies are outstanding: how many, and a queue of two with the number of
  // each one's last frame. `sent` counts the oldest group's replies so far.
  reg [1:0] owed = 0;
  reg [`LAST_CELL] last = 0, last_0 = 0, last_1 = 0, sent = 0;
  reg newest = 0, oldest = 0;
  wire word_end_given = given && owed != 0, group_done = word_end_given && sent == (oldest ? last_1 : last_0);
  always @(posedge clock) begin
    {command_waits, last_command} <= {command_valid && !command_ready, command};
    {reply_waits, last_reply} <= {reply_valid && !reply_ready, reply};
    if (taken && op == `STRIP) last <= operands[`LAST_CELL];
    if (ends) group_open <= !closes;
    if (closes && newest) last_1 <= last;
    if (closes && !newest) last_0 <= last;
    if (word_end_given) sent <= group_done ? 0 : sent + 1;
    {owed, newest, oldest} <= {owed + closes - group_done, newest ^ closes, oldest ^ group_done};
    reported <= !taken && (reported || (given && owed == 0));
    idle <= (command_valid || owed != 0) && !taken && !reply_valid ? idle + 1 : 0;
    if (reset) {command_waits, reply_waits, owed, sent, newest, oldest, reported, group_open, idle} <= 0;
  end

  always @* begin
    if (command_waits) assume (command_valid && command == last_command);
    assume (operands[`LAST_CELL] < `CELLS);
    if (group_open) assume (!command_valid || op != `STRIP);
    if (command_ready) assert (command_valid);
    if (reply_waits) assert (reply_valid && reply == last_reply);
    if (reply_valid && owed == 0) assert (wants_report && !reported);
    if (reply_valid) assert ((kind == 3) == (owed == 0 && op == `IDENTIFY));
    if (taken && wants_report) assert (reported);
    assert (owed <= 2);
    assert (idle < `PATIENCE);
  end

  // The solver cannot find these facts about the core's registers by itself. They are proved
  // with the rest, not assumed: each outstanding group is at exactly one stage between the
  // sequencer and the reply port.
`include "probes.svh"
  wire [3:0] issued = (&segment_flags[2:1])
    + (ending_0 && closes_0) + (ending_1 && closes_1) + (ending_2 && closes_2);
  wire [3:0] in_first = (first_ending && first_closes) + (first_reading && !first_open)
    + first_completes_0 + first_completes_1 + first_completes_2 + first_full_banks;
  always @* if (!clearing) assert (banks_owed == owed + group_sent);
`ifdef BRIDGE
  wire [3:0] relayed = (relayed_ending_0 && relayed_closes_0) + (relayed_ending_1 && relayed_closes_1);
  wire [3:0] in_second = (second_ending && second_closes) + (second_reading && !second_open)
    + second_completes_0 + second_completes_1 + second_completes_2 + second_full_banks;
  wire [1:0] long_groups = owed == 2 ? last_0 + last_1 : owed && (oldest ? last_1 : last_0);
  always @* if (!clearing) begin
    assert (owed + first_freed == issued + in_first + (bridging || from_rest));
    assert (long_groups + second_freed == (last ? issued + relayed : 0) + in_second + (bridging && sent));
    assert (bridging || sent == from_rest);
    assert ((first_sent_bank ^ oldest) == (bridging || from_rest));
  end
`else
  always @* if (!clearing) begin
    assert (banks_owed == issued + in_first);
    assert (sent == first_slot && oldest == first_sent_bank);
  end
`endif
endmodule
