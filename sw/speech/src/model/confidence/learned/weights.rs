//! `make train` writes this file.

/// Each term's name, and its weights in 256ths: for the log odds, and for the allowance.
pub const NAMED_WEIGHTS: [(&str, i32, i32); 22] = [
    ("bias", -2920, 1973),
    ("distance", -104, 12),
    ("doubt", 20, 26),
    ("worst sound", -5, 13),
    ("margin", 36, 0),
    ("any sounds", 106, 23),
    ("speech", 152, 247),
    ("contrast", -10, -97),
    ("length", 382, -580),
    ("movement", 39, -60),
    ("spread", 8, 0),
    ("one take", 176, 0),
    ("takes' doubt", 37, 0),
    ("takes' noise", -31, 0),
    ("clearer", 26, 0),
    ("sure frames", -39, 75),
    ("onsets", -27, -15),
    ("nearer half", 14, -38),
    ("cover", -41, -56),
    ("warping", -181, 155),
    ("correlation", 12, 90),
    ("stray speech", -304, -254),
];
