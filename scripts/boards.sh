#!/bin/sh
# Builds each board's bitstream, and writes what the tools report into
# constraints/boards/routed.jsonl and docs/hardware/boards.md.
# Usage: boards.sh BOARD...
set -eu
cd "$(dirname "$0")/.."

mkdir -p target/boards
reports=constraints/boards/routed.jsonl
for board in "$@"; do
    report=$(target/release/warpline synth --json --board "$board" -o "target/boards/$board")
    # The other boards keep their records.
    all=$(echo "$report" | jq -sc 'unique_by(.board)[] | del(.bitstream)' - "$reports")
    echo "$all" >"$reports"
done

table=target/boards/table.md
{
    echo "| Board | Part | Cells | Chains | Template frames | Logic | Block RAM | SPRAM | Clock | Routed for | Baud |"
    echo "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
    jq -r '[
        "`\(.board)`", .part, .cells, .chains, .template_frames,
        "\(.logic_cells) of \(.logic_cells_available)",
        "\(.block_rams) of \(.block_rams_available)",
        if .sprams_available > 0 then "\(.sprams) of \(.sprams_available)" else "" end,
        "\(.clock_mhz) MHz", "\(.fmax_mhz) MHz", .baud
    ] | "| " + (map(tostring) | join(" | ")) + " |"' "$reports"
} >"$table"
cat "$table"

# The table replaces whatever lies between the two comments.
sed -e "/^<!-- make boards -->/r $table" -e '/^<!-- make boards -->/,/^<!-- end -->/{/^|/d;}' \
    docs/hardware/boards.md >target/boards/boards.md
cp target/boards/boards.md docs/hardware/boards.md
