// With tx wired to rx, each byte that is taken arrives once, unchanged, within eleven bits.

module proof (input clock, valid, input [7:0] data);
  wire ready, line, arrived;
  wire [7:0] received;
  warpline_uart_out sender (.clock, .valid, .ready, .data, .tx(line));
  warpline_uart_in receiver (.clock, .rx(line), .valid(arrived), .data(received), .busy());

  reg [7:0] sent = 0, age = 0;
  reg in_flight = 0;
  always @(posedge clock)
    if (valid && ready) {in_flight, sent, age} <= {1'b1, data, 8'd0};
    else if (arrived) in_flight <= 0;
    else if (in_flight) age <= age + 1;

  always @* begin
    if (arrived) assert (in_flight && received == sent);
    if (ready) assert (!in_flight || arrived);
    assert (age < 11 * `CLOCKS_PER_BIT);
  end
endmodule
