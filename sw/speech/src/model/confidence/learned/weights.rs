//! `make train` writes this file.

/// Each term's name, and its weight in 256ths.
pub const NAMED_WEIGHTS: [(&str, i32); 19] = [
    ("bias", -2762),
    ("distance", -185),
    ("margin", 55),
    ("words", 48),
    ("own sounds", 110),
    ("own loud sounds", -10),
    ("worst sound", -28),
    ("any sounds", 56),
    ("doubt", 37),
    ("great doubt", -51),
    ("contrast", -39),
    ("speech", 114),
    ("length", 438),
    ("stretch", 50),
    ("spread", 16),
    ("one take", 174),
    ("takes' doubt", 4),
    ("stray speech", -137),
    ("neighbours", 256),
];
